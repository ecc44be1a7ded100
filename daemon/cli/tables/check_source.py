"""Checks the tables, events or configuration given to `psvplan check`, and prints what it found."""

from datetime import UTC, datetime

from daemon.cli.shared.event_files import holds_tables, read_events
from daemon.cli.shared.table_source import TableSource, base_settings, note
from daemon.config import load_settings
from replanner.events import TOPICS, decode, event_from, read_json
from replanner.model import Problem
from replanner.tables.facts.first_plan import openings
from replanner.tables.findings import Findings
from replanner.tables.plain.reader import PlainTables
from replanner.tables.reading.table_kinds import KINDS, ROUTES
from replanner.tables.writing.configuration import routes_advice
from replanner.text.words import counted, listed


def check_source(source: TableSource) -> None:
    if source.path.suffix.lower() == ".toml":
        settings = load_settings(source.path)
        products, routes = counted(len(settings.products), "product"), counted(len(settings.routes), "route")
        print(f"{source.path}: {products}, {routes}")
        return
    if source.config:
        base_settings(source.config, ignoring=())
        print(f"configuration: {source.config}")
    if holds_tables(source.path):
        _check_tables(source)
    else:
        _check_events(source)


def _check_tables(source: TableSource) -> None:
    tables = source.read()
    for kind, table in source.tables.items():
        unread = table.unread_headings()
        passed_over = f"; not read: {listed(unread, 20)}" if unread else ""
        print(f"{kind.name}: {counted(len(table.lines), 'row')} in {table.location}{passed_over}")
    if not isinstance(tables, Problem):
        _note_what_is_missing(source, tables)


def _note_what_is_missing(source: TableSource, tables: PlainTables) -> None:
    settings = source.settings_with(tables)
    absent = [kind.name for kind in KINDS if kind not in source.tables and kind is not ROUTES]
    if absent and source.path.is_dir():
        note(f"{source.path} has no table of {' or of '.join(absent)}, which `solve` needs")
    if not settings.routes:
        note("no routes are known, so the names of installations and routes were not checked")
    if source.config and (advice := routes_advice(tables.routes, source.settings)):
        note(f"`send` will refuse this, as {advice}")
    if (windows := openings(tables.facts)) and windows[-1] < datetime.now(UTC):
        note("every berth window has opened, so a daemon on the wall clock would plan none")


def _check_events(source: TableSource) -> None:
    events, findings = read_events(source.path, source.conventions.encoding), Findings()
    for place, payload in events.items():
        with findings.catching(f"{source.path}, {place}"):
            if source.config:
                decode(payload, source.settings, None)
            else:
                event_from(read_json(payload), TOPICS)
    findings.refuse_if_faulty()
    print(f"events: {len(events):,} in {source.path}")
    if not source.config:
        note("there is no configuration, so the names of products, installations and routes were not checked")
