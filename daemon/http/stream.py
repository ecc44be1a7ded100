"""The plan stream, as server-sent events."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

from daemon.health import Health
from daemon.plans import Plans

HEARTBEAT_SECONDS = 2.0

# The server waits for open responses before it stops, so a stream must soon notice.
_GLANCE_SECONDS = 0.25


async def plan_stream(plans: Plans, health: Health) -> AsyncIterator[str]:
    """Nothing queues for a slow reader: when it is able to take a plan, it gets the newest."""
    news = asyncio.Event()
    sent, next_beat = None, 0.0
    with plans.listening(partial(asyncio.get_running_loop().call_soon_threadsafe, news.set)):
        yield "retry: 1000\n\n"
        while not health.stopping:
            news.clear()
            if time.monotonic() >= next_beat:
                next_beat = time.monotonic() + HEARTBEAT_SECONDS
                yield f"event: heartbeat\ndata: {json.dumps(health.status())}\n\n"
            if (plan := plans.latest) is not None and plan is not sent:
                sent, next_beat = plan, next_beat if sent is None else 0.0
                yield f"event: plan\nid: {plan.version}\ndata: {plan.text}\n\n"
                continue
            with suppress(TimeoutError):
                await asyncio.wait_for(news.wait(), _GLANCE_SECONDS)
