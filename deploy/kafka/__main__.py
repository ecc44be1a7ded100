"""Runs the broker in the foreground until Ctrl-C or SIGTERM, then removes its data."""

import os
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from deploy.kafka.broker import Broker
from deploy.kafka.jars import KafkaUnavailableError


def main() -> None:
    port = os.environ.get("KAFKA_PORT", "9092")
    if not (port.isdecimal() and 0 < int(port) < 65536):
        sys.exit(f"KAFKA_PORT must be a port number, not {port!r}")
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        with (
            suppress(KeyboardInterrupt),
            tempfile.TemporaryDirectory(prefix="psvplan-kafka-") as folder,
            Broker(Path(folder), int(port)) as broker,
        ):
            print(
                f"Kafka is listening on {broker.address}. Ctrl-C stops it and removes its data.", flush=True
            )
            broker.wait()
    except KafkaUnavailableError as error:
        sys.exit(str(error))


main()
