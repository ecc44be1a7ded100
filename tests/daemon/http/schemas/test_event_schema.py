"""The event schema and the decoder take the same events."""

import copy
import json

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
    event("order.delivered", order="A"),
    event("stock.reported", installation="P-51", product="diesel", level=20),
    event("vessel.registered", vessel="V1", capacity={"deck": 40}, eta=at(1)),
    event("vessel.eta", vessel="V1", eta=at(1)),
    event("vessel.unavailable", vessel="V1", until=at(9)),
    event("berth.scheduled", trip="T1", route="north", opens=at(5), hours=12, berth="2"),
    event("berth.cancelled", trip="T1"),
    event("berth.loading", trip="T1", vessel="V1", orders=["A"]),
    event("berth.departed", trip="T1", vessel="V1", orders=["A"]),
    event("plan.pinned", trip="T1", order="A", vessel=None),
    event("plan.unpinned", trip="T1", order=None, vessel="V1"),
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


def decodes(message):
    try:
        return bool(event_from(message, TOPICS))
    except InputError:
        return False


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
    assert fields == {kind: set(MODELS[kind].model_fields) for kind in TOPICS}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["type"])
def test_they_agree_on_every_small_change(sample):
    assert SCHEMA.is_valid(sample)
    assert SCHEMA.is_valid(as_json(event_from(sample, TOPICS)))
    verdicts = {
        json.dumps(variant): (SCHEMA.is_valid(variant), decodes(variant)) for variant in variants(sample)
    }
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
