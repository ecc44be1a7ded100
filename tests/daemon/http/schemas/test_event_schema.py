"""The event schema and the decoder take the same events."""

import copy
import json
import re

import pytest
from jsonschema import Draft202012Validator

from daemon.http.documents import DOCUMENTS
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.world.dispatcher import as_event
from replanner.errors import InputError
from replanner.events import MODELS, TOPICS, as_json
from replanner.events.decoding import event_from
from replanner.tables.facts.from_problem import events_of
from replanner.tables.svpp.generator import generate
from tests.daemon.base import START, at, event, order
from tests.daemon.http.schemas.checking import FORMATS
from tests.digital_twin.watching import watched

SCHEMA = Draft202012Validator(DOCUMENTS["event"](), format_checker=FORMATS)
SAMPLES = [
    order("A", refuse_cost=4, delay_cost=2.5, ready=at(3), priority=1, backload=True)
    | {"source": "erp", "specversion": "1.0"},
    event("order.cancelled", order="A"),
    event("order.delivered", order="A", quantity=2, at=at(1), between=[at(0), at(24)]),
    event("order.returned", order="A"),
    event("stock.reported", installation="P-51", product="diesel", level=20),
    event(
        "vessel.registered",
        vessel="V1",
        capacity={"deck": 40},
        eta=at(1),
        mmsi=257000001,
        knots=12,
        min_knots=10,
        max_knots=14,
        sailing_fuel=13,
        working_fuel=4,
        waiting_fuel=3,
        hire_per_day=9000,
        hired_until=at(90),
    ),
    event("vessel.withdrawn", vessel="V1"),
    event("vessel.eta", vessel="V1", eta=at(1), installation="P-51"),
    event("vessel.arrived", vessel="V1", installation="P-51"),
    event("vessel.departed", vessel="V1", installation="P-51"),
    event("vessel.position", vessel="V1", latitude=60.5, longitude=-4, knots=11),
    event("vessel.unavailable", vessel="V1", until=at(9), **{"from": at(1)}),
    event("berth.closed", berth="2", until=at(9), **{"from": at(1)}),
    event(
        "berth.repeated",
        trip="T1",
        route="north",
        weekdays=["monday"],
        at="08:00",
        timezone="Europe/Oslo",
        hours=6,
        berth="2",
        stops=["P-51"],
        may_wait_hours=12,
        until="2027-06-01",
        **{"from": "2027-01-04", "except": ["2027-05-17"]},
    ),
    event(
        "installation.registered",
        installation="P-51",
        latitude=60.5,
        longitude=3,
        position=None,
        tanks={"diesel": {"capacity": 90, "reorder_point": 20, "use_per_day": 4}},
        offshore_hours_per_unit={"deck": 0.2},
        open_hours=[7, 19],
        timezone="Europe/Oslo",
        call_hours=0.5,
    ),
    event("installation.withdrawn", installation="P-51"),
    event("installation.closed", installation="P-51", until=at(9), **{"from": at(1)}),
    event("route.defined", route="north", stops=["P-51"], sail_hours=[4, 4.5]),
    event("route.withdrawn", route="north"),
    event("event.retracted", source="erp", id="e-1"),
    event(
        "berth.scheduled",
        trip="T1",
        route="north",
        opens=at(5),
        hours=12,
        berth="2",
        stops=["P-51"],
        may_wait_hours=12,
    ),
    event("berth.cancelled", trip="T1"),
    event("berth.loading", trip="T1", vessel="V1", orders=["A"], stops=["P-51"]),
    event("berth.departed", trip="T1", vessel="V1", orders=["A"], stops=["P-51"]),
    event("plan.pinned", trip="T1", order="A", vessel=None, stops=None),
    event("plan.pinned", trip="T1", order=None, vessel=None, stops=["P-51"]),
    event("plan.unpinned", trip="T1", order=None, vessel="V1", stops=None),
    event("weather.forecast", wave_height_m=[[at(0), 2.5]]),
]
TEXTS = [
    "",
    " ",
    "a\tb",
    "Å 1",
    "x" * 256,
    "x" * 257,
    "4",
    at(2),
    "2027-01-04T08:00:00",
    "2027-02-30T08:00:00Z",
]
NUMBERS = [-1, 0, 1.5, 2.0, 41, 9000, 1_000_001, 1e12, 2e12]
VALUES = [None, True, [], {}, *TEXTS, *NUMBERS]


BEYOND_A_SCHEMA = (
    "is not a time zone|must not (be before|exceed)|both latitude|either position|one more than|twice"
    "|is above"
)


def decodes(message):
    """As far as a schema can tell, which knows no time zones and compares no fields."""
    try:
        return bool(event_from(message, TOPICS))
    except InputError as error:
        return SCHEMA.is_valid(message) and bool(re.search(BEYOND_A_SCHEMA, str(error)))


def variants(value):
    """The value with one part of it replaced, removed or added."""
    yield from VALUES
    if isinstance(value, dict):
        yield from (value | {key: 1} for key in ("extra", " "))
    if isinstance(value, list):
        yield [*value, value[-1]]
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        without = copy.copy(value)
        del without[key]
        yield without
        for part in variants(value[key]):
            changed = copy.copy(value)
            changed[key] = part
            yield changed


def test_the_samples_have_every_field_of_every_type():
    fields = {sample["type"]: set(sample["data"]) for sample in SAMPLES}
    assert fields == {kind: {name.removesuffix("_") for name in MODELS[kind].model_fields} for kind in TOPICS}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["type"])
def test_they_agree_on_every_small_change(sample):
    assert SCHEMA.is_valid(sample)
    assert SCHEMA.is_valid(as_json(event_from(sample, TOPICS)))
    # The envelope is the same for every type.
    changed = (
        variants(sample)
        if sample is SAMPLES[0]
        else (sample | {"data": data} for data in variants(sample["data"]))
    )
    verdicts = {json.dumps(variant): (SCHEMA.is_valid(variant), decodes(variant)) for variant in changed}
    assert {text: verdict for text, verdict in verdicts.items() if verdict[0] != verdict[1]} == {}
    assert set(verdicts.values()) == {(True, True), (False, False)}


def test_the_events_of_the_twin_and_of_a_folder_of_tables_fit_the_schema():
    world, spy = watched(load_scenario(), Fleet("multiproduct", 33))
    world.advance(72)
    simulated = [as_event(report, START) for report in spy.reports[::5]]
    exported = list(map(as_json, events_of(generate(installations=5, vessels=2, products=2), START)))
    for message in simulated + exported:
        SCHEMA.validate(message)
    assert len({message["type"] for message in simulated}) > 5
