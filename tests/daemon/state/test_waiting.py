"""An event that waits for a name can be found, with the name that was probably meant."""

import pytest

from daemon.config import Settings
from daemon.state.waiting import waiting_list
from replanner.events.decoding import parse
from replanner.state.fold import State
from tests.daemon.base import at, event, opening, order, tables, vessel


def test_waiting_events_are_listed_oldest_first_until_their_name_is_seen(base):
    eta = event("vessel.eta", 2, vessel="Skandi Acu", eta=at(9))
    loading = event("berth.loading", 1, trip="t1", vessel="Bram Bravo")
    base.tell(*opening(), vessel("Skandi Açu"), eta, loading)
    listed = base.get("/v1/waiting").json()
    assert [each["event"]["id"] for each in listed["events"]] == [loading["id"], eta["id"]]
    assert [each["waits_for"] for each in listed["events"]] == [
        [
            {"kind": "vessel", "name": "Bram Bravo", "did_you_mean": None},
            {"kind": "trip", "name": "t1", "did_you_mean": "T1"},
        ],
        [{"kind": "vessel", "name": "Skandi Acu", "did_you_mean": "Skandi Açu"}],
    ]
    assert base.get("/v1/waiting?limit=1&offset=1").json() == {"count": 2, "events": listed["events"][1:]}
    base.tell(vessel("Skandi Acu"))
    assert base.get("/v1/waiting").json() == {"count": 1, "events": listed["events"][:1]}


@pytest.mark.parametrize(
    "slip", ["OP-004217", "po-004217", "PO-004217 ", "P0-004217", "004217", "PO-004217x"]
)
def test_a_slip_at_either_end_is_found_among_thousands(slip):
    settings = Settings(**tables())
    events = [*(order(f"PO-{number:06}") for number in range(5000)), event("order.cancelled", order=slip)]
    (waiting,) = waiting_list(State(parse(each, settings, None) for each in events), settings, 10, 0)[
        "events"
    ]
    assert waiting["waits_for"][0]["did_you_mean"] == "PO-004217"
