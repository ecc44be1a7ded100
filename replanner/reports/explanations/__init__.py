"""Why an order is unplanned or late. Each reason holds for the plan as it stands."""

from replanner.reports.explanations.choice import explain
from replanner.reports.explanations.reason import Code, Reason

__all__ = ["Code", "Reason", "explain"]
