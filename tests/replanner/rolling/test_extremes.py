"""Whatever the decoder accepts can be planned: no date or amount at the edge of its range stops a replan."""

import json
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from replanner.errors import InputError
from replanner.events.decoding import parse
from tests.replanner.rolling.desk import TANK, Desk, fifo, stamp

FAR = ["0001-01-01T00:00:00Z", "1627-01-04T00:00:00Z", "2227-01-04T00:00:00Z", "9999-12-31T23:59:59.999999Z"]
TIME = st.sampled_from([*FAR, stamp(-5), stamp(3), stamp(30)])
AMOUNT = st.sampled_from([0, -0.0, 5e-324, 1e-9, 3, 1e12])
ORDER, VESSEL, TRIP = (st.sampled_from(names) for names in (["A", "B"], ["V1", "V2"], ["T1", "T2"]))
PRODUCT = st.sampled_from(["deck", "diesel"])
SITE = st.just("P1")
fields = st.fixed_dictionaries
DATA = {
    "order.placed": fields(
        {"order": ORDER, "installation": SITE, "product": PRODUCT, "quantity": AMOUNT, "due": TIME},
        optional={
            "ready": TIME,
            "refuse_cost": AMOUNT,
            "delay_cost": AMOUNT,
            "priority": st.sampled_from([0, 1_000_000]),
            "backload": st.booleans(),
        },
    ),
    "order.delivered": fields({"order": ORDER}),
    "stock.reported": fields({"installation": SITE, "product": st.just("diesel"), "level": AMOUNT}),
    "vessel.registered": fields(
        {"vessel": VESSEL, "capacity": st.dictionaries(PRODUCT, AMOUNT)}, optional={"eta": TIME}
    ),
    "vessel.eta": fields({"vessel": VESSEL, "eta": TIME}),
    "vessel.unavailable": fields({"vessel": VESSEL, "until": TIME}),
    "berth.scheduled": fields(
        {"trip": TRIP, "route": st.just("north"), "opens": TIME, "hours": st.sampled_from([0, 1e-9, 6, 8760])}
    ),
    "berth.loading": fields(
        {"trip": TRIP, "vessel": VESSEL}, optional={"orders": st.lists(ORDER, max_size=3)}
    ),
    "berth.departed": fields(
        {"trip": TRIP, "vessel": VESSEL}, optional={"orders": st.lists(ORDER, max_size=3)}
    ),
    "plan.pinned": fields({"trip": TRIP, "order": ORDER}),
    "weather.forecast": fields(
        {"wave_height_m": st.lists(st.tuples(TIME, st.sampled_from([0, 3, 40])), max_size=3)}
    ),
}
EVENT = st.one_of(
    fields({"type": st.just(kind), "time": st.sampled_from(["1990-01-01T00:00:00Z", stamp(1)]), "data": data})
    for kind, data in DATA.items()
)
DAYLIGHT_ONLY = {"P1": {"tanks": {"diesel": TANK}, "open_hours": [7, 19], "timezone": "America/Sao_Paulo"}}


@settings(max_examples=150)
@given(st.lists(EVENT, min_size=1, max_size=8))
def test_a_plan_follows_as_time_passes(events):
    desk = Desk(fifo, DAYLIGHT_ONLY)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.order("A")
    desk.plan()
    for number, event in enumerate(events):
        with suppress(InputError):
            desk.policy.apply(parse(event | {"id": f"x{number}"}, desk.settings, None))
    for hour in (1, 12, 40, 24 * 45):
        desk.plan(hour)
        assert json.loads(json.dumps(desk.document, allow_nan=False))["as_of"] == stamp(hour)
        json.dumps([desk.status(name) for name in "AB"], allow_nan=False)
