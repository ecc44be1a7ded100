"""What `psvplan events` writes: a daemon's configuration, and its first events."""

from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import tomli_w

from daemon.cli.shared.table_source import CONFIG_NAME, TableSource, base_settings, hour_zero
from replanner.errors import InputError
from replanner.events import encode
from replanner.files.toml import read_toml
from replanner.files.writing import create_files, replace_file
from replanner.model import Problem
from replanner.settings import YEAR_HOURS, RouteSettings
from replanner.tables.facts.first_plan import first_events, whole_horizon_hours
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.facts.message import route_facts
from replanner.tables.plain.reader import PlainTables
from replanner.text.words import listed


def write_config_and_events(source: TableSource, start: datetime | None, out: Path) -> None:
    tables, config, log = source.read(), out / CONFIG_NAME, out / "events.jsonl"
    if isinstance(tables, Problem):
        time, sections = hour_zero(start), settings_of(tables)
        routes = {name: RouteSettings(**route) for name, route in sections["routes"].items()}
        facts, events = route_facts(routes), events_of(tables, time)
    else:
        time, sections = start or datetime.now(UTC).replace(microsecond=0), _sections(source, tables, start)
        facts, events = tables.facts, []
    if is_kept := config.exists():
        _check_products(config, sections.get("products", ()))
    else:
        create_files({config: tomli_w.dumps(sections).encode()})
    # What the configuration says of the network needs no event.
    events = first_events(facts, base_settings(config), time) + events
    replace_file(log, "".join(encode(event) + "\n" for event in events).encode())
    print(f"{'Kept' if is_kept else 'Wrote'} {config}, and wrote {len(events):,} events to {log}")


def _sections(source: TableSource, tables: PlainTables, start: datetime | None) -> dict[str, Any]:
    """The configuration that was read, with what the tables and the flags add to it."""
    settings = source.settings_with(tables)
    if tables.lacks_routes(settings):
        raise InputError(f"{source.path} has no table of routes, and no configuration has any")
    added = settings.model_dump(mode="json", include={"tables", "products", "routes"}, exclude_none=True)
    sections = (read_toml(source.config) if source.config else {}) | {k: v for k, v in added.items() if v}
    if start is not None:
        horizon = {"horizon_hours": min(whole_horizon_hours(tables.facts, start), YEAR_HOURS)}
        sections["planning"] = horizon | sections.get("planning", {}) | {"clock": "events"}
    return sections


def _check_products(config: Path, wanted: Iterable[str]) -> None:
    if lacking := set(wanted) - base_settings(config).products.keys():
        raise InputError(
            f"{config} exists, and lacks the products {listed(sorted(lacking))}: remove it, or add them"
        )
