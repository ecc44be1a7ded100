"""Checks the tables, events or configuration given to `psvplan check`, and prints what it found."""

from collections.abc import Mapping
from datetime import UTC, datetime

from daemon.cli.shared.event_files import holds_tables, read_events
from daemon.cli.shared.table_source import TableSource, base_settings, note
from daemon.config import load_settings
from replanner.errors import InputError
from replanner.events import TOPICS, Event, decode, event_from, read_json
from replanner.model import Problem
from replanner.plausibility import distance_doubt
from replanner.settings import InstallationSettings, Settings
from replanner.state import Names, State
from replanner.tables.facts.first_plan import first_events, schedule_span, start_of
from replanner.tables.facts.overlaps import overlaps_in
from replanner.tables.findings import Findings
from replanner.tables.plain.reader import PlainTables
from replanner.tables.reading.table_kinds import ORDERS, VESSELS, WINDOWS
from replanner.text.words import counted, listed


def check_source(source: TableSource) -> list[str]:
    """Raises InputError with every fault. Returns the warnings, which stop nothing."""
    if source.path.suffix.lower() == ".toml":
        settings = load_settings(source.path)
        products, routes = counted(len(settings.products), "product"), counted(len(settings.routes), "route")
        print(f"{source.path}: {products}, {routes}")
        _note_far_installations(settings.installations, settings)
        return []
    if source.config:
        base_settings(source.config, ignoring=())
        print(f"configuration: {source.config}")
    return _check_tables(source) if holds_tables(source.path) else _check_events(source)


def print_verdict(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}")
    print(
        f"{counted(len(warnings), 'warning')}. It can be planned and sent all the same."
        if warnings
        else "No faults"
    )


def _check_tables(source: TableSource) -> list[str]:
    tables = source.read()
    for kind, table in source.tables.items():
        unread = table.unread_headings()
        passed_over = f"; not read: {listed(unread, 20)}" if unread else ""
        print(f"{kind.name}: {counted(len(table.lines), 'row')} in {table.location}{passed_over}")
    if isinstance(tables, Problem):
        return []
    settings = source.settings_with(tables)
    _note_far_installations(source.settings.installations, settings)
    _note_what_is_missing(source, tables)
    facts = [fact for fact in tables.facts if fact.type.startswith("berth.")]
    start = start_of(facts, datetime.now(UTC))
    return overlaps_in(first_events(facts, settings, start), settings, start)


def _note_what_is_missing(source: TableSource, tables: PlainTables) -> None:
    absent = [kind.name for kind in (ORDERS, WINDOWS, VESSELS) if kind not in source.tables]
    if absent and source.path.is_dir():
        note(f"{source.path} has no table of {' or of '.join(absent)}, which `solve` needs")
    if tables.lacks_routes(source.settings):
        note("no routes are known, so the names of installations and routes were not checked")
    if (span := schedule_span(tables.facts)) and span[1] < datetime.now(UTC):
        note("every berth window has opened, so a daemon on the wall clock would plan none")


def _check_events(source: TableSource) -> list[str]:
    payloads, findings = read_events(source.path, source.conventions.encoding), Findings()
    decoded = {place: _decoded(payload, source) for place, payload in payloads.items()}
    events = [event for event in decoded.values() if isinstance(event, Event)]
    names = Names(State(events), source.settings)
    for place, event in decoded.items():
        if isinstance(event, str):
            findings.fault(f"{source.path}, {place}: {event}")
        elif source.config and (faults := names.faults(event, may_wait=False)):
            findings.fault(f"{source.path}, {place}: {'; '.join(faults)}")
    findings.refuse_if_faulty()
    print(f"events: {len(events):,} in {source.path}")
    if not source.config:
        note("there is no configuration, so the names of products, installations and routes were not checked")
    elif names.networks.is_open:
        _note_unknown_places(events, names)
    if source.config:
        _note_far_installations(names.networks.latest.installations, source.settings)
    return overlaps_in(events, source.settings, max(event.time for event in events)) if events else []


def _decoded(payload: bytes, source: TableSource) -> Event | str:
    """The event, or else its fault."""
    try:
        return (
            decode(payload, source.settings, None)
            if source.config
            else event_from(read_json(payload), TOPICS)
        )
    except InputError as error:
        return str(error)


def _note_far_installations(installations: Mapping[str, InstallationSettings], settings: Settings) -> None:
    port = settings.port_position
    for name, installation in installations.items():
        if port and installation.position and (doubt := distance_doubt(installation.position, port)):
            note(f"installation {name} {doubt}")


def _note_unknown_places(events: list[Event], names: Names) -> None:
    awaited = [names.awaited_by(event) for event in events]
    for field in ("installation", "route"):
        if unknown := dict.fromkeys(each[field] for each in awaited if field in each):
            note(f"events will wait for the {field} {listed(unknown)}, unless the daemon knows it")
