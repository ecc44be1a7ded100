"""Records which supply base owns a store.

Two bases in one store would take turns to lead, and each would plan the other's orders.
"""

import json
from typing import NamedTuple, Self

from sqlalchemy import Connection, delete, insert, select

from daemon.config import Settings
from daemon.store import schema
from replanner.errors import InputError


class Identity(NamedTuple):
    name: str | None
    installations: frozenset[str]
    is_stated: bool
    """Whether `store.base` gives the name. If not, it may be a default that two bases share."""

    @classmethod
    def of(cls, settings: Settings) -> Self:
        name = settings.store.base or (settings.kafka.topic_prefix if settings.kafka else None)
        return cls(name, frozenset(settings.installation_names), settings.store.base is not None)


def claim(connection: Connection, ours: Identity, store_name: str) -> None:
    """Record this base as the store's owner. Raises InputError if another base owns it."""
    name = ours.name
    if (stored := connection.execute(select(schema.base)).one_or_none()) is not None:
        name = name or stored.name
        if difference := _difference(ours, stored.name, json.loads(stored.installations)):
            raise InputError(
                f"store.url: {store_name} belongs to {difference}. Each base needs a database of its own. "
                f"If this is the same base, set store.base to {json.dumps(stored.name or name or 'psv')}"
            )
    connection.execute(delete(schema.base))
    installations = json.dumps(sorted(ours.installations))
    connection.execute(insert(schema.base).values(name=name, installations=installations))


def _difference(ours: Identity, name: str | None, installations: list[str]) -> str | None:
    if name and ours.name and name != ours.name:
        return f"the base {name!r}, not {ours.name!r}"
    is_disjoint = installations and ours.installations and ours.installations.isdisjoint(installations)
    if is_disjoint and not ours.is_stated:
        return f"a base that serves {installations[0]!r} and none of this one's installations"
    return None
