"""The methods by name. Each is imported when first used: numba and cvxpy are slow to load."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, cast

from replanner.errors import InputError, UnsupportedProblemError
from replanner.model import VOYAGE_RULES, Allocation, Problem, Rule
from replanner.solvers import honoured
from replanner.solvers.budget import Budget, MethodResult

Method = Callable[[Problem, Allocation, Budget], MethodResult]
"""Plans a problem within a budget, from a feasible start, which may be empty."""


class _Entry(NamedTuple):
    module: str
    function: str
    honours: frozenset[Rule]


_AUTO_FOR_VOYAGES = _Entry("voyages.methods", "search_voyages", honoured.BY_VOYAGE_SEARCH)
_METHODS = {
    "auto": _Entry("auto", "auto", honoured.BY_VOYAGE_SEARCH),
    "fifo": _Entry("fifo", "fifo", honoured.BY_FIFO),
    "single-trip": _Entry("thesis.single_trip", "single_trip", honoured.BY_MILP),
    "milp": _Entry("thesis.full_model", "milp", honoured.BY_MILP),
    "milp-thesis": _Entry("thesis.full_model", "milp_thesis", honoured.BY_MILP),
    "rf-routes": _Entry("thesis.relax_and_fix", "by_routes", honoured.BY_MILP),
    "rf-2s": _Entry("thesis.relax_and_fix", "two_stage", honoured.BY_MILP),
    "rf-days": _Entry("voyages.methods", "by_days", honoured.BY_VOYAGE_SEARCH),
    "alns": _Entry("thesis.alns", "alns", honoured.BY_ALNS),
    "alns-b": _Entry("thesis.alns", "branched_alns", honoured.BY_ALNS),
}
METHOD_NAMES = tuple(_METHODS)


def method_named(name: str, rules: frozenset[Rule] = frozenset()) -> Method:
    """Load a method, compiled and ready to run. Options follow its name: `alns+hill-climbing`.

    Raises UnsupportedProblemError, before loading anything, unless the method honours all of `rules`.
    """
    plain_name, *options = name.split("+")
    if plain_name not in _METHODS:
        raise InputError(f"unknown method {plain_name!r}: choose from {', '.join(METHOD_NAMES)}")
    entry = _METHODS[plain_name]
    if not rules <= entry.honours:
        raise UnsupportedProblemError(_refusal(plain_name, rules))
    if plain_name == "auto" and not rules.isdisjoint(VOYAGE_RULES):
        entry = _AUTO_FOR_VOYAGES
    module = import_module(f"replanner.solvers.{entry.module}")
    method = getattr(module, entry.function)
    if options and not hasattr(method, "with_options"):
        raise InputError(f"method {plain_name} has no options")
    if hasattr(module, "prepare"):
        module.prepare()
    return cast(Method, method.with_options(options) if options else method)


def _refusal(name: str, rules: frozenset[Rule]) -> str:
    refused = ", nor for ".join(rule.value for rule in Rule if rule in rules - _METHODS[name].honours)
    able = [other for other, entry in _METHODS.items() if rules <= entry.honours]
    choices = " or ".join(", ".join(able).rsplit(", ", 1))
    return f"method {name} cannot plan for {refused}" + (f": use {choices}" if able else "")
