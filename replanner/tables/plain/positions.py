"""Finds the rows whose position looks wrong, and those that cannot be planned for want of one."""

from collections.abc import Iterator, Mapping, Sequence

from replanner.geography import Position
from replanner.model import legs_of
from replanner.model.problem import Leg
from replanner.plausibility import distance_doubt, port_fault, position_fault
from replanner.settings import Settings
from replanner.tables.facts.comparing.orders import open_orders
from replanner.tables.facts.message import Fact
from replanner.tables.reading import columns
from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row
from replanner.text.words import quoted

_REMEDY = "give its latitude and longitude in a table of installations, or in the configuration"


def placed_installations(facts: Sequence[Fact], settings: Settings) -> set[str]:
    configured = {name for name, installation in settings.installations.items() if installation.position}
    return configured | {fact.name for fact in facts if vars(fact.data).get("position")}


def check_plausible(rows: Mapping[str, Row], positions: Mapping[str, Position], settings: Settings) -> None:
    """Both mappings are by installation. The port's position is all that there is to compare with."""
    if (port := settings.port_position) is None:
        return
    # The configuration's own installations have vouched for the port.
    is_vouched_for = any(own.position for own in settings.installations.values())
    if not is_vouched_for and (fault := port_fault(port, positions)):
        row = rows[next(iter(positions))]
        cause = (
            f"and all the other positions disagree with the port's. In the configuration's [ports], {fault}"
        )
        row.fault(_position_column(row), cause)
        return
    for name, position in positions.items():
        if fault := position_fault(position, port):
            rows[name].fault(_position_column(rows[name]), f"cannot be right, as {fault}")
        elif doubt := distance_doubt(position, port):
            rows[name].note(f"{quoted(name)} {doubt}")


def _position_column(row: Row) -> Column:
    return columns.LATITUDE if row.is_stated(columns.LATITUDE) else columns.POSITION


def check_positions(
    facts: Sequence[Fact], rows: Mapping[str, Row], settings: Settings, *, is_sure: bool
) -> None:
    """Report each place once, at the first row that needs it. `rows` are by their `where`.

    Unless it `is_sure` that the daemon knows no other positions, a note stands in for the fault.
    """
    placed, reported = placed_installations(facts, settings), set[str | None]()
    for fact, column, place, why in _positions_needed(facts, settings):
        if (settings.ports if place is None else place in placed) or place in reported:
            continue
        reported.add(place)
        name = "the port" if place is None else quoted(place)
        remedy = "give it one under [ports] in the configuration" if place is None else _REMEDY
        if is_sure:
            rows[fact.where].fault(column, f"needs a position for {name}, {why}: {remedy}")
        else:
            rows[fact.where].note(f"no position is known here for {name}, and one is needed {why}")


def _positions_needed(
    facts: Sequence[Fact], settings: Settings
) -> Iterator[tuple[Fact, Column, str | None, str]]:
    """A row, its column, the place and why. None is the port."""
    itineraries = settings.planning.itineraries
    why = f"since itineraries are {itineraries!r}"
    defined = [fact for fact in facts if fact.type == "route.defined"]
    routes = {**settings.routes, **{fact.name: fact.data for fact in defined}}
    stated_legs = {leg for route in routes.values() if route.sail_hours for leg in legs_of(route.stops)}
    if itineraries != "fixed":
        yield from ((fact, columns.ROUTE, stop, why) for fact in defined for stop in fact.data.stops)
    for fact in (fact for fact in facts if fact.type in ("berth.scheduled", "berth.repeated")):
        if itineraries == "fixed":
            legs = legs_of(fact.data.stops) if fact.data.stops else []
            for leg in (leg for leg in legs if leg not in stated_legs):
                yield from ((fact, columns.STOPS, end, _no_hours(leg)) for end in leg)
        elif fact.data.stops:
            yield from ((fact, columns.STOPS, stop, why) for stop in fact.data.stops)
        elif route := routes.get(fact.data.route):
            yield from ((fact, columns.ROUTE, stop, why) for stop in route.stops)
    if itineraries == "free":
        yield from ((fact, columns.INSTALLATION, fact.data.installation, why) for fact in open_orders(facts))


def _no_hours(leg: Leg) -> str:
    start, end = ("port" if place is None else quoted(place) for place in leg)
    return f"since no route states the hours from {start} to {end}"
