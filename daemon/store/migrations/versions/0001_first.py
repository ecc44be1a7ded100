"""The first schema."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Integer, LargeBinary, Text, UniqueConstraint

revision = "0001"
down_revision = None


def upgrade() -> None:
    _create_tenancy_tables()
    _create_intake_tables()
    _create_history_tables()
    _create_plan_tables()


def _sequence() -> Column[int]:
    return Column("sequence", BigInteger().with_variant(Integer, "sqlite"), primary_key=True)


def _create_tenancy_tables() -> None:
    op.create_table("base", Column("name", Text), Column("installations", Text, nullable=False))
    op.create_table(
        "lease",
        Column("epoch", BigInteger, primary_key=True, autoincrement=False),
        Column("holder", Text, nullable=False),
        Column("expires_at", Double, nullable=False),
    )


def _create_intake_tables() -> None:
    op.create_table(
        "events",
        _sequence(),
        Column("source", Text, nullable=False),
        Column("id", Text, nullable=False),
        Column("received_at", Text, nullable=False),
        Column("body", Text, nullable=False),
        UniqueConstraint("source", "id", name="uq_events_source_id"),
    )
    op.create_table(
        "order_events",
        Column("order_id", Text, primary_key=True),
        Column("sequence", BigInteger, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "offsets",
        Column("topic", Text, primary_key=True),
        Column("partition", Integer, primary_key=True),
        Column("topic_id", Text, nullable=False),
        Column("next_offset", BigInteger, nullable=False),
    )
    op.create_table(
        "rejections",
        _sequence(),
        Column("received_at", Text, nullable=False),
        Column("origin", Text, nullable=False),
        Column("reason", Text, nullable=False),
        Column("payload", LargeBinary, nullable=False),
        Column("size_bytes", BigInteger, nullable=False),
        sqlite_autoincrement=True,
    )


def _create_history_tables() -> None:
    op.create_table(
        "snapshots",
        Column("sequence", BigInteger, primary_key=True, autoincrement=False),
        Column("events_applied", BigInteger, nullable=False),
        Column("latest_time", Text),
        Column("forgotten_before", Text),
        Column("starts_history", Boolean, nullable=False),
        Column("events", LargeBinary, nullable=False),
    )


def _create_plan_tables() -> None:
    op.create_table(
        "plans",
        Column("version", BigInteger, primary_key=True, autoincrement=False),
        Column("through_sequence", BigInteger, nullable=False),
        Column("document", Text, nullable=False),
        Column("published_at", Double, nullable=False),
    )
    op.create_table(
        "order_changes",
        _sequence(),
        Column("order_id", Text, nullable=False, index=True),
        Column("body", Text, nullable=False),
    )
    op.create_table(
        "assignments",
        Column("trip", Text, primary_key=True),
        Column("body", Text, nullable=False),
    )
    op.create_table(
        "outbox",
        _sequence(),
        Column("topic", Text, nullable=False),
        Column("key", Text),
        Column("value", Text),
        Column("version", BigInteger, nullable=False),
        sqlite_autoincrement=True,
    )
