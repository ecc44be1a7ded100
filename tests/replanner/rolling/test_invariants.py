"""What holds whatever is reported, in whatever order."""

import json
import random
from collections import Counter
from typing import get_args

import pytest

from replanner.events import Weekday, encode
from replanner.events.decoding import restore
from replanner.reports.live.document import daemon_document
from replanner.rolling.planner_events import own_events
from replanner.rolling.replan import prepare_round
from replanner.state import forget_history
from replanner.state.fold import State
from tests.replanner.rolling.desk import Desk, fifo, moment, stamp
from tests.support.verifier.voyages import vessels_in_two_places

NIGHTS = {
    "P1": {"position": [61, 5]},
    "P2": {"open_hours": [7, 19], "position": [61.2, 5]},
    "P3": {"position": [60.5, 5]},
}


def tell_anything(desk, rng):
    """Names drift with time, so that old ones are finished with. Events may be dated a little in the past."""
    era = int(desk.now // 12)
    order, trip = f"O{era * 3 + rng.randrange(9)}", f"T{era + rng.randrange(4)}"
    vessel, soon = f"V{rng.randrange(3)}", desk.now + rng.choice([0, 1, 3, 5, 8, 12, 20, 40])
    loaded = {"trip": trip, "vessel": vessel} | rng.choice([{}, {"orders": [order]}])
    pin = {"trip": trip} | rng.choice([{"order": order}, {"order": order}, {"vessel": vessel}])
    placed = {
        "order": order,
        "installation": rng.choice(["P1", "P2", "P3"]),
        "product": "deck",
        "quantity": rng.choice([0, 1, 3, 6, 11]),
        "due": soon + rng.choice([-9, 12, 30]),
    } | rng.choice([{}, {}, {"priority": rng.randrange(3)}, {"ready": soon}, {"backload": True}])
    window = {
        "trip": trip,
        "route": rng.choice(["north", "south"]),
        "opens": soon,
        "hours": rng.choice([1, 6]),
        "berth": "1",
    }
    weights, options = zip(
        (30, ("order.placed", placed)),
        (4, (rng.choice(["order.cancelled", "order.delivered"]), {"order": order})),
        (2, ("stock.reported", {"installation": "P1", "product": "diesel", "level": rng.randrange(60)})),
        (
            5,
            (
                "vessel.registered",
                {"vessel": vessel, "capacity": {"deck": rng.choice([5, 12]), "diesel": 80}},
            ),
        ),
        (4, ("vessel.eta", {"vessel": vessel, "eta": soon})),
        (1, ("vessel.unavailable", {"vessel": vessel} | rng.choice([{}, {"until": soon}]))),
        (12, ("berth.scheduled", window)),
        (1, ("berth.cancelled", {"trip": trip})),
        (1, (rng.choice(["berth.loading", "berth.departed"]), loaded)),
        (6, (rng.choice(["plan.pinned", "plan.pinned", "plan.unpinned"]), pin)),
        (1, ("weather.forecast", {"wave_height_m": [[stamp(soon), rng.choice([1, 4, 6])]]})),
        *at_sea_or_ashore(desk, rng, vessel, order, soon),
        strict=True,
    )
    kind, data = rng.choices(options, weights)[0]
    desk.tell(kind, desk.now - rng.choice([0, 0, 0, 2]), **data)


def at_sea_or_ashore(desk, rng, vessel, order, soon):
    """Reports from sea, corrections and edits of the network, with no regard for what can be true."""
    stop, later = rng.choice(["P1", "P2", "P3"]), soon + rng.choice([1, 5, 30])
    call, period = {"vessel": vessel, "installation": stop}, {"from_": soon - 2, "until": later}
    position = {"vessel": vessel, "latitude": rng.choice([60, 60.5, 61, 61.2]), "longitude": 5}
    stops = rng.sample(["P1", "P2", "P3"], rng.randint(1, 3))
    route = {"route": rng.choice(["north", "south"]), "stops": stops, "sail_hours": [4] * (len(stops) + 1)}
    series = {"trip": "R", "route": "south", "local_at": "08:00", "timezone": "UTC", "hours": 6}
    wrong = rng.choice(desk.log[-30:] or [None])
    return [
        (4, (rng.choice(["vessel.arrived", "vessel.departed"]), call)),
        (1, ("vessel.eta", call | {"eta": soon})),
        (4, ("vessel.position", position | rng.choice([{}, {"knots": 0}, {"knots": 11}]))),
        (0.5, ("vessel.unavailable", {"vessel": vessel} | period)),
        (0.2, ("vessel.withdrawn", {"vessel": vessel})),
        (1, ("order.delivered", {"order": order, "quantity": rng.randrange(4)})),
        (0.5, ("order.returned", {"order": order})),
        (0.7, ("route.defined", route)),
        (0.2, ("route.withdrawn", {"route": route["route"]})),
        (0.5, ("installation.closed", {"installation": stop} | period)),
        (0.3, ("berth.closed", {"berth": "1"} | period)),
        (0.3, ("berth.repeated", series | {"weekdays": rng.sample(get_args(Weekday), 3)})),
        (2 if wrong else 0, ("event.retracted", wrong and {"source": wrong.source, "id": wrong.id})),
    ]


def eventful(seed, replans=25, **planning):
    rng = random.Random(seed)
    desk = Desk(fifo, NIGHTS, turnaround_hours=rng.choice([0, 2]), **planning)
    for _ in range(replans):
        desk.now += rng.choice([0, 1, 2, 5, 9])
        for _ in range(rng.randrange(12)):
            tell_anything(desk, rng)
        desk.plan()
        yield desk


NOT_IN_EVENTS = dict.fromkeys(("revision", "latest_time", "forgotten_before"))


def out_of_order(document):
    for trip in (trip for trip in document["trips"] if trip["vessel"]):
        calls = (stop[key] for stop in trip["stops"] for key in ("arrives", "leaves"))
        times = list(filter(None, [trip["departs"], *calls, trip["returns"]]))
        if times != sorted(times):
            yield trip


def document_from(state, desk):
    prepared = prepare_round(state, desk.settings, desk.policy.published, moment(desk.now))
    return daemon_document(prepared, prepared.fallback, events_applied=0)


@pytest.mark.parametrize("seed", [*range(15), 192, 213])
def test_any_arrival_order_with_any_repeats_gives_the_same_state_and_plan(seed):
    *_, desk = eventful(seed)
    rng, state = random.Random(seed), desk.policy.state
    events = [restore(encode(event)) for event in desk.log + rng.choices(desk.log, k=40)]
    rng.shuffle(events)
    for again in (State(events), State(state.events())):
        assert vars(again) | NOT_IN_EVENTS == vars(state) | NOT_IN_EVENTS
        assert document_from(again, desk) == document_from(state, desk)
    assert State(events).latest_time == state.latest_time


@pytest.mark.parametrize("seed", range(25))
def test_no_order_is_lost_or_on_two_trips_and_pins_that_hold_are_obeyed(seed):
    for desk in eventful(seed):
        document, state = json.loads(json.dumps(desk.document, allow_nan=False)), desk.policy.state
        listed = Counter(order for trip in document["trips"] for order in trip["orders"])
        listed.update(entry["order"] for entry in document["unplanned"])
        assert listed == dict.fromkeys(document["orders"], 1)
        for order in list(state.placed.keys() - listed.keys())[:2]:
            assert desk.status(order)["status"] in ("delivered", "cancelled")
        for pin in (pin for pin in document["pins"] if pin["holds"]):
            trip = desk.entry(pin["trip"])
            assert pin["order"] in trip["orders"] or pin["vessel"] == trip["vessel"] is not None
        assert [*vessels_in_two_places(document), *out_of_order(document)] == []
        assert own_events(state, desk.settings, desk.policy.published, moment(desk.now)) == []


@pytest.mark.parametrize("seed", [*range(12), 15, 18, 23, 25, 32, 42, 54, 192, 452])
def test_forgetting_history_alters_no_plan(seed):
    *_, desk = eventful(seed, replans=50)
    settings = Desk(fifo, NIGHTS, history_days=1).settings
    pruned = desk.policy.state.copy()
    forget_history(pruned, settings, moment(desk.now))
    assert len(pruned.events()) < len(desk.policy.state.events())
    assert own_events(pruned, desk.settings, desk.policy.published, moment(desk.now)) == []
    whole, less = (document_from(state, desk) for state in (desk.policy.state, pruned))
    for document in (whole, less):
        del document["waiting_events"]
        document["pins"] = [pin for pin in document["pins"] if pin["holds"]]
    assert less == whole


def test_state_stays_flat_as_the_months_go_by():
    desk, sizes = Desk(fifo, history_days=7), []
    for vessel in ("V1", "V2"):
        desk.vessel(vessel)
    for day in range(200):
        desk.now = 24 * day
        desk.trip(f"T{day}", desk.now + 10)
        desk.order(f"O{day}", due=desk.now + 50)
        desk.tell("order.delivered", order=f"never placed {day}")
        desk.tell("plan.pinned", trip=f"T{day}", order=f"O{day}")
        desk.tell("vessel.eta", vessel="V1", eta=desk.now + 7)
        desk.plan()
        sizes.append(len(desk.policy.state.events()))
    assert max(sizes[100:]) <= max(sizes[:30])
    assert desk.document["unplanned"] == []


def test_a_copy_is_untouched_by_later_events():
    *_, desk = eventful(1)
    copy, document = desk.policy.state.copy(), document_from(desk.policy.state, desk)
    rng = random.Random(0)
    for _ in range(100):
        tell_anything(desk, rng)
    assert document_from(copy, desk) == document
