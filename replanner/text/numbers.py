"""Formats numbers and durations for messages."""


def figure(value: float) -> str:
    """A number with at most two decimals, or two significant digits if it is below 0.01."""
    return f"{value:.2g}" if 0 < abs(value) < 0.01 else f"{value:,.2f}".rstrip("0").rstrip(".")


def duration(hours: float) -> str:
    """Whole hours from a day up, one decimal from an hour up, and two below that."""
    return f"{figure(round(hours) if hours >= 24 else round(hours, 1) if hours >= 1 else hours)} h"
