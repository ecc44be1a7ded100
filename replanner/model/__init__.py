"""The problem and the plan, with the reference definition of a plan's times, cost and feasibility."""

from replanner.model.allocation import Allocation, Assignment, trips_by_order
from replanner.model.draft import Draft
from replanner.model.pace import STEADY, WORK_TOLERANCE_HOURS, Pace
from replanner.model.plan import BOUND_ROUNDING, Plan, PlannedTrip, disproves, evaluate, rounded_objective
from replanner.model.problem import (
    TOLERANCE,
    Installation,
    OnTime,
    Order,
    Problem,
    Product,
    Route,
    Trip,
    Vessel,
)
from replanner.model.rules import Rule
from replanner.model.surcharge import Surcharge
from replanner.model.too_risky import TooRisky
from replanner.model.voyage import Voyage, is_late
