"""What a daemon has only while it leads. All of it is made anew from the store for each term."""

from dataclasses import dataclass

from daemon.enquiries import Enquiries
from daemon.intake import Intake
from daemon.kafka.reader import Reader
from daemon.kafka.relay import Relay
from daemon.ledger import Ledger
from daemon.planning.improver import Improver
from daemon.planning.planner import Planner
from daemon.store.store import Store


@dataclass(frozen=True)
class Term:
    store: Store
    """Each of its writes checks the term's epoch."""
    ledger: Ledger
    intake: Intake
    enquiries: Enquiries
    planner: Planner
    improver: Improver
    reader: Reader | None
    relay: Relay | None
