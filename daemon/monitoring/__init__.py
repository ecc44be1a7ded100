"""The gauges: what the base, the plan and the process look like at each scrape."""
