"""What the daemon answers to unknown names, to retractions, and to events that are outranked."""

import pytest

from daemon.state.waiting import waiting_list
from replanner.state import MOST_VERSIONS
from tests.daemon.base import START, at, event, manifests, opening, order, window
from tests.daemon.harness import daemon_in
from tests.daemon.state.office import Office
from tests.replanner.rolling.desk import moment

WEST = {"route": "west", "stops": ["P-60"], "sail_hours": [4, 4]}


@pytest.fixture
def office(tmp_path):
    with Office(f"sqlite:///{tmp_path}/psvplan.db") as office:
        office.tell(*opening())
        yield office


def misspelt():
    return [
        order("C", installation="P51"),
        window("T2", 40) | {"data": window("T2", 40)["data"] | {"route": "nort"}},
    ]


def test_unknown_names_are_rejected_until_the_network_has_come_from_outside_and_then_wait(office):
    stock = event("stock.reported", installation="P-51", product="deck", level=1)
    assert [refusal.reason for refusal in office.tell(*misspelt(), stock).rejected] == [
        "data.installation: unknown installation 'P51' (did you mean 'P-51'?)",
        "data.route: unknown route 'nort' (did you mean 'north'?)",
        "data.product: the configuration has no tank installations.P-51.tanks.deck",
    ]
    office.tell(event("route.defined", **WEST))
    office.restart()
    assert office.tell(*misspelt()).accepted == 2
    waiting = waiting_list(office.state, office.settings, 9, 0)["events"]
    assert [list(each["waits_for"][0].values()) for each in waiting] == [
        ["installation", "P51", "P-51"],
        ["route", "nort", "north"],
    ]


def test_a_batch_may_name_a_route_before_it_defines_it(office):
    trip = event("berth.scheduled", trip="W1", route="west", opens=at(50), hours=4)
    assert office.tell(order("C", installation="P-60"), trip, event("route.defined", **WEST)).accepted == 3
    assert manifests(office.plan())["W1"] == ("V1", {"C"})


def test_an_order_s_history_has_the_retraction(office):
    office.tell(event("event.retracted", 2, source="unknown", id="slip"))
    receipt = office.tell(event("order.cancelled", 1, order="A") | {"id": "slip"})
    assert [(each.id, each.reason) for each in receipt.superseded] == [("slip", "it has been retracted")]
    office.restart()
    answer = office.queries.order("A")
    assert answer["status"] == "unplanned"
    assert [entry["type"] for entry in answer["history"]] == [
        "order.placed",
        "order.cancelled",
        "event.retracted",
    ]


def test_an_event_that_has_left_memory_cannot_be_retracted(office):
    office.tell(*(amendments := [order("A", quantity) for quantity in range(MOST_VERSIONS)]))
    (refusal,) = office.tell(event("event.retracted", source="unknown", id=amendments[0]["id"])).rejected
    assert "has left memory" in refusal.reason


def test_a_daemon_keeps_its_voyages_through_a_clock_jump_and_a_new_configuration(tmp_path):
    now = [START]
    with daemon_in(tmp_path, clock=lambda _: now[0]) as base:
        base.plan_after(*opening())
        now[0] = moment(72)
        assert manifests(base.plan_after(event("vessel.eta", vessel="V1", eta=at(0)))) == {}
        now[0] = moment(1)
        ahead = event("plan.unpinned", 1.01, trip="T1", order="A")
        assert manifests(base.plan_after(ahead)) == {"T1": ("V1", {"A", "B"})}
        (note,) = base.tell(event("plan.pinned", 1, trip="T1", order="A"))["superseded"]
        assert ahead["id"] in note["reason"]
        now[0] = moment(14)
        before = base.plan_after(event("vessel.eta", 14, vessel="V1", installation="P-51", eta=at(21)))
        assert before["risk"]["on_time_chance"] == {"A": 1, "B": 1}
    with daemon_in(
        tmp_path, clock=lambda _: now[0], routes={"north": {"stops": ["P-53"], "sail_hours": [1, 1]}}
    ) as base:
        assert base.plan_where(lambda plan: plan["version"] > before["version"])["trips"] == before["trips"]
        assert base.get("/v1/base").json()["routes"]["north"]["stops"] == ["P-53"]
        base.tell(event("installation.registered", 14, installation="P-53", latitude=60, longitude=3))
        plain, whole = (base.get("/v1/base", params={"positions": asked}).json() for asked in (False, True))
        assert (list(plain), "position" in plain["installations"]["P-53"]) == (
            ["products", "installations", "routes", "tables"],
            False,
        )
        assert whole["installations"]["P-53"]["position"] == [60, 3]
        assert whole["planning"]["itineraries"] == "fixed"
        assert "call_hours" not in plain["installations"]["P-53"]
        # The costs are the defaults, which a client must not take to be stated.
        assert [each["products"]["deck"].get("refuse_cost") for each in (plain, whole)] == [4, None]
