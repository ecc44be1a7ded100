"""Plans which vessel takes each trip and which orders go aboard.

The names below are the public API. Everything in the modules under this package is internal.
"""

from replanner.model import Plan, Problem
from replanner.solvers.solve import solve
from replanner.tables import read

__all__ = ["Plan", "Problem", "read", "solve"]
