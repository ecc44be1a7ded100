"""Talks to the daemon's HTTP routes."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from http import HTTPStatus
from typing import Any

import httpx

from daemon.ingest.receipt import Receipt, Refusal, TableReceipt
from replanner.errors import InputError

_BATCH_BYTES = 8 << 20


class HttpConnection:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self._plan: dict[str, Any] | None = None
        self._etag = '""'

    def send(self, events: Sequence[bytes]) -> Receipt:
        receipt = Receipt()
        for batch in _batches(events):
            self._post(events, batch, receipt)
        return receipt

    def base(self) -> dict[str, Any]:
        """The products, the network in force and the conventions that tables are read against."""
        sections: dict[str, Any] = (
            self._client.get("/v1/base", params={"positions": True}).raise_for_status().json()
        )
        return sections

    def send_table(self, message: bytes, *, dry_run: bool = False) -> TableReceipt:
        query, headers = {"dry_run": dry_run}, {"content-type": "application/json"}
        answer = self._client.post("/v1/tables", params=query, content=message, headers=headers)
        if answer.status_code in (HTTPStatus.UNPROCESSABLE_ENTITY, HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
            with suppress(json.JSONDecodeError, KeyError):
                raise InputError(f"the daemon took none of it: {answer.json()['detail']}")
        receipt: TableReceipt = answer.raise_for_status().json()
        return receipt

    def plan(self) -> dict[str, Any] | None:
        answer = self._client.get("/v1/plan", headers={"if-none-match": self._etag})
        if answer.status_code not in (HTTPStatus.NOT_FOUND, HTTPStatus.NOT_MODIFIED):
            self._plan, self._etag = answer.raise_for_status().json(), answer.headers["etag"]
        return self._plan

    def _post(self, events: Sequence[bytes], batch: range, receipt: Receipt) -> None:
        """Post one batch. One that is over the daemon's limits is split in two and sent again."""
        body, headers = b"\n".join(events[batch.start : batch.stop]), {"content-type": "application/x-ndjson"}
        response = self._client.post("/v1/events", content=body, headers=headers)
        if response.status_code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE and len(batch) > 1:
            for half in (batch[: len(batch) // 2], batch[len(batch) // 2 :]):
                self._post(events, half, receipt)
            return
        answer = response.raise_for_status().json()
        receipt.accepted += answer["accepted"]
        receipt.duplicates += answer["duplicates"]
        for key, listed in (("rejected", receipt.rejected), ("superseded", receipt.superseded)):
            listed += [
                Refusal(batch[each["index"]], each["id"], each["reason"]) for each in answer.get(key, ())
            ]


def _batches(events: Sequence[bytes]) -> Iterator[range]:
    first = size = 0
    for index, event in enumerate(events):
        if size and size + len(event) > _BATCH_BYTES:
            yield range(first, index)
            first, size = index, 0
        size += len(event) + 1
    yield range(first, len(events))
