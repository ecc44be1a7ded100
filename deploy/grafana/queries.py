"""PromQL for the chosen base, right however many daemons run for it."""

DAEMONS = 'job="psvplan", base="$base"'


def each(metric: str, where: str = "") -> str:
    """A series for each daemon."""
    return f"psvplan_{metric}{{{', '.join(filter(None, (DAEMONS, where)))}}}"


def leaders(metric: str, by: str = "", where: str = "") -> str:
    """The leader's figure. A standby's is NaN, which `max` passes over."""
    return f"max by ({by}) ({each(metric, where)})" if by else f"max({each(metric, where)})"


def rate(counter: str, by: str = "", where: str = "") -> str:
    """Per second, over all daemons, so that a takeover leaves no break."""
    rates = f"rate({each(counter, where)}[$__rate_interval])"
    return f"sum by ({by}) ({rates})" if by else f"sum({rates})"


def per_minute(counter: str, by: str = "") -> str:
    return f"60 * {rate(counter, by)}"


def quantile(share: float, histogram: str) -> str:
    return f"histogram_quantile({share}, {rate(f'{histogram}_bucket', by='le')})"
