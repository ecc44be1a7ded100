"""What `psvplan events` writes: a daemon's configuration, and its first events."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import tomli_w

from daemon.cli.shared.table_source import CONFIG_NAME, TableSource, base_settings, hour_zero
from daemon.config import Settings
from replanner.errors import InputError
from replanner.events import encode
from replanner.files.toml import read_toml
from replanner.files.writing import create_files, replace_file
from replanner.model import Problem
from replanner.settings import YEAR_HOURS
from replanner.tables.facts.first_plan import first_events, whole_horizon_hours
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.plain.reader import PlainTables
from replanner.tables.writing.configuration import routes_advice
from replanner.text.words import listed


def write_config_and_events(source: TableSource, start: datetime | None, out: Path) -> None:
    tables = source.read()
    if isinstance(tables, Problem):
        sections, events = settings_of(tables), events_of(tables, hour_zero(start))
    else:
        sections = _sections(source, tables, start)
        events = first_events(tables.facts, start or datetime.now(UTC).replace(microsecond=0))
    config, log = out / CONFIG_NAME, out / "events.jsonl"
    if is_kept := config.exists():
        _check_compatible(config, sections)
    else:
        create_files({config: tomli_w.dumps(sections).encode()})
    replace_file(log, "".join(encode(event) + "\n" for event in events).encode())
    print(f"{'Kept' if is_kept else 'Wrote'} {config}, and wrote {len(events):,} events to {log}")


def _sections(source: TableSource, tables: PlainTables, start: datetime | None) -> dict[str, Any]:
    """The configuration that was read, with what the tables and the flags add to it."""
    settings = source.settings_with(tables)
    if not settings.routes:
        raise InputError(f"{source.path} has no table of routes, and no configuration has any")
    added = settings.model_dump(mode="json", include={"tables", "products", "routes"}, exclude_none=True)
    sections = (read_toml(source.config) if source.config else {}) | {k: v for k, v in added.items() if v}
    if start is not None:
        horizon = {"horizon_hours": min(whole_horizon_hours(tables.facts, start), YEAR_HOURS)}
        sections["planning"] = horizon | sections.get("planning", {}) | {"clock": "events"}
    return sections


def _check_compatible(config: Path, sections: dict[str, Any]) -> None:
    """Refuse an existing configuration that lacks the tables' products, or has other routes."""
    kept = base_settings(config)
    wanted = Settings.model_validate({name: sections.get(name, {}) for name in ("products", "routes")})
    if lacking := wanted.products.keys() - kept.products.keys():
        raise InputError(
            f"{config} exists, and lacks the products {listed(sorted(lacking))}: remove it, or add them"
        )
    if advice := routes_advice(wanted.routes, kept):
        raise InputError(f"{config} exists, and {advice}")
