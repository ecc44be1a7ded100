"""Bad input is rejected with a reason that names the field; good input comes through unharmed."""

import base64
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replanner.errors import InputError
from replanner.events import TOPICS, encode
from replanner.events.decoding import MAX_EVENT_BYTES, decode, restore
from replanner.settings import Settings
from tests.replanner.events.damage import damaged, with_strange_field
from tests.replanner.rolling.desk import START, Desk, stamp

SETTINGS = Desk().settings
DATA = {
    "order.placed": {"order": "A", "installation": "P1", "product": "deck", "quantity": 4, "due": stamp(9)},
    "order.cancelled": {"order": "A"},
    "order.delivered": {"order": "Açu <b>"},
    "stock.reported": {"installation": "P1", "product": "diesel", "level": 3.5},
    "vessel.registered": {"vessel": "V", "capacity": {"deck": 80}},
    "vessel.eta": {"vessel": "V", "eta": stamp(1)},
    "vessel.unavailable": {"vessel": "V"},
    "berth.scheduled": {"trip": "T", "route": "north", "opens": stamp(3), "hours": 14},
    "berth.cancelled": {"trip": "T"},
    "berth.loading": {"trip": "T", "vessel": "V", "orders": ["A"]},
    "berth.departed": {"trip": "T", "vessel": "V"},
    "order.returned": {"order": "A"},
    "vessel.withdrawn": {"vessel": "V"},
    "vessel.arrived": {"vessel": "V", "installation": "P1"},
    "vessel.departed": {"vessel": "V", "installation": "P1"},
    "vessel.position": {"vessel": "V", "latitude": 60.5, "longitude": -3.25},
    "berth.repeated": {
        "trip": "T",
        "route": "north",
        "weekdays": ["monday"],
        "at": "08:00",
        "timezone": "UTC",
        "hours": 6,
        "except": ["2027-01-11"],
    },
    "berth.closed": {"berth": "2", "from": stamp(1), "until": stamp(2)},
    "installation.registered": {"installation": "P4", "latitude": 60.5, "longitude": 3.5},
    "installation.withdrawn": {"installation": "P1"},
    "installation.closed": {"installation": "P1", "from": stamp(1), "until": stamp(2)},
    "route.defined": {"route": "west", "stops": ["P1"], "sail_hours": [4, 4]},
    "route.withdrawn": {"route": "north"},
    "event.retracted": {"source": "erp", "id": "e0"},
    "plan.pinned": {"trip": "T", "order": "A"},
    "plan.unpinned": {"trip": "T", "vessel": "V"},
    "weather.forecast": {"wave_height_m": [[stamp(0), 2], [stamp(6), 4.7]]},
}


def message(kind="order.placed", envelope=None, **data):
    fields = {"id": "e1", "type": kind, "time": stamp(0), "data": DATA[kind] | data}
    return json.dumps(fields | (envelope or {})).encode()


@pytest.mark.parametrize("kind", TOPICS)
def test_every_type_is_read_and_written_back(kind):
    event = decode(message(kind), SETTINGS, START)
    written = json.loads(encode(event))
    assert written == json.loads(message(kind)) | {"specversion": "1.0", "source": "unknown"}
    assert restore(encode(event)) == event


def test_extension_attributes_offsets_nulls_and_a_byte_order_mark_are_accepted():
    extras = {"traceparent": "00-1", "datacontenttype": "application/json", "subject": None}
    raw = message(envelope=extras | {"time": "2027-01-03t21:00:00.000000001-03:00"}, ready=None)
    assert decode(b"\xef\xbb\xbf" + raw + b"\r\n", SETTINGS, START) == decode(message(), SETTINGS, START)


