"""A trip that has begun: a record of its legs, rates and cargo, which only reports about it change."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

from replanner.events import Event, OrderPlaced, Rank
from replanner.geography import miles_between
from replanner.model import Order, Problem, Product, Route, Trip, Vessel, Voyage
from replanner.state.network.network import Network
from replanner.state.orders import delivery_time, is_timed, replaces_delivery
from replanner.state.timetable.named_trips import QUICKEST_SHARE
from replanner.state.voyages.following import Course, Delivered, follow
from replanner.state.voyages.progress import Progress
from replanner.state.voyages.records import Record, Registration, vessel_of
from replanner.state.voyages.track import ANCHORAGE_MILES, fixes


@dataclass(frozen=True)
class Sailing:
    network: Network
    """As it was when the trip began, like `record`, `registration` and `loaded`."""
    window: Trip
    record: Record
    vessel: str
    registration: Registration | None
    loaded: tuple[OrderPlaced, ...]
    cargo: tuple[OrderPlaced, ...]
    """The orders that it carries or has delivered, as they are stated now."""
    since: Rank
    """The vessel's reports up to this rank no longer count."""
    begins: float
    """The hour at which loading begins or, if `departed`, at which the vessel left."""
    departed: bool = False
    assumed: bool = False
    listed: bool = False
    """Whether a report lists its orders."""
    order_events: Mapping[str, Sequence[Event]] = field(default_factory=dict)
    """By order, of those that it may have delivered."""
    reports: Sequence[Event] = ()
    positions: Sequence[Event] = ()
    """The vessel's, like `reports`, until its next sailing."""
    next_begins: float = math.inf

    @cached_property
    def course(self) -> Course:
        voyage, places = self._as_loaded, (None, *self.route.stops)
        departs = self.begins + (0.0 if self.departed else voyage.loading_hours())
        progress = Progress(self.network, self.route, voyage, departs)
        known = tuple((name, at) for name in places if (at := self.network.version.position(name)))
        # A report in words says more than a position of the same time, so it comes after.
        reports = [*fixes(self.positions, known), *self.reports, *self._deliveries_by_call()]
        return follow(progress, sorted(reports, key=lambda report: report.time), self.next_begins)

    @cached_property
    def deliveries(self) -> list[Event]:
        """Those that it can have made, in order, each with the time at which it happened."""
        found = []
        for item in self.loaded:
            events = self.order_events.get(item.order, ())
            for event, following in zip_longest(events, events[1:]):
                if (
                    event.type == "order.delivered"
                    and is_timed(event)
                    and not replaces_delivery(following, event)
                ):
                    time = delivery_time(event)
                    if self.could_be_at(item.installation, self.network.axis.hour(time)):
                        found.append(event if time is event.time else event._replace(time=time))
                elif event.type in ("order.returned", "order.cancelled") and event.rank > self.since:
                    break
        return sorted(found, key=lambda event: event.rank)

    @property
    def route(self) -> Route:
        """The stops that it makes, and each leg's hours at its speed. No stops if they are not known."""
        return self.record.route

    @property
    def starts(self) -> float:
        """The hour at which loading starts."""
        return self.begins - (self.loading_hours if self.departed else 0.0)

    @property
    def knots(self) -> tuple[float, ...]:
        """For the leg to each stop, and last the leg home."""
        return self._as_loaded.knots

    @property
    def miles(self) -> float:
        return self._as_loaded.miles()

    @property
    def fuel_tonnes(self) -> float:
        """An estimate from its start and its cargo, like `voyage_cost`. Reports from sea change neither."""
        return self._as_started.fuel_tonnes()

    @property
    def voyage_cost(self) -> float:
        return self._as_started.voyage_cost()

    @property
    def ends(self) -> float:
        return self.course.returns

    @property
    def is_under_way(self) -> bool:
        return self.next_begins > 0 and self.ends > 0

    @property
    def orders(self) -> tuple[str, ...]:
        return tuple(item.order for item in self.cargo)

    @property
    def loading_hours(self) -> float:
        return self._as_loaded.loading_hours()

    @property
    def earliest_return(self) -> float:
        return self.begins + QUICKEST_SHARE * sum(self.route.sail_hours)

    def voyage(self, cargo: Iterable[OrderPlaced]) -> Voyage:
        """Its voyage with `cargo`, less any that is for an installation off its route."""
        aboard = [self.network.order(item) for item in cargo if item.installation in self.route.stops]
        wait_hours = min(max(self.starts - self.window.opens, 0.0), self.window.may_wait_hours)
        itinerary = self.record.itinerary._replace(wait_hours=wait_hours)
        return Voyage(self._problem(aboard), self.window, aboard, self._vessel, itinerary)

    def hour_of(self, order: OrderPlaced) -> float | None:
        """The hour that decides whether the order is on time. None if that cannot be known."""
        if (
            (call := self.course.calls.get(order.installation)) is None
            or call.missed
            or math.isinf(call.arrives)
        ):
            return None
        return self.network.base_problem.deliveries(call.arrives, call.leaves)

    def is_stranded(self, order: OrderPlaced) -> bool:
        """Whether reports show that the order cannot have been delivered."""
        is_followed = self.reports or self.positions or self.order_events or self.network.closures
        call = self.course.calls.get(order.installation) if is_followed else None
        return call is not None and call.missed

    def excludes(self, later: "Sailing") -> bool:
        """Whether one vessel cannot possibly have sailed this and then `later`."""
        return self.begins <= later.begins < self.earliest_return

    def could_be_at(self, installation: str, hour: float) -> bool:
        if installation not in self.route.stops:
            return False
        out_hours = sum(self.route.sail_hours[: self.route.stops.index(installation) + 1])
        direct_hours = min(out_hours, sum(self.route.sail_hours) - out_hours)
        return hour >= self.begins + QUICKEST_SHARE * direct_hours

    def could_have_sent(self, report: Event) -> bool:
        """Whether the vessel can have been on this voyage at a reported call or position."""
        hour, data, version = self.network.axis.hour, report.data, self.network.version
        if report.type != "vessel.position":
            return self.could_be_at(
                data.installation, hour(data.eta if report.type == "vessel.eta" else report.time)
            )
        if (port := version.position(None)) is None:
            return True
        miles = miles_between(port, (data.latitude, data.longitude)) - ANCHORAGE_MILES
        knots = version.calm_problem.speeds(self._vessel).fastest
        return hour(report.time) >= self.begins + QUICKEST_SHARE * miles / knots

    @cached_property
    def _vessel(self) -> Vessel:
        return vessel_of(self.network, self.vessel, self.registration)

    @cached_property
    def _as_started(self) -> Voyage:
        return self._as_loaded.sailed_as(
            self.record.itinerary._replace(wait_hours=self.starts - self.window.opens)
        )

    @cached_property
    def _as_loaded(self) -> Voyage:
        """One order stands for all those of an installation and a product, since only the sums matter."""
        sums: dict[tuple[str, str, bool], float] = defaultdict(float)
        for item in self.loaded:
            if item.installation in self.route.stops:
                sums[item.installation, item.product, bool(item.backload)] += item.quantity
        cargo = [
            Order(str(number), installation, product, quantity, 0.0, 0.0, 0.0, backload=backload)
            for number, ((installation, product, backload), quantity) in enumerate(sums.items())
        ]
        return Voyage(self._problem(cargo), self.window, cargo, self._vessel, self.record.itinerary)

    def _problem(self, cargo: Iterable[Order]) -> Problem:
        """Its one route has the recorded legs, which a problem states at the vessel's usual speed."""
        base, (route, itinerary) = self.network.base_problem, self.record
        if itinerary.knots:
            usual, legs = base.speeds(self._vessel).usual, zip(route.sail_hours, itinerary.knots, strict=True)
            route = Route(route.stops, tuple(hours * (knots / usual) for hours, knots in legs))
        unknown = {order.product: Product(0.0, 0.0) for order in cargo if order.product not in base.products}
        return replace(base, routes={self.window.route: route}, products={**base.products, **unknown})

    def _deliveries_by_call(self) -> list[Event]:
        """Each call's first delivery, and its last, which stands for the rest."""
        problem, loaded = self._as_loaded.problem, {item.order: item for item in self.loaded}
        by_call: dict[str, list[tuple[Event, float]]] = defaultdict(list)
        for event in self.deliveries:
            item = loaded[event.data.order]
            by_call[item.installation].append((event, problem.offshore_hours(self.network.order(item))))
        reports = []
        for installation, ((first, hours), *rest) in by_call.items():
            reports.append(first._replace(data=Delivered(installation, hours)))
            if rest:
                reports.append(rest[-1][0]._replace(data=Delivered(installation, sum(h for _, h in rest))))
        return reports
