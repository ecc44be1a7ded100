"""Asks a running Prometheus."""

import math

import httpx


def values(url, query):
    """Those that are numbers. None at all while Prometheus starts."""
    try:
        answer = httpx.get(f"{url}/api/v1/query", params={"query": query}, timeout=60, trust_env=False)
    except httpx.ConnectError:
        return []
    if answer.status_code == 503:
        return []
    found = (float(series["value"][1]) for series in answer.raise_for_status().json()["data"]["result"])
    return [value for value in found if math.isfinite(value)]
