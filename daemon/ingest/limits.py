"""The limits on how much the state may hold. Only an event that would add to it can be refused."""

from collections.abc import Sized

from daemon.config import LimitSettings
from replanner.events import Event
from replanner.state import Names, State, is_partial


class StateLimits:
    """The limits for one batch. The state is counted at most once, and only if an event needs that."""

    def __init__(self, limits: LimitSettings, state: State) -> None:
        self._limits = limits
        self._state = state
        self._open_orders: int | None = None
        self._waiting_events: int | None = None

    def claim(self, event: Event, names: Names) -> str | None:
        """Counts an event that is about to be applied, or says why there is no room for it."""
        state, limits = self._state, self._limits
        match event.type:
            case "order.placed":
                return self._claim_order() if self._opens_order(event) else None
            case "vessel.registered":
                is_new = event.data.vessel not in state.registered
                return _unless_full(state.registered, limits.vessels, "vessel") if is_new else None
            case "berth.scheduled" | "berth.repeated":
                is_new = event.data.trip not in state.scheduled
                return _unless_full(state.scheduled, limits.trips, "trip") if is_new else None
        if awaited := names.awaited_by(event):
            return self._claim_waiting(awaited, names)
        if self._open_orders is not None and self._ends_order(event):
            self._open_orders -= 1
        return None

    def _is_open(self, order: str) -> bool:
        return order in self._state.placed and self._state.ending(order) is None

    def _opens_order(self, placing: Event) -> bool:
        ended = self._state.ending(placing.data.order)
        return not self._is_open(placing.data.order) and (ended is None or ended.rank < placing.rank)

    def _ends_order(self, event: Event) -> bool:
        if event.type not in ("order.cancelled", "order.delivered") or is_partial(event):
            return False
        return self._is_open(event.data.order) and event.rank > self._state.placed[event.data.order].rank

    def _claim_order(self) -> str | None:
        state, most = self._state, self._limits.open_orders
        if len(state.placed) < most:
            return None
        if self._open_orders is None:
            ended = sum(name in state.placed for name in state.ended)
            self._open_orders = len(state.placed) - ended
        if self._open_orders >= most:
            return (
                f"data.order: {most:,} orders are open, which is the limit (limits.open_orders): "
                "cancel or deliver some, and send this again"
            )
        self._open_orders += 1
        return None

    def _claim_waiting(self, awaited: dict[str, str], names: Names) -> str | None:
        if self._waiting_events is None:
            self._waiting_events = names.waiting_count()
        if self._waiting_events >= (most := self._limits.waiting_events):
            field, name = next(iter(awaited.items()))
            return (
                f"data.{field}: {field} {name!r} has not been seen, and {most:,} events are waiting, "
                "which is the limit (limits.waiting_events): GET /v1/waiting lists them"
            )
        self._waiting_events += 1
        return None


def _unless_full(known: Sized, most: int, kind: str) -> str | None:
    if len(known) < most:
        return None
    return f"data.{kind}: {most:,} {kind}s are known, which is the limit (limits.{kind}s)"
