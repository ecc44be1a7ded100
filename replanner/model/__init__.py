"""The problem and the plan, with the reference definition of a plan's times, cost and feasibility."""

from replanner.model.allocation import Allocation, Assignment, Itinerary, trips_by_order
from replanner.model.draft import Draft, Loading, with_order
from replanner.model.entities import TOLERANCE, Installation, Order, Product, Route, Trip, Vessel
from replanner.model.itineraries import adapted, keeps_order, with_only
from replanner.model.pace import STEADY, WORK_TOLERANCE_HOURS, Pace
from replanner.model.plan import BOUND_ROUNDING, Plan, PlannedTrip, disproves, evaluate, plan_rank
from replanner.model.problem import Itineraries, OnTime, Problem, legs_of
from replanner.model.rules import VOYAGE_RULES, Rule
from replanner.model.running_costs import CO2_PER_FUEL_TONNE, Activity, Speeds, fuel_rates, money_rates
from replanner.model.surcharge import Ramp, Surcharge
from replanner.model.too_risky import TooRisky
from replanner.model.voyage import OVERLAP_HOURS, Voyage, is_late
