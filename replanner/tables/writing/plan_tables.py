"""A plan as tables: its trips, each trip's manifest, and the orders left out."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from replanner.reports import Moment, PlanDocument, TripEntry
from replanner.tables.writing.output_table import CellValue, OutputTable

_LAST_TIME = datetime.max.replace(tzinfo=UTC) - timedelta(days=1)
_FIRST_TIME = datetime.min.replace(tzinfo=UTC) + timedelta(days=1)
_FIGURES = ("miles", "fuel_tonnes", "co2_tonnes", "voyage_cost")
_ENDINGS = ("delivered", "cancelled")

_Cells = tuple[CellValue, ...]


class PlanTables:
    """A plan that decides its voyages has further columns, which follow all that any plan has."""

    def __init__(self, plan: PlanDocument, timezone: str | None = None) -> None:
        self._plan = plan
        # A daemon of an earlier release gives a plan without this key.
        self.has_voyages = plan.get("plans_voyages", False)
        self._zone = ZoneInfo(timezone or "UTC")
        self._hours_late = {entry["order"]: entry["hours_late"] for entry in plan["late"]}
        self._hours_late |= {
            name: order["hours_late"] for name, order in plan["orders"].items() if "hours_late" in order
        }
        openings = [trip["opens"] for trip in plan["trips"]]
        times = openings or [order["due"] for order in plan["orders"].values()]
        self._suffix = "_utc" if self._zone.key == "UTC" else f" ({self._zone.key})"
        """The end of a time column's heading, which names its zone or says that it counts hours."""
        if times and not isinstance(times[0], str):
            self._suffix = "_hour"

    def trips(self) -> OutputTable:
        times = (name + self._suffix for name in ("opens", "departs", "returns"))
        header: tuple[str, ...] = ("trip", "route", "berth", "status", "vessel", *times, "orders", "late")
        if self.has_voyages:
            header += ("starts" + self._suffix, "stops", "knots", *_FIGURES)
        return OutputTable("Plan", header, [self._trip_row(trip) for trip in self._plan["trips"]])

    def manifests(self) -> list[OutputTable]:
        return [self.manifest(trip) for trip in self._plan["trips"] if trip["vessel"] is not None]

    def manifest(self, trip: TripEntry) -> OutputTable:
        rows = [(*cargo, *voyage) for cargo, voyage in self._manifest_rows(trip)]
        return OutputTable(trip["trip"], (*self._cargo_header(), *self._voyage_header()), rows)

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
        sailing = (trip for trip in self._plan["trips"] if trip["vessel"] is not None)
        rows = [(*cargo, None, *voyage) for trip in sailing for cargo, voyage in self._manifest_rows(trip)]
        no_voyage = (None,) * len(self._voyage_header())
        for entry in self._plan["unplanned"]:
            order = self._order(entry["order"], None)
            rows.append((None, None, None, *order, None, entry["detail"], *no_voyage))
        return OutputTable("Plan", (*self._cargo_header(), "why_unplanned", *self._voyage_header()), rows)

    def time(self, time: Moment | None) -> CellValue:
        if not isinstance(time, str):
            return time and round(time, 2)
        instant = max(_FIRST_TIME, min(datetime.fromisoformat(time), _LAST_TIME))
        return instant.astimezone(self._zone).replace(tzinfo=None)

    def _cargo_header(self) -> tuple[str, ...]:
        cargo = ("installation", "order", "product", "quantity", "direction")
        times = ("arrives" + self._suffix, "due" + self._suffix)
        return ("trip", "vessel", "stop", *cargo, *times, "hours_late")

    def _voyage_header(self) -> tuple[str, ...]:
        return ("leaves" + self._suffix, "knots", *_FIGURES) if self.has_voyages else ()

    def _trip_row(self, trip: TripEntry) -> _Cells:
        times = map(self.time, (trip["opens"], trip["departs"], trip["returns"]))
        counts = len(trip["orders"]), sum(self._hours_late.get(name, 0) != 0 for name in trip["orders"])
        names = trip["trip"], trip["route"] or None, trip["berth"], trip["status"], trip["vessel"]
        return *names, *times, *counts, *(self._voyage(trip) if self.has_voyages else ())

    def _voyage(self, trip: TripEntry) -> _Cells:
        if trip["vessel"] is None:
            return (None,) * (3 + len(_FIGURES))
        stops = " > ".join(stop["installation"] for stop in trip["stops"])
        legs = *(stop["knots"] for stop in trip["stops"]), trip["return_knots"]
        knots = " > ".join(f"{own:.1f}" for own in legs if own is not None)
        return self.time(trip["starts"]), stops, knots, *_figures(trip)

    def _manifest_rows(self, trip: TripEntry) -> Iterator[tuple[_Cells, _Cells]]:
        """Each order's cells and its voyage's, in sailing order. Cargo for no stop of the trip comes last."""
        stops = {stop["installation"]: (at, stop) for at, stop in enumerate(trip["stops"], 1)}
        calls = {name: stops.get(self._plan["orders"][name]["installation"]) for name in trip["orders"]}
        in_order = sorted(calls.items(), key=lambda item: item[1][0] if item[1] else len(stops) + 1)
        for row, (name, call) in enumerate(in_order):
            number, stop = call or (None, None)
            arrives = stop["arrives"] if stop else None
            # Of any other order, not being listed as late does not mean that it is on time.
            is_awaited = arrives is not None and self._plan["orders"][name].keys().isdisjoint(_ENDINGS)
            hours_late = self._hours_late.get(name, 0 if is_awaited else None)
            shown = hours_late and round(hours_late, 2)
            cargo = trip["trip"], trip["vessel"], number, *self._order(name, arrives), shown
            if not self.has_voyages:
                yield cargo, ()
                continue
            own = (self.time(stop["leaves"]), round(stop["knots"], 1)) if stop else (None, None)
            # Only a trip's first row has its figures, so that a column's sum is right.
            yield cargo, (*own, *((None,) * len(_FIGURES) if row else _figures(trip)))

    def _order(self, name: str, arrives: Moment | None) -> _Cells:
        order = self._plan["orders"][name]
        cargo = (order["product"], order["quantity"], "backload" if "backload" in order else "outbound")
        return order["installation"], name, *cargo, self.time(arrives), self.time(order["due"])


def _figures(trip: TripEntry) -> _Cells:
    tonnes = round(trip["fuel_tonnes"], 2), round(trip["co2_tonnes"], 2)
    return round(trip["miles"], 1), *tonnes, round(trip["voyage_cost"], 2)
