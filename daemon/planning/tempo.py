"""How long a solve is given, and when it is no longer worth finishing."""

from daemon.config import Settings
from daemon.ledger import Snapshot
from daemon.planning.lookout import View

_LEAST_SHARE_OF_LIMIT = 0.25
_FLOOD_SHARE_OF_ORDERS = 0.25
_FLOOD_LEAST_EVENTS = 50


def time_limit_seconds(view: View, settings: Settings) -> float:
    """A few orders that have already waited behind one solve do not wait the whole of another."""
    limit = settings.planning.time_limit_seconds
    return max(least_seconds(view, settings), limit - view.snapshot.waited_seconds)


def least_seconds(view: View, settings: Settings) -> float:
    """How long the solve runs even if newer events are waiting.

    Placing a few orders takes little search, and idle improvement makes up the rest. A plan made in a
    burst is out of date at once.
    """
    limit, news = settings.planning.time_limit_seconds, view.snapshot.news
    few_orders = not _is_flood(len(news), view) and all(arrival.event.order for arrival in news)
    is_brief = view.in_burst or (few_orders and not view.outlook.bulk_load)
    return _LEAST_SHARE_OF_LIMIT * limit if is_brief else limit


def is_superseded(view: View, latest: Snapshot) -> bool:
    """A solve that no event prompted gives way to any event, and others give way to a flood."""
    newer = latest.sequence - view.snapshot.sequence
    return _is_flood(newer, view) if view.snapshot.news else newer > 0


def _is_flood(events: int, view: View) -> bool:
    return events >= max(_FLOOD_LEAST_EVENTS, _FLOOD_SHARE_OF_ORDERS * len(view.outlook.problem.orders))
