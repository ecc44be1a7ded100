"""Prints each trip's assignment, and then each change, until Ctrl-C: python consumer.py HOST:PORT PREFIX"""

import json
import sys

from kafka import KafkaConsumer

broker, prefix = sys.argv[1:]
versions: dict[str, int] = {}

# Were the topic made by this reader, and not by the daemon, it would not be compacted.
consumer = KafkaConsumer(
    bootstrap_servers=broker, auto_offset_reset="earliest", allow_auto_create_topics=False
)
consumer.subscribe([f"{prefix}.assignments"])

for record in consumer:
    trip, version = record.key.decode(), int(dict(record.headers)["version"])
    if version <= versions.get(trip, 0):
        continue  # A repeat, or stale. A withdrawn trip keeps its version, so that it cannot come back.
    versions[trip] = version
    if record.value is None:
        print(f"{trip}: withdrawn", flush=True)
    else:
        assignment = json.loads(record.value)["data"]
        print(f"{trip}: {assignment['vessel']} takes {', '.join(assignment['orders'])}", flush=True)
