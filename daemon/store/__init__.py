"""The durable store: events and their offsets, the plan, and the messages still to be sent."""

from daemon.store.database import Database
from daemon.store.errors import NotLeaderError, StoreError, TransactionError
from daemon.store.identity import Identity
from daemon.store.lease import Lease, LeaseHolder, try_acquire
from daemon.store.opening import migrate, open_database, open_for_reading
from daemon.store.records import EventRecord, Message, PlanRecord, Position, Rejection
from daemon.store.store import Store
