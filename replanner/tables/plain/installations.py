"""Reads a table of installations: a row to each, or to each installation and product."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from replanner.settings import Settings
from replanner.tables.cells.degrees import LATITUDE, LONGITUDE, parse_degrees, parse_position
from replanner.tables.cells.open_hours import hour_of_day, parse_open_hours
from replanner.tables.facts.message import Fact
from replanner.tables.plain.known_names import KnownNames
from replanner.tables.plain.positions import check_plausible
from replanner.tables.plain.row_facts import validated_fact
from replanner.tables.plain.statuses import is_withdrawn
from replanner.tables.reading import columns
from replanner.tables.reading.row import Row, rows_by_name
from replanner.tables.reading.table_kinds import INSTALLATIONS

_TANK = (columns.CAPACITY, columns.REORDER_POINT, columns.USE_PER_DAY)


def installation_facts(rows: list[Row], products: KnownNames, settings: Settings) -> Iterator[Fact]:
    known, groups = KnownNames(settings.installation_names), dict[str, list[Row]]()
    name = ""
    for row in rows:
        # Only the first of some merged cells has the name.
        if row.cell(columns.INSTALLATION_NAME) or not (name and row.cell(columns.PRODUCT)):
            name = known.spelling(row.name(columns.INSTALLATION_NAME))
        groups.setdefault(name, []).append(row)
    positions, placing_rows = {}, {}
    for name, own in groups.items():
        if is_withdrawn(own):
            yield from validated_fact(own[0], INSTALLATIONS, "installation.withdrawn", installation=name)
            continue
        fields = _common_fields(own) | _fields_by_product(own, products)
        if "open_hours" in fields and "timezone" not in fields:
            fields["timezone"] = _zone_of_open_hours(own[0], name, settings)
        if all(row.is_valid for row in own):
            yield from validated_fact(
                own[0], INSTALLATIONS, "installation.registered", installation=name, **fields
            )
            if "position" in fields:
                positions[name], placing_rows[name] = fields["position"], next(filter(_position, own))
    check_plausible(placing_rows, positions, settings)


def _common_fields(rows: list[Row]) -> dict[str, Any]:
    """What any of an installation's rows may state, and no two differently."""
    fields: dict[str, Any] = {}
    for row in rows:
        zone = row.zone(columns.TIMEZONE) if row.cell(columns.TIMEZONE) else None
        call_hours = row.hours(columns.CALL_HOURS)[0] if row.is_stated(columns.CALL_HOURS) else None
        stated = {
            "position": _position(row),
            "open_hours": _open_hours(row),
            "timezone": zone,
            "call_hours": call_hours,
        }
        for key, value in stated.items():
            if value is not None and fields.setdefault(key, value) != value and row.is_valid:
                row.fault(columns.INSTALLATION_NAME, f"has another {key} in an earlier row")
    return fields


def _position(row: Row) -> tuple[float | None, float | None] | None:
    if row.is_stated(columns.LATITUDE) or row.is_stated(columns.LONGITUDE):
        if not row.table.header.has(columns.LATITUDE, columns.LONGITUDE):
            row.fault(columns.INSTALLATION_NAME, "needs both a 'latitude' and a 'longitude' column")
            return None
        return (
            row.parsed(columns.LATITUDE, partial(parse_degrees, axis=LATITUDE)),
            row.parsed(columns.LONGITUDE, partial(parse_degrees, axis=LONGITUDE)),
        )
    return row.parsed(columns.POSITION, parse_position) if row.is_stated(columns.POSITION) else None


def _open_hours(row: Row) -> tuple[float | None, float | None] | None:
    if row.is_stated(columns.OPEN_HOURS):
        return row.parsed(columns.OPEN_HOURS, parse_open_hours)
    if not (row.is_stated(columns.WORK_STARTS) or row.is_stated(columns.WORK_ENDS)):
        return None
    if not row.table.header.has(columns.WORK_STARTS, columns.WORK_ENDS):
        row.fault(columns.INSTALLATION_NAME, "needs both an 'opens' and a 'closes' column, or 'open_hours'")
        return None
    return row.parsed(columns.WORK_STARTS, hour_of_day), row.parsed(columns.WORK_ENDS, hour_of_day) or 24.0


def _zone_of_open_hours(row: Row, name: str, settings: Settings) -> str:
    """The zone that the installation has been given, or else the table's."""
    known = settings.installations.get(name)
    if known and (known.open_hours or known.timezone != "UTC"):
        return known.timezone
    return row.table_zone(columns.OPEN_HOURS if row.cell(columns.OPEN_HOURS) else columns.WORK_STARTS)


def _fields_by_product(rows: list[Row], products: KnownNames) -> dict[str, Any]:
    rows_by_name([row for row in rows if not row.cell(columns.PRODUCT)], columns.INSTALLATION_NAME)
    rates, tanks, seen = {}, {}, dict[str, Row]()
    for row in rows:
        has_rate = row.is_stated(columns.OFFSHORE_RATE)
        # A capacity alone is no tank: it may be of beds or of the crane.
        has_tank = row.is_stated(columns.REORDER_POINT) or row.is_stated(columns.USE_PER_DAY)
        if not (has_rate or has_tank):
            continue
        needed = (columns.PRODUCT, *_TANK) if has_tank else (columns.PRODUCT,)
        if lacking := [column.name for column in needed if not row.table.header.has(column)]:
            row.fault(columns.INSTALLATION_NAME, f"has a rate or a tank, which needs a column {lacking[0]!r}")
            continue
        if (first := seen.setdefault(product := products.read(row, columns.PRODUCT), row)) is not row:
            row.fault(columns.PRODUCT, f"is in row {first.line.number} too, for the same installation")
        if has_rate:
            rates[product] = row.hours(columns.OFFSHORE_RATE)[0]
        if has_tank:
            tanks[product] = _tank(row)
    return {"offshore_hours_per_unit": rates or None, "tanks": tanks or None}


def _tank(row: Row) -> dict[str, float]:
    tank = {column.name: row.number(column) for column in _TANK}
    if tank["reorder_point"] > tank["capacity"]:
        row.fault(columns.REORDER_POINT, "is above the tank's capacity")
    if tank["use_per_day"] == 0:
        row.fault(columns.USE_PER_DAY, "must be above 0")
    return tank
