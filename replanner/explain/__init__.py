"""Why an order is unplanned or late. Each reason holds for the plan as it stands."""

from replanner.explain.reason import Code, Reason
from replanner.explain.verdicts import explain

__all__ = ["Code", "Reason", "explain"]
