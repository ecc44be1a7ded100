"""The one way in, for Kafka and HTTP alike: each message is accepted, a repeat, or rejected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import structlog

from daemon.clock import Clock, wall_time
from daemon.config import Settings
from daemon.ledger import Entry, Ledger
from daemon.messages import rejection_message
from daemon.metrics import Metrics
from daemon.plans import Plans
from daemon.receipt import Receipt, Refusal
from daemon.store.records import Position, Rejection
from replanner.errors import InputError
from replanner.rolling.decoding import MAX_EVENT_BYTES, check_not_ahead, decode
from replanner.rolling.events import Event
from replanner.rolling.policy import pin_refusal
from replanner.rolling.state import State
from replanner.rolling.times import format_time

log = structlog.get_logger(__name__)

_Verdict = TypeVar("_Verdict")


class Incoming(NamedTuple):
    payload: bytes
    origin: str
    """`http`, or `topic:partition:offset`."""


@dataclass
class Intake:
    settings: Settings
    clock: Clock
    ledger: Ledger
    plans: Plans
    metrics: Metrics
    on_accepted: Callable[[], None]

    def take(self, messages: Sequence[Incoming], positions: Sequence[Position] = ()) -> Receipt:
        """Returns once all of it, and `positions`, is stored."""
        decoded = [self._decode(message.payload) for message in messages]
        receipt = Receipt()
        with self.ledger.entry([event for event in decoded if isinstance(event, Event)], positions) as entry:
            for index, (message, event) in enumerate(zip(messages, decoded, strict=True)):
                if isinstance(event, Event) and entry.repeats(event):
                    receipt.duplicates += 1
                elif reason := (self._admit(event, entry) if isinstance(event, Event) else event):
                    self._reject(message, reason, entry)
                    receipt.rejected.append(Refusal.of(index, message.payload, reason))
                else:
                    receipt.accepted += 1
        self._account_for(receipt, messages)
        return receipt

    def _decode(self, payload: bytes) -> Event | str:
        return _or_reason(lambda: decode(payload, self.settings, None))

    def _admit(self, event: Event, entry: Entry) -> str | None:
        """Add the event, or say why the state that it meets forbids it."""
        if refusal := _or_reason(lambda: self._refusal(event, entry.state)):
            return refusal
        entry.add(event)
        return None

    def _refusal(self, event: Event, state: State) -> str | None:
        if (now := self.clock(state)) is None:
            return None
        check_not_ahead(event, self.settings, now)
        return pin_refusal(event, state, self.settings, self.plans.published, now)

    def _reject(self, message: Incoming, reason: str, entry: Entry) -> None:
        # A reason may quote the input, and JSON can hold half a surrogate pair, which no database can.
        reason = reason.encode(errors="backslashreplace").decode()
        kept, size = message.payload[:MAX_EVENT_BYTES], len(message.payload)
        rejection = Rejection(format_time(wall_time()), message.origin, reason, kept, size)
        entry.rejections.append(rejection)
        entry.messages.append(rejection_message(rejection, self.plans.version))

    def _account_for(self, receipt: Receipt, messages: Sequence[Incoming]) -> None:
        self.metrics.events_accepted.inc(receipt.accepted)
        self.metrics.events_duplicate.inc(receipt.duplicates)
        self.metrics.events_rejected.inc(len(receipt.rejected))
        if receipt.rejected:
            first = receipt.rejected[0]
            origin = messages[first.index].origin
            log.warning("events rejected", count=len(receipt.rejected), first=origin, reason=first.reason)
        if receipt.accepted:
            self.on_accepted()


def _or_reason(check: Callable[[], _Verdict]) -> _Verdict | str:
    try:
        return check()
    except InputError as error:
        return str(error)
    except Exception as error:
        # Were it raised, the same message would be read again, and stop its partition for ever.
        log.exception("an event could not be checked")
        return f"the event could not be checked: {error!r}"
