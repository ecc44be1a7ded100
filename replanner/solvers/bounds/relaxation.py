"""A problem as the tables that the kernels read, made easier wherever it is not modelled exactly.

Work goes at a steady pace, amounts are rounded down to a grid, and each product has two holds,
one for cargo out and one for backload, that do not share their space.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.compiling.records import Records

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Flags = NDArray[np.bool_]


class Placing:
    """An order on a trip that could carry it. A trip's placings are sorted by stop, then latest due first."""

    order: int
    stop: int
    hold: int
    units: int
    relative_size: float
    """Its quantity, scaled so that the squares in its hold on this trip add up to 1."""
    handling: int
    """Its handling offshore, in time steps."""
    due: int
    """The most time steps of loading and earlier handling that leave the order on time."""
    worth: float
    """The most that carrying it on this trip can save."""
    late_loss: float
    """The part of `worth` that is lost if it arrives after `due`."""


class RelaxedTrip:
    """A trip, at its position in the schedule."""

    first_placing: int
    placings: int
    longest_loading: int
    first_next: int
    """The first position in the schedule that its vessel could take next."""
    last_next: int
    """The first position that its vessel can take next whatever it carries."""


class Relaxation(NamedTuple):
    placings: Records[Placing]
    trips: Records[RelaxedTrip]
    available: Flags
    """By trip and vessel."""
    vessel_room: Integers
    """By hold and vessel."""
    trip_room: Integers
    """By trip and hold: the most that the window, the orders and the largest vessel allow."""
    loadable: Integers
    """By hold and time steps of loading."""
    time_allowed: Integers
    """By trip and next position: the time steps of loading and handling that bring the vessel back for it."""
    trip_limit: Integers
    """By vessel: how many trips it may sail, or 0 for any number."""
    opens: Floats
    """By position in the schedule, and infinite at the position after the last."""
