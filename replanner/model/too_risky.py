"""A place for an order that was cheaper as planned, and that validation turned down."""

from typing import NamedTuple


class TooRisky(NamedTuple):
    trip: str
    on_time: bool
    """Whether the order would have been on time there, as planned."""
    gain: float
    """What the change would have saved as planned."""
    loss: float
    """What random delays would have cost in return, on average."""
    order_at_risk: str
    """The order that accounts for most of the loss."""
    chance_with: float
    chance_without: float
    """That order's chances of being on time, with the change and without it."""