@pytest.mark.parametrize(
    ("raw", "reason"),
    [
        (b'{"id": ', "not valid JSON"),
        (b"", "not valid JSON"),
        (b"\xff\xfe{}", "not JSON in UTF-8"),
        (message().decode().encode("utf-16-le"), "as UTF-16 has"),
        (b'{"n": %b}' % (b"9" * 5000), "thousands of digits"),
        (message(envelope={"data_base64": "e30="}), "data_base64: .* not both"),
        (message(envelope={"data": None, "data_base64": "é"}), "data_base64: must be"),
        (message(envelope={"time": "1970-01-01T00:00:00Z"}), "time: must be in the years"),
        (message(due="2027-01-08T12:00:00+03:99"), "data.due: must be a time"),
        (b"[1]", "must be a JSON object"),
        (b"[" * 100_000, "nested more than"),
        (b" " * (MAX_EVENT_BYTES + 1), "too large"),
        (b'{"id": "a", "id": "b"}', "id: appears twice"),
        (message().replace(b'"id"', b'"id": "e0", "id"'), "id: appears twice"),
        (message().replace(b'"quantity"', b'"quantity": 9, "quantity"'), "quantity: appears twice"),
        (message("vessel.registered").replace(b'"deck"', b'"deck": 9, "deck"'), "deck: appears twice"),
        (b'{"\\ud800": 1, "\\ud800": 2}', "appears twice"),
        (b"{}", "id: is required; type: is required; time: is required; data: is required"),
        (message(envelope={"id": 17}), "id: must be a string"),
        (message(envelope={"id": " "}), "id: must not be blank"),
        (message(envelope={"type": "order.plced"}), "type: unknown .* 'order.placed'"),
        (message(envelope={"type": "berth.assumed"}), "type: unknown"),
        (message(envelope={"source": "psvplan"}), "source: "),
        (message(envelope={"specversion": "0.3"}), "specversion: "),
        (message(envelope={"data": []}), "data: must be an object"),
        (message(envelope={"time": "2027-01-04T08:00:00"}), "time: has no time zone"),
        (message(envelope={"time": 1799049600}), "time: must be a time"),
        (message(envelope={"time": "2031-01-04T08:00:00Z"}), "time: .* ahead of now"),
        (message(envelope={"time": "0001-01-01T00:00:00Z"}), "time: must be in the years"),
        (message("vessel.registered", knots=0), "data.knots: 0 knots is an impossible speed"),
        (message("vessel.registered", max_knots=120), "data.max_knots: 120 knots is an impossible speed"),
        (message("vessel.registered", min_knots=13, knots=12), "min_knots, 13, is above knots, 12"),
        (message("vessel.registered", min_knots=13, max_knots=9), "min_knots, 13, is above max_knots, 9"),
        (message("vessel.registered", sailing_fuel=12_960), "data.sailing_fuel: must be less than"),
        (message("berth.scheduled", stops=["P1", "P1"]), "data.stops: names an installation twice"),
        (message("berth.loading", stops=[]), "data.stops: "),
        (message("plan.pinned", stops=["P1"]), "only one of them"),
        (message(order=True), "data.order: must be a string"),
        (message(order="a\x00b"), "data.order: .* control"),
        (message(order="\ud800"), "data.order: "),
        (message(order="a" * 257), "data.order: "),
        (message(quantity=-1), "data.quantity: "),
        (message(quantity=float("nan")), "data.quantity: must be a finite number"),
        (message(quantity=float("inf")), "data.quantity: "),
        (message(quantity=10**400), "data.quantity: "),
        (message(quantity=True), "data.quantity: must be a number"),
        (message(quantity="4"), "data.quantity: must be a number"),
        (message(due="2027-01-08"), "data.due: must be a time"),
        (message(due="2027-02-30T00:00:00Z"), "data.due: is not a real time"),
        (message(due="9999-12-31T23:00:00-05:00"), "data.due: is not a real time"),
        (message(backload=3), "data.backload: must be true or false"),
        (message(priority="high"), "data.priority: must be a whole number"),
        (message(prioirty=1), "data.prioirty: is not a field"),
        (message(product="milk"), "data.product: unknown product 'milk'"),
        (message("route.defined", sail_hours=[4]), "sail_hours must have 2 entries"),
        (message("route.defined", sail_hours=["4", 4]), "data.sail_hours.0: must be a number"),
        (message("order.delivered", at=stamp(1)), "data.at: must not be after the event's time"),
        (message("berth.closed", until=stamp(0)), "until must not be before from"),
        (message("berth.repeated", timezone="Oslo"), "data.timezone: 'Oslo' is not a time zone"),
        (message("installation.registered", longitude=None), "both latitude and longitude"),
        (message("installation.registered", offshore_hours_per_unit={"dek": 1}), "did you mean 'deck'"),
        (message("berth.loading", orders="A"), "data.orders: must be a list"),
        (message("berth.loading", orders=["A", 2]), "data.orders.1: must be a string"),
        (message("vessel.registered", capacity={"milk": 1}), "data.capacity: unknown product 'milk'"),
        (message("vessel.registered", capacity={"deck": -1}), "data.capacity.deck: "),
        (message("plan.pinned", vessel="V"), "data: must have either order or vessel"),
        (message("weather.forecast", wave_height_m=[[stamp(0), 1], [stamp(0), 2]]), "two heights"),
        (message("weather.forecast", wave_height_m=[[stamp(0), 99]]), "data.wave_height_m.0.1: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_reason_names_the_field(raw, reason):
    with pytest.raises(InputError, match=reason) as caught:
        decode(raw, SETTINGS, START)
    assert str(caught.value).isprintable()


def test_data_may_come_in_base64():
    packed = {
        "data": None,
        "data_base64": base64.b64encode(json.dumps(DATA["order.placed"]).encode()).decode(),
    }
    assert decode(message(envelope=packed), SETTINGS, START) == decode(message(), SETTINGS, START)


def test_brackets_in_a_name_are_not_nesting():
    assert decode(message(order='"[' * 40), SETTINGS, START).order == '"[' * 40


_TEXT = st.text(st.characters(), max_size=8) | st.sampled_from(["\ud800", stamp(1), "0001-01-01T00:00:00Z"])
_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | _TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_TEXT, inner, max_size=3),
    max_leaves=5,
)


@given(st.sampled_from(list(DATA)), _VALUES, _TEXT)
def test_any_value_in_any_field_is_rejected_or_can_be_stored(kind, value, extra):
    altered = [message(kind, **{field: value}) for field in (*DATA[kind], "x" + extra)]
    for raw in altered + [message(kind, {field: value}) for field in ("id", "time", "source", "data")]:
        with suppress(InputError):
            event = decode(raw, SETTINGS, None)
            assert restore(encode(event).encode().decode()) == event


def _harmed(kind):
    return damaged(message(kind)) | with_strange_field(json.loads(message(kind)))


@settings(max_examples=600)
@given(st.one_of(map(_harmed, DATA)))
def test_damaged_bytes_get_a_short_plain_reason_or_can_be_stored(raw):
    try:
        event = decode(raw, SETTINGS, None)
    except InputError as error:
        reason = str(error)
    else:
        reason = ""
        assert restore(encode(event).encode().decode()) == event
        assert "\0" not in event.id + event.source + event.key
    assert reason.isprintable()
    assert len(reason) < 1000


def test_a_name_that_only_looks_like_a_known_one_is_told_apart():
    base = Settings(products={"água": SETTINGS.products["deck"]}, routes=SETTINGS.routes)
    assert decode(message(product="\u00e1gua"), base, START).data.product == "água"
    with pytest.raises(InputError, match=r"data\.product: .* accents as separate characters"):
        decode(message(product="a\u0301gua"), base, START)
