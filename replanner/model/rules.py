"""The rules that a problem may use beyond capacities, berth windows, deadlines and vessels' arrivals."""

from enum import Enum


class Rule(Enum):
    """Each value completes the message "method X cannot plan for ..."."""

    BACKLOAD = "backload"
    READY_TIMES = "orders that are not yet ready to load"
    REQUIRED_TRIPS = "trips that must keep their vessel or orders"
    SURCHARGES = "surcharges, such as priority or the price of change"
    SAILING_PACE = "weather that slows work"
    HANDLING_PACE = "installations that close at night or in high waves"
    OWN_HANDLING_RATES = "installations with handling rates of their own"
    TURNAROUND = "turnaround time between a vessel's trips"
    TRIP_LIMITS = "limits on a vessel's number of trips"
    OUTAGES = "planned outages of vessels"
    ON_TIME_WHEN_HANDLED = "orders that are on time only once they are handled"
    ITINERARIES = "itineraries that are not fixed"
    OWN_STOPS = "windows with stops of their own"
    SPEEDS = "vessels with speeds of their own"
    VOYAGE_COSTS = "fuel or hire"
    END_OF_HIRE = "vessels whose hire ends"
    WAITING_WINDOWS = "windows that may wait"
    CALL_HOURS = "installations with call_hours"


VOYAGE_RULES = frozenset(
    {
        Rule.ITINERARIES,
        Rule.OWN_STOPS,
        Rule.SPEEDS,
        Rule.VOYAGE_COSTS,
        Rule.END_OF_HIRE,
        Rule.WAITING_WINDOWS,
        Rule.CALL_HOURS,
    }
)
"""With any of these, a plan decides how each trip is sailed, and not only by whom and with what."""
