from tests.daemon.base import at, event, order, vessel

FAR_OFF = ("9999-12-31T23:59:59Z", "2227-01-04T00:00:00Z", "1627-01-04T00:00:00Z", "0001-01-01T00:00:00Z")


def with_date(far, mark):
    """An event for each field that holds a date."""
    return [
        order(f"due{mark}", 0.1, due=far),
        order(f"ready{mark}", 0.1, ready=far),
        event("vessel.registered", vessel=f"eta{mark}", capacity={"deck": 40}, eta=far),
        vessel(f"until{mark}"),
        event("vessel.unavailable", vessel=f"until{mark}", until=far),
        event("berth.scheduled", trip=f"opens{mark}", route="north", opens=far, hours=14),
        event("berth.scheduled", trip=f"loading{mark}", route="north", opens=far, hours=14),
        vessel(f"loading{mark}"),
        order(f"aboard{mark}", 0.1, due=far),
        event("berth.loading", trip=f"loading{mark}", vessel=f"loading{mark}", orders=[f"aboard{mark}"]),
        event("weather.forecast", wave_height_m=[[far, 2.0], [at(1), 1.0]]),
    ]
