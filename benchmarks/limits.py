"""How long a daemon with the default limits takes to accept a burst, and to refuse what is beyond them."""

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import httpx
import tomli_w

from daemon.config import LimitSettings
from replanner.events import MAX_EVENT_BYTES
from tests.support.daemon_process import served

_LINES, _JSON = "application/x-ndjson", "application/json"
_TIME = "2027-01-04T00:00:00Z"
_CONFIGURATION = {
    "products": {"deck": {"port_hours_per_unit": 0.2, "offshore_hours_per_unit": 0.3}},
    "routes": {"north": {"stops": ["P-51"], "sail_hours": [8, 8]}},
    # No replan starts, so that the times are those of the intake alone.
    "planning": {"clock": "events", "method": "fifo", "debounce_seconds": 3600, "max_wait_seconds": 3600},
}


class Request(NamedTuple):
    name: str
    body: bytes
    media_type: str = _LINES


def _event(name: str, kind: str, **data: object) -> bytes:
    return json.dumps({"id": name, "type": kind, "time": _TIME, "data": data}).encode()


def _orders(prefix: str, count: int) -> list[bytes]:
    fields = {"installation": "P-51", "product": "deck", "quantity": 1, "due": _TIME}
    return [_event(f"{prefix}{n}", "order.placed", order=f"{prefix}{n}", **fields) for n in range(count)]


def _requests(limits: LimitSettings) -> Iterator[Request]:
    largest, burst = limits.body_mib << 20, limits.open_orders // 2
    yield Request(f"{burst:,} orders, as lines", b"\n".join(_orders("a", burst)))
    yield Request(f"{burst:,} more, as an array", b"[%b]" % b",".join(_orders("b", burst)), _JSON)
    yield Request("One order too many", _orders("c", 1)[0])
    yield Request("A cancellation, at that limit", _event("z", "order.cancelled", order="a0"))
    yield Request("A body too large", b" " * (largest + 1))
    yield Request("Too many lines", b"1\n" * (largest // 2))
    yield Request("Too many elements", b"[%b1]" % (b"1," * (largest // 2 - 2)), _JSON)
    yield Request("An event too large", b'"%b"' % (b"x" * (largest - 2)))
    yield Request("An event nested too deep", b"[" * MAX_EVENT_BYTES)
    yield Request("Nothing but brackets", b"[" * largest, _JSON)


def _summary(answer: httpx.Response) -> str:
    if not answer.is_success:
        return str(answer.status_code)
    return f"{answer.json()['accepted']:,} accepted, {len(answer.json()['rejected']):,} rejected"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trial", action="store_true", help="with far lower limits, to see that it runs")
    lowered = {"body_mib": 1, "batch_events": 2000, "open_orders": 2000} if parser.parse_args().trial else {}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "psvplan.toml").write_text(tomli_w.dumps(_CONFIGURATION | {"limits": lowered}))
        with served(Path(folder)) as daemon, httpx.Client(timeout=300, trust_env=False) as client:
            daemon.wait_until_ready()
            url = f"{daemon.url}/v1/events"
            print("| Request | MiB | Answer | Seconds |\n|---|---:|---|---:|")
            for name, body, media_type in _requests(LimitSettings(**lowered)):
                started = time.monotonic()
                answer = client.post(url, content=body, headers={"content-type": media_type})
                seconds = time.monotonic() - started
                print(
                    f"| {name} | {len(body) / 2**20:.1f} | {_summary(answer)} | {seconds:.2f} |", flush=True
                )


if __name__ == "__main__":
    main()
