"""kafka-python's clients with our settings, and the topics that they use."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from typing import Any, NamedTuple, TypeVar

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from kafka.errors import TopicAlreadyExistsError, for_code
from kafka.net.compat import KafkaNetClient

from daemon.config import KafkaSettings
from daemon.kafka.security import explaining_failure, security_options
from replanner.events import TOPICS

_Client = TypeVar("_Client")

INPUT_TOPICS = tuple(dict.fromkeys(TOPICS.values()))
TIMEOUT_SECONDS = 10
DELIVERY_SECONDS = 30
"""The time within which the producer has either delivered a message or given up."""
LARGEST_MESSAGE_BYTES = 64 << 20
OUTPUT_PARTITION = 0
"""The partition of every output message.

If it were chosen by key, adding partitions would move a trip, and compaction would keep its old message too.
"""

# A plan for tens of thousands of orders outgrows Kafka's default of 1 MiB, even compressed.
_LARGE_MESSAGES = {"max.message.bytes": str(LARGEST_MESSAGE_BYTES)}
_TOPIC_CONFIGS: dict[str, dict[str, str]] = {
    **{name: {} for name in INPUT_TOPICS},
    "plans": _LARGE_MESSAGES,
    "assignments": {**_LARGE_MESSAGES, "cleanup.policy": "compact"},
    "rejected": _LARGE_MESSAGES,
}


class TopicLayout(NamedTuple):
    id: str
    partitions: tuple[int, ...]


def new_admin(settings: KafkaSettings) -> KafkaAdminClient:
    return _connected(KafkaAdminClient, settings)


def new_consumer(settings: KafkaSettings) -> KafkaConsumer:
    """A consumer with no group: its offsets are in the store, and one daemon reads every partition."""
    return _connected(
        KafkaConsumer,
        settings,
        allow_auto_create_topics=False,
        auto_offset_reset="none",
        enable_auto_commit=False,
        isolation_level="read_committed",
        # A request for offsets queues behind the fetch that is waiting on the same connection.
        fetch_max_wait_ms=100,
        max_partition_fetch_bytes=4 << 20,
        max_poll_records=2000,
    )


def new_producer(settings: KafkaSettings) -> KafkaProducer:
    return _connected(
        KafkaProducer,
        settings,
        acks="all",
        allow_auto_create_topics=False,
        batch_size=256 << 10,
        compression_type="gzip",
        delivery_timeout_ms=2000 * TIMEOUT_SECONDS,
        # Once a broker has refused one message as too large, an idempotent producer fails all later ones
        # with that error. Repeats do no harm, and one request at a time keeps the order.
        enable_idempotence=False,
        max_in_flight_requests_per_connection=1,
        linger_ms=5,
        max_block_ms=1000 * TIMEOUT_SECONDS,
        max_request_size=LARGEST_MESSAGE_BYTES,
    )


def create_topics(settings: KafkaSettings) -> None:
    """Create the topics that are missing. If all exist, no permission to create topics is needed."""
    wanted = {settings.topic(name): {"configs": configs} for name, configs in _TOPIC_CONFIGS.items()}
    with closing(new_admin(settings)) as admin:
        existing = set(admin.list_topics())
        if missing := {topic: options for topic, options in wanted.items() if topic not in existing}:
            _raise_errors(admin.create_topics(missing, raise_errors=False)["topics"])
        admin.wait_for_topics(list(wanted))


def describe_topics(admin: KafkaAdminClient, topics: Iterable[str]) -> dict[str, TopicLayout]:
    described = admin.describe_topics(list(topics))
    _raise_errors(described)
    return {
        topic["name"]: TopicLayout(
            str(topic.get("topic_id")), tuple(sorted(part["partition_index"] for part in topic["partitions"]))
        )
        for topic in described
    }


def messages_before(consumer: KafkaConsumer, ends: Mapping[TopicPartition, int]) -> int:
    """How many offsets the consumer has yet to pass to reach `ends`."""
    positions = {part: consumer.position(part, 1000 * TIMEOUT_SECONDS) or 0 for part in ends}
    return sum(max(0, end - positions[part]) for part, end in ends.items())


def _raise_errors(topics: list[dict[str, Any]]) -> None:
    for topic in topics:
        if topic["error_code"] not in (0, TopicAlreadyExistsError.errno):
            raise for_code(topic["error_code"])(topic["name"])


def _connected(kind: Callable[..., _Client], settings: KafkaSettings, **options: object) -> _Client:
    """A new client. If it fails to bootstrap, its thread and sockets are closed, which it omits to do."""
    with explaining_failure(settings), ExitStack() as on_failure:

        def network(**configs: object) -> KafkaNetClient:
            return on_failure.enter_context(closing(KafkaNetClient(**configs)))

        client = kind(**_connection(settings), **options, kafka_client=network)
        on_failure.pop_all()
        return client


def _connection(settings: KafkaSettings) -> dict[str, Any]:
    return {
        "bootstrap_servers": [server.strip() for server in settings.bootstrap_servers.split(",")],
        "client_id": "psvplan",
        "bootstrap_timeout_ms": 500 * TIMEOUT_SECONDS,
        "request_timeout_ms": 1000 * TIMEOUT_SECONDS,
        "reconnect_backoff_max_ms": 1000,
        **security_options(settings),
    }
