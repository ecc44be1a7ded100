"""Writes what an AIS receiver would. Places are in miles north of the port, and times in minutes."""

from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor

from pyais import encode_dict

from daemon.ais.fleet import Fleet
from daemon.ais.pipeline import Pipeline
from daemon.ais.sources import Source
from daemon.ais.tracks import Thinning

START = datetime(2027, 1, 4, tzinfo=UTC)
MMSI = 257000001


def north(miles):
    return [60 + miles / 60.04, 4.0]


def base_with(**installations):
    return {
        "vessels": {"V1": {"mmsi": MMSI}},
        "ports": {"Port": {"position": north(0)}},
        "installations": {name: {"position": north(miles)} for name, miles in installations.items()},
        "routes": {},
    }


def checked(body):
    return f"{body}*{reduce(xor, body.encode()):02X}"


def sentence(miles=10, knots=12, **fields):
    latitude, longitude = north(miles)
    message = {"type": 1, "mmsi": MMSI, "lat": latitude, "lon": longitude, "speed": knots} | fields
    return "!" + checked("AIVDM" + encode_dict(message)[0][6:-3])


def tagged(minute, text, start=START):
    return f"\\{checked(f's:base,c:{(start + timedelta(minutes=minute)).timestamp():.0f}')}\\{text}"


def voyage(*legs, start=START, **fields):
    """A report each minute. A leg is its minutes and its knots northwards, after the miles to start at."""
    miles, *legs = legs
    lines = []
    for minutes, knots in legs:
        for _ in range(minutes):
            lines.append(tagged(len(lines), sentence(miles, abs(knots), **fields), start))
            miles += knots / 60
    return lines


class Run:
    def __init__(self, lines, fleet=None, is_file=True, clock=lambda: START, **installations):
        fixed, self.said = Fleet.of(base_with(**installations)), []
        source = Source("log", (line.encode("latin-1") for line in lines), is_file)
        pipeline = Pipeline(source, fleet or (lambda: fixed), Thinning(15, 60), clock, self.said.append)
        self.events = [*pipeline.events(), *pipeline.last_events()]
        self.faults = dict(pipeline.tally.faults)
        self.positions = [minute_of(event) for event in self.events if event["type"] == "vessel.position"]
        self.calls = [
            (event["type"].removeprefix("vessel."), event["data"].get("installation"), minute_of(event))
            for event in self.events
            if event["type"] != "vessel.position"
        ]


def minute_of(event):
    return round((datetime.fromisoformat(event["time"]) - START) / timedelta(minutes=1))
