"""The plan stream, as server-sent events."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

from fastapi.responses import StreamingResponse

from daemon.monitoring.health import Health
from daemon.state import PublishedPlans

HEARTBEAT_SECONDS = 2.0

# The server waits for open responses before it stops, so a stream must soon notice.
_STOP_CHECK_SECONDS = 0.25


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


async def plan_stream(plans: PublishedPlans, health: Health) -> AsyncIterator[str]:
    """Yields each plan, and heartbeats. Nothing queues for a slow reader: it skips to the newest plan."""
    new_plan = asyncio.Event()
    sent, next_beat = None, 0.0
    with plans.listening(partial(asyncio.get_running_loop().call_soon_threadsafe, new_plan.set)):
        yield "retry: 1000\n\n"
        while not health.stopping:
            new_plan.clear()
            if time.monotonic() >= next_beat:
                next_beat = time.monotonic() + HEARTBEAT_SECONDS
                yield f"event: heartbeat\ndata: {json.dumps(health.status())}\n\n"
            if (plan := plans.latest) is not None and plan is not sent:
                sent, next_beat = plan, next_beat if sent is None else 0.0
                yield f"event: plan\nid: {plan.version}\ndata: {plan.text}\n\n"
                continue
            with suppress(TimeoutError):
                await asyncio.wait_for(new_plan.wait(), _STOP_CHECK_SECONDS)
