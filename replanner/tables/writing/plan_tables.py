"""A plan as tables: its trips, each trip's manifest, and the orders left out."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from replanner.reports import Moment, PlanDocument, TripEntry
from replanner.tables.writing.output_table import CellValue, OutputTable

_LAST_TIME = datetime.max.replace(tzinfo=UTC) - timedelta(days=1)
_FIRST_TIME = datetime.min.replace(tzinfo=UTC) + timedelta(days=1)


class PlanTables:
    def __init__(self, plan: PlanDocument, timezone: str | None = None) -> None:
        self._plan = plan
        self._zone = ZoneInfo(timezone or "UTC")
        self._hours_late = {entry["order"]: entry["hours_late"] for entry in plan["late"]}
        openings = [trip["opens"] for trip in plan["trips"]]
        times = openings or [order["due"] for order in plan["orders"].values()]
        self._suffix = "_utc" if self._zone.key == "UTC" else f" ({self._zone.key})"
        """The end of a time column's heading, which names its zone or says that it counts hours."""
        if times and not isinstance(times[0], str):
            self._suffix = "_hour"

    def trips(self) -> OutputTable:
        times = (name + self._suffix for name in ("opens", "departs", "returns"))
        header = ("trip", "route", "berth", "status", "vessel", *times, "orders", "late")
        return OutputTable("Plan", header, [self._trip_row(trip) for trip in self._plan["trips"]])

    def manifests(self) -> list[OutputTable]:
        return [self.manifest(trip) for trip in self._plan["trips"] if trip["vessel"] is not None]

    def manifest(self, trip: TripEntry) -> OutputTable:
        return OutputTable(trip["trip"], self._manifest_header(), list(self._cargo(trip)))

    def unplanned(self) -> OutputTable:
        header = ("order", "installation", "product", "quantity", "due" + self._suffix, "reason", "detail")
        rows = []
        for entry in self._plan["unplanned"]:
            order = self._plan["orders"][entry["order"]]
            cargo = (order["installation"], order["product"], order["quantity"], self.time(order["due"]))
            rows.append((entry["order"], *cargo, entry["reason"], entry["detail"]))
        return OutputTable("Unplanned", header, rows)

    def all_orders(self) -> OutputTable:
        """The manifests one after another, and then the orders on no trip."""
        rows: list[tuple[CellValue, ...]] = [(*row, None) for table in self.manifests() for row in table.rows]
        for entry in self._plan["unplanned"]:
            rows.append((None, None, None, *self._order(entry["order"], None), None, entry["detail"]))
        return OutputTable("Plan", (*self._manifest_header(), "why_unplanned"), rows)

    def time(self, time: Moment | None) -> CellValue:
        if not isinstance(time, str):
            return time and round(time, 2)
        instant = max(_FIRST_TIME, min(datetime.fromisoformat(time), _LAST_TIME))
        return instant.astimezone(self._zone).replace(tzinfo=None)

    def _manifest_header(self) -> tuple[str, ...]:
        cargo = ("installation", "order", "product", "quantity", "direction")
        times = ("arrives" + self._suffix, "due" + self._suffix)
        return ("trip", "vessel", "stop", *cargo, *times, "hours_late")

    def _trip_row(self, trip: TripEntry) -> tuple[CellValue, ...]:
        times = map(self.time, (trip["opens"], trip["departs"], trip["returns"]))
        counts = len(trip["orders"]), sum(name in self._hours_late for name in trip["orders"])
        return trip["trip"], trip["route"], trip["berth"], trip["status"], trip["vessel"], *times, *counts

    def _cargo(self, trip: TripEntry) -> Iterator[tuple[CellValue, ...]]:
        """A manifest's rows in sailing order. Cargo for an installation off the route comes last."""
        stops = {stop["installation"]: (at, stop["arrives"]) for at, stop in enumerate(trip["stops"], 1)}
        calls = {name: stops.get(self._plan["orders"][name]["installation"]) for name in trip["orders"]}
        for name, call in sorted(calls.items(), key=lambda item: item[1][0] if item[1] else len(stops) + 1):
            stop, arrives = call or (None, None)
            hours_late = self._hours_late.get(name, 0)
            # With no arrival known, 0 would claim that it is on time.
            is_known = arrives is not None or "delivered" in self._plan["orders"][name]
            shown = round(hours_late, 2) if hours_late is not None and (hours_late or is_known) else None
            yield trip["trip"], trip["vessel"], stop, *self._order(name, arrives), shown

    def _order(self, name: str, arrives: Moment | None) -> tuple[CellValue, ...]:
        order = self._plan["orders"][name]
        cargo = (order["product"], order["quantity"], "backload" if "backload" in order else "outbound")
        return order["installation"], name, *cargo, self.time(arrives), self.time(order["due"])
