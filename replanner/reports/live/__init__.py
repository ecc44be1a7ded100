"""What a running base reports: its plan, the changes, each order's status and the service level."""

from replanner.reports.live.assignments import assignment_updates, assignments_of
from replanner.reports.live.changes import changes_since
from replanner.reports.live.document import daemon_document, published_from
from replanner.reports.live.live_json import (
    Change,
    ChangeKind,
    Fallback,
    Move,
    OrderStatus,
    PublishedPlan,
    RiskEntry,
    TripAssignment,
    WhatIf,
)
from replanner.reports.live.order_status import status_of_order
from replanner.reports.live.service import Outcome, Tally, service_level, tally_due
from replanner.reports.live.warnings import warnings_of
from replanner.reports.live.what_if import what_if_document
