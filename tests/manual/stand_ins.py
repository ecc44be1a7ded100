"""Puts free ports, and servers of the test's own, in place of those that a page names."""

import re
from contextlib import closing
from functools import cache

from kafka import KafkaAdminClient

from deploy.kafka.broker import free_port

# What would change this machine, or reach a server that the test has not started.
_BEYOND = re.compile(
    r"(^|[;&|] *)(sudo|docker|systemctl|useradd|ssh|apt|pipx?|uv|git|install|pkill|make (?!kafka))\b"
    r"|\bcurl .*https?://(?!(127\.0\.0\.1|localhost):808\d)"
    r"|--url[ =](?!http://(127\.0\.0\.1|localhost):808\d)"
    r"|(?i:bootstrap_servers) *= *+[\"']?+(?!(127\.0\.0\.1|localhost):9092)",
    re.MULTILINE,
)


class StandIns:
    def __init__(self, fixture):
        """`fixture` gives one by its name, so that a server starts only for a page that needs it."""
        self._fixture = fixture
        self.port = cache(lambda written: str(free_port()))
        self._database = cache(lambda name: fixture("postgres").new_database())
        self._broker = cache(self._empty_broker)

    def put_into(self, command):
        assert not (beyond := _BEYOND.search(command)), f"{beyond[0]!r} needs a `not run` comment: {command}"
        command = re.sub(r"^make kafka\b.*", "sleep infinity &", command)
        command = re.sub(r"\b808\d\b", lambda port: self.port(port[0]), command)
        command = re.sub(r"(127\.0\.0\.1|localhost):9092", lambda _: self._broker(), command)
        return re.sub(r"postgresql\S*://[^\s'\"]*/(\w+)", lambda url: self._database(url[1]), command)

    def _empty_broker(self):
        address = self._fixture("broker").address
        with closing(KafkaAdminClient(bootstrap_servers=address)) as admin:
            if used := [topic for topic in admin.list_topics() if not topic.startswith("__")]:
                admin.delete_topics(used)
        return address
