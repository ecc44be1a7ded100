"""The methods by name. Each is imported when first used: numba and cvxpy are slow to load."""

from importlib import import_module
from typing import Protocol, cast

from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.errors import InputError
from replanner.problem import Problem


class Method(Protocol):
    def __call__(self, problem: Problem, start: Allocation, budget: Budget) -> Found:
        """Plan `problem` within `budget`, from the feasible `start`, which may be empty."""


_LOCATIONS = {
    "auto": "auto:auto",
    "fifo": "fifo:fifo",
    "single-trip": "single_trip:single_trip",
    "milp": "milp:milp",
    "milp-thesis": "milp:milp_thesis",
    "rf-routes": "relax_and_fix:by_routes",
    "rf-2s": "relax_and_fix:two_stage",
    "alns": "alns:alns",
    "alns-b": "alns:branched_alns",
}
METHOD_NAMES = tuple(_LOCATIONS)


def method_named(name: str) -> Method:
    """Load a method, compiled and ready to run. Options follow its name: `alns+hill-climbing`."""
    plain_name, *options = name.split("+")
    if plain_name not in _LOCATIONS:
        raise InputError(f"unknown method {plain_name!r}: choose from {', '.join(METHOD_NAMES)}")
    module_name, function = _LOCATIONS[plain_name].split(":")
    module = import_module(f"replanner.methods.{module_name}")
    method = getattr(module, function)
    if options and not hasattr(method, "varied"):
        raise InputError(f"method {plain_name} has no options")
    if hasattr(module, "prepare"):
        module.prepare()
    return cast(Method, method.varied(options) if options else method)
