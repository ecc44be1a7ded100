"""Talks to the daemon's HTTP routes."""

from collections.abc import Iterator, Sequence
from http import HTTPStatus
from typing import Any

import httpx

from daemon.receipt import Receipt, Refusal

_BATCH_BYTES = 8 << 20


class HttpConnection:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self._plan: dict[str, Any] | None = None
        self._etag = '""'

    def send(self, events: Sequence[bytes]) -> Receipt:
        receipt = Receipt()
        for first, end in _batches(events):
            body, headers = b"\n".join(events[first:end]), {"content-type": "application/x-ndjson"}
            answer = self._client.post("/v1/events", content=body, headers=headers).raise_for_status().json()
            receipt.accepted += answer["accepted"]
            receipt.duplicates += answer["duplicates"]
            receipt.rejected += [
                Refusal(**each | {"index": first + each["index"]}) for each in answer["rejected"]
            ]
        return receipt

    def plan(self) -> dict[str, Any] | None:
        answer = self._client.get("/v1/plan", headers={"if-none-match": self._etag})
        if answer.status_code not in (HTTPStatus.NOT_FOUND, HTTPStatus.NOT_MODIFIED):
            self._plan, self._etag = answer.raise_for_status().json(), answer.headers["etag"]
        return self._plan


def _batches(events: Sequence[bytes]) -> Iterator[tuple[int, int]]:
    first = size = 0
    for index, event in enumerate(events):
        if size and size + len(event) > _BATCH_BYTES:
            yield first, index
            first, size = index, 0
        size += len(event) + 1
    yield first, len(events)
