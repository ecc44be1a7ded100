"""Plans which vessel takes each trip and which orders go aboard.

The names below are the public API. Everything in the modules under this package is internal.
"""

from replanner.plan import Plan
from replanner.problem import Problem
from replanner.readers import read
from replanner.solving import solve

__all__ = ["Plan", "Problem", "read", "solve"]
