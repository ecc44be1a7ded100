"""Weighs what an order would gain on a voyage that has room for it against what that would cost."""

from collections.abc import Iterable
from typing import NamedTuple

from replanner.model import Draft, Order, Voyage
from replanner.reports.explanations.limits import other_orders
from replanner.reports.explanations.reason import Reason
from replanner.text.numbers import figure

_LEAST_GAIN = 1e-6


class Move(NamedTuple):
    """One feasible way to give the order a place."""

    voyages: list[Voyage]
    """The trip's, and then those of its vessel that must start later for it."""
    replaced: list[Voyage]
    gain: float
    """What it would take off the plan's objective, all told."""

    @property
    def gains(self) -> bool:
        return self.gain > _LEAST_GAIN

    @classmethod
    def of(cls, draft: Draft, order: Order, voyages: list[Voyage], saved: float) -> "Move":
        """`saved` is what taking the order from where it is takes off the objective."""
        replaced = [draft.voyages[each.trip.id] for each in voyages if each.trip.id in draft.voyages]
        added = sum(map(Voyage.objective, voyages)) - sum(map(Voyage.objective, replaced))
        return cls(
            voyages, replaced, saved - added - draft.problem.placing_penalty(order, voyages[0].trip.id)
        )


def verdict(order: Order, move: Move, at_stake: float) -> Reason:
    """`at_stake` is what the order costs the plan as it stands."""
    voyage = move.voyages[0]
    trip, stays = voyage.trip.id, bool(move.replaced) and order.id in move.replaced[0].cargo
    if move.gains:
        chance = f"could be in time {_how(move)}" if stays else "has room for it"
        return Reason("pending", f"trip {trip} {chance}, which the search has not yet used", trip)
    problem, was_late = voyage.problem, _late(move.replaced)
    made_late = [each for name, each in _late(move.voyages).items() if name not in was_late]
    gain = at_stake - (problem.late_penalty(order) if order in made_late else 0.0)
    made_late = [each for each in made_late if each is not order]
    running = sum(map(Voyage.voyage_cost, move.voyages)) - sum(map(Voyage.voyage_cost, move.replaced))
    miles = sum(map(Voyage.miles, move.voyages)) - sum(map(Voyage.miles, move.replaced))
    further = f" for {miles:,.0f} more miles" if miles >= 1.5 else ""
    if move.replaced and not stays and max(voyage.knots) > max(move.replaced[0].knots) + _LEAST_GAIN:
        further += f" at up to {figure(max(voyage.knots))} knots"
    costs = {
        f"fuel and hire{further}": max(running, 0.0),
        f"making {other_orders(len(made_late))} late": sum(map(problem.late_penalty, made_late)),
    }
    # The rest is surcharges, and what the move would save on the order's own trip and for other cargo.
    rest = gain - move.gain - sum(costs.values())
    costs["the change"], gain = max(rest, 0.0), gain - min(rest, 0.0)
    harms = [f"{harm} would cost {figure(cost)}" for harm, cost in costs.items() if cost > _LEAST_GAIN]
    where = f"being in time on trip {trip} {_how(move)}" if stays else f"on trip {trip} it"
    return Reason("outweighed", ", and ".join([f"{where} would gain {figure(gain)}", *harms]), trip)


def _late(voyages: Iterable[Voyage]) -> dict[str, Order]:
    return {order.id: order for voyage in voyages for order in voyage.late_cargo()}


def _how(move: Move) -> str:
    new, old = move.voyages[0], move.replaced[0]
    ways = {
        "with its stops in another order": new.itinerary.stops != old.itinerary.stops,
        "by starting sooner": new.starts < old.starts - _LEAST_GAIN,
        f"at up to {figure(max(new.knots))} knots": sum(new.knots) > sum(old.knots) + _LEAST_GAIN,
    }
    return " and ".join(way for way, applies in ways.items() if applies) or "with other speeds and waits"
