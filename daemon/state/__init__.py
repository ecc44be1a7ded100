"""The event log and the current plan, with queries on them and the upkeep of their history."""

from daemon.state.event_log import EventLog, Snapshot, Transaction
from daemon.state.history import HistoryKeeper
from daemon.state.messages import (
    TYPES,
    RejectionDocument,
    assignment_messages,
    compact,
    plan_message,
    rejection_document,
    rejection_message,
)
from daemon.state.plans import PlanVersion, PublishedPlans
from daemon.state.queries import OrderAnswer, Queries
from daemon.state.snapshots import start_of_history, state_of
from daemon.state.upstream import Upstream
from daemon.state.waiting import WaitingList, waiting_list
