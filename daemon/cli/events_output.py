"""What `psvplan events` writes: a daemon's configuration, and its first events."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import tomli_w

from daemon.cli.sources import CONFIG_NAME, Source, base_settings, hour_zero
from daemon.config import Settings
from replanner.errors import InputError
from replanner.problem import Problem
from replanner.readers.plain.base import PlainTables
from replanner.readers.toml_file import read_toml
from replanner.rolling.events import encode
from replanner.rolling.export import events_of, settings_of
from replanner.rolling.first_plan import first_events, whole_horizon_hours
from replanner.rolling.settings import YEAR_HOURS
from replanner.words import listed
from replanner.writers import files
from replanner.writers.configuration import routes_advice


def write_base(source: Source, start: datetime | None, out: Path) -> None:
    tables = source.read()
    if isinstance(tables, Problem):
        sections, events = settings_of(tables), events_of(tables, hour_zero(start))
    else:
        sections = _sections(source, tables, start)
        events = first_events(tables.facts, start or datetime.now(UTC).replace(microsecond=0))
    config, log = out / CONFIG_NAME, out / "events.jsonl"
    if is_kept := config.exists():
        _check_serves(config, sections)
    else:
        files.create({config: tomli_w.dumps(sections).encode()})
    files.replace(log, "".join(encode(event) + "\n" for event in events).encode())
    print(f"{'Kept' if is_kept else 'Wrote'} {config}, and wrote {len(events):,} events to {log}")


def _sections(source: Source, tables: PlainTables, start: datetime | None) -> dict[str, Any]:
    """The configuration that was read, with what the tables and the flags add to it."""
    settings = source.completed(tables)
    if not settings.routes:
        raise InputError(f"{source.path} has no table of routes, and no configuration has any")
    added = settings.model_dump(mode="json", include={"tables", "products", "routes"}, exclude_none=True)
    sections = (read_toml(source.config) if source.config else {}) | {k: v for k, v in added.items() if v}
    if start is not None:
        horizon = {"horizon_hours": min(whole_horizon_hours(tables.facts, start), YEAR_HOURS)}
        sections["planning"] = horizon | sections.get("planning", {}) | {"clock": "events"}
    return sections


def _check_serves(config: Path, sections: dict[str, Any]) -> None:
    """A daemon with it must accept the events, and sail the same routes."""
    kept = base_settings(config)
    wanted = Settings.model_validate({name: sections.get(name, {}) for name in ("products", "routes")})
    if lacking := wanted.products.keys() - kept.products.keys():
        raise InputError(
            f"{config} exists, and lacks the products {listed(sorted(lacking))}: remove it, or add them"
        )
    if advice := routes_advice(wanted.routes, kept):
        raise InputError(f"{config} exists, and {advice}")
