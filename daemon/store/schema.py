"""The tables. A change here needs a revision in `migrations/versions`."""

import sqlalchemy as sa
from sqlalchemy import BigInteger, Column, Double, Integer, LargeBinary, Table, Text

metadata = sa.MetaData()

# SQLite numbers rows by itself only for a key of type INTEGER, which there has 64 bits.
_SEQUENCE = BigInteger().with_variant(Integer, "sqlite")

base = Table("base", metadata, Column("name", Text), Column("installations", Text, nullable=False))

# One row. Its epoch is the key so that a write can lock it against a takeover, and not against a renewal.
lease = Table(
    "lease",
    metadata,
    Column("epoch", BigInteger, primary_key=True, autoincrement=False),
    Column("holder", Text, nullable=False),
    Column("expires_at", Double, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("sequence", _SEQUENCE, primary_key=True),
    Column("source", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("received_at", Text, nullable=False),
    Column("body", Text, nullable=False),
    sa.UniqueConstraint("source", "id", name="uq_events_source_id"),
)

order_events = Table(
    "order_events",
    metadata,
    Column("order_id", Text, primary_key=True),
    Column("sequence", BigInteger, primary_key=True),
    sqlite_with_rowid=False,
)

snapshots = Table(
    "snapshots",
    metadata,
    Column("sequence", BigInteger, primary_key=True, autoincrement=False),
    Column("events_applied", BigInteger, nullable=False),
    Column("latest_time", Text),
    Column("forgotten_before", Text),
    Column("starts_history", sa.Boolean, nullable=False),
    Column("events", LargeBinary, nullable=False),
)

offsets = Table(
    "offsets",
    metadata,
    Column("topic", Text, primary_key=True),
    Column("partition", Integer, primary_key=True),
    Column("topic_id", Text, nullable=False),
    Column("next_offset", BigInteger, nullable=False),
)

rejections = Table(
    "rejections",
    metadata,
    Column("sequence", _SEQUENCE, primary_key=True),
    Column("received_at", Text, nullable=False),
    Column("origin", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("payload", LargeBinary, nullable=False),
    Column("size_bytes", BigInteger, nullable=False),
    sqlite_autoincrement=True,
)

plans = Table(
    "plans",
    metadata,
    Column("version", BigInteger, primary_key=True, autoincrement=False),
    Column("through_sequence", BigInteger, nullable=False),
    Column("document", Text, nullable=False),
    Column("published_at", Double, nullable=False),
)

order_changes = Table(
    "order_changes",
    metadata,
    Column("sequence", _SEQUENCE, primary_key=True),
    Column("order_id", Text, nullable=False, index=True),
    Column("body", Text, nullable=False),
)

assignments = Table(
    "assignments", metadata, Column("trip", Text, primary_key=True), Column("body", Text, nullable=False)
)

outbox = Table(
    "outbox",
    metadata,
    Column("sequence", _SEQUENCE, primary_key=True),
    Column("topic", Text, nullable=False),
    Column("key", Text),
    Column("value", Text),
    Column("version", BigInteger, nullable=False),
    sqlite_autoincrement=True,
)
