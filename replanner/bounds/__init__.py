"""A certificate: lower bounds on the cost of any plan, by Lagrangian decomposition into trips."""

from replanner.bounds.certificate import lower_bounds, prepare

__all__ = ["lower_bounds", "prepare"]
