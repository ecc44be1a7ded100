"""Replanning on a rolling horizon. `replan` has the round; other packages use only the names below."""

from replanner.rolling.freeze import is_frozen, planned_start
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.planner_events import own_events, with_own_events
from replanner.rolling.policy import RollingPolicy
from replanner.rolling.published import NOTHING_PUBLISHED, ProblemNames, Published
from replanner.rolling.replan import FinishedRound, finish_round, prepare_round, recheck_plan
from replanner.rolling.replan_input import ReplanInput
from replanner.rolling.sailing_options import likeliest_trips
from replanner.rolling.solver_input import SolveLimit, Solver, SolverInput
from replanner.rolling.what_if import Comparison, run_what_if
