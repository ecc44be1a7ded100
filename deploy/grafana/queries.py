"""Builds PromQL for the chosen base that is correct for any number of daemons."""

DAEMONS = 'job="psvplan", base="$base"'


def per_daemon(metric: str, where: str = "") -> str:
    """A series for each daemon."""
    return f"psvplan_{metric}{{{', '.join(filter(None, (DAEMONS, where)))}}}"


def of_leader(metric: str, by: str = "", where: str = "") -> str:
    """The leader's value. A standby's is NaN, which `max` ignores."""
    return f"max by ({by}) ({per_daemon(metric, where)})" if by else f"max({per_daemon(metric, where)})"


def rate(counter: str, by: str = "", where: str = "") -> str:
    """A counter's rate per second, summed over all daemons so that a takeover leaves no gap."""
    rates = f"rate({per_daemon(counter, where)}[$__rate_interval])"
    return f"sum by ({by}) ({rates})" if by else f"sum({rates})"


def per_minute(counter: str, by: str = "") -> str:
    return f"60 * {rate(counter, by)}"


def quantile(share: float, histogram: str) -> str:
    return f"histogram_quantile({share}, {rate(f'{histogram}_bucket', by='le')})"
