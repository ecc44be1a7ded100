"""A plan as JSON, with the reason for each order that is late or left out."""

from replanner.reports.document import plan_document
from replanner.reports.explanations.reason import Code
from replanner.reports.plan_json import Moment, PlanDocument, Timestamp, TripEntry, TripStatus
from replanner.reports.plan_warnings import overlap_warnings
