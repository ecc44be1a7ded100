"""A table sent to the daemon changes what was edited in it, and nothing that events have said since."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.daemon.base import at, event, order
from tests.daemon.state.office import BRIEF_MEMORY, Office


def row(made):
    return {"where": f"row {next(iter(made['data'].values()))}", "type": made["type"], "data": made["data"]}


def table(*events, **data):
    rows = {"holds": ["orders"], "rows": list(map(row, events))}
    return {"id": "t", "type": "table.sent", "time": at(0), "data": rows | data}


def fleet(deck=40, eta=2):
    return event("vessel.registered", vessel="V1", capacity={"deck": deck}), event(
        "vessel.eta", vessel="V1", eta=at(eta)
    )


def window(opens=10, hours=14):
    return event("berth.scheduled", trip="T1", route="north", opens=at(opens), hours=hours)


@pytest.fixture(params=["events", "wall"])
def office(request, tmp_path):
    planning = {"clock": request.param, "max_ahead_hours": 1e6}
    with Office(f"sqlite:///{tmp_path}/store.db", planning=planning, limits={"open_orders": 3}) as office:
        yield office


def later(office, kind, **data):
    """An event dated after all that the daemon holds."""
    time = office.state.latest_time.replace(microsecond=999_999).isoformat()
    assert office.tell(event(kind, **data) | {"time": time}).accepted == 1


def last_eta(office):
    return [each for each in office.state.about("vessel", "V1") if each.type == "vessel.eta"][-1]


def test_a_repeat_changes_nothing_and_an_edit_only_its_row(office):
    assert office.tell(table(order("A"), order("B"))).accepted == 2
    assert office.tell(table(order("B"), order("A"))).accepted == 0
    assert office.tell(table(order("A", 5), order("B"))).accepted == 1
    assert {name: placed.data.quantity for name, placed in office.state.placed.items()} == {"A": 5, "B": 4}


def test_an_edit_can_be_taken_back_within_a_batch_and_across_a_restart(office):
    assert office.tell(table(order("A", 1)), table(order("A", 2)), table(order("A", 1))).accepted == 3
    office.restart()
    assert office.state.placed["A"].data.quantity == 1
    assert office.tell(table(order("A", 2))).accepted == 1
    assert office.state.placed["A"].data.quantity == 2


@pytest.mark.parametrize("ending", ["order.cancelled", "order.delivered"])
def test_an_order_that_has_ended_is_not_reopened_even_by_an_edit(office, ending):
    office.tell(table(order("A")))
    later(office, ending, order="A")
    assert office.tell(table(order("A")), table(order("A", 9))).accepted == 0
    assert office.state.ending("A").type == ending


def test_an_amendment_by_event_stands_until_the_row_is_edited(office):
    office.tell(table(order("A")))
    later(office, "order.placed", **order("A", 7)["data"])
    assert office.tell(table(order("A"))).accepted == 0
    office.tell(table(order("A", 8)))
    assert office.state.placed["A"].data.quantity == 8


def test_an_eta_is_reset_neither_by_a_repeat_nor_by_an_edit_of_capacity(office):
    office.tell(table(*fleet()))
    later(office, "vessel.eta", vessel="V1", eta=at(30))
    assert office.tell(table(*fleet()), table(*fleet(deck=50))).accepted == 1
    assert last_eta(office).source == "unknown"
    office.tell(table(*fleet(deck=50, eta=40)))
    assert last_eta(office).data.model_dump(mode="json")["eta"] == at(40)


def test_an_edit_of_terms_amends_and_an_empty_cell_takes_back_only_what_a_table_said(office):
    def vessel(**terms):
        return event("vessel.registered", vessel="V1", capacity={"deck": 40}, **terms)

    def terms():
        data = office.state.registered["V1"].data
        return data.knots, data.max_knots, data.hire_per_day

    assert (
        office.tell(table(vessel(knots=12)), table(vessel(knots=12)), table(vessel(knots=11))).accepted == 2
    )
    later(office, "vessel.registered", **vessel(knots=11, max_knots=13, hire_per_day=9)["data"])
    assert office.tell(table(vessel(knots=11))).accepted == 0
    assert (office.tell(table(vessel())).accepted, terms()) == (1, (None, 13, 9))
    assert (office.tell(table(vessel(knots=14))).accepted, terms()) == (1, (14, None, 9))


def test_an_edit_of_stops_a_wait_or_call_hours_is_an_amendment(office):
    def rows(call_hours=0.5, **own):
        scheduled = window()
        place = event("installation.registered", installation="P1", call_hours=call_hours)
        return table(scheduled | {"data": scheduled["data"] | own}, place)

    edits = rows(), rows(), rows(stops=["P1"]), rows(may_wait_hours=6), rows(0, may_wait_hours=6)
    assert [office.tell(each).accepted for each in edits] == [2, 0, 1, 1, 1]


def test_a_cancelled_window_returns_only_if_it_is_moved(office):
    office.tell(table(window()))
    later(office, "berth.cancelled", trip="T1")
    assert office.tell(table(window()), table(window(hours=9))).accepted == 0
    office.tell(table(window(opens=20)))
    assert office.state.about("trip", "T1")[-1].type == "berth.scheduled"


@pytest.mark.parametrize(
    ("rows", "data", "reason"),
    [
        ([order(name) for name in "BCD"], {}, "row D: data.order: 3 orders are open"),
        ([order("B", product="dekc")], {}, "row B: data.product: unknown product 'dekc'"),
        ([order("A", 6)], {}, "row A: repeats row A"),
        ([], {"routes": {"north": {"stops": ["P-51"], "sail_hours": [1]}}}, "sail_hours must have 2 entries"),
        ([], {"holds": ["cargo"]}, "data.holds.0"),
    ],
)
def test_one_fault_that_only_the_daemon_can_see_keeps_every_row_out(office, rows, data, reason):
    receipt = office.tell(table(order("A"), *rows, **data), order("Z"))
    assert reason in receipt.rejected[0].reason
    assert list(office.state.placed) == ["Z"]


@pytest.mark.parametrize("start", ["1975-01-01T00:00:00Z", "9999-01-01T00:00:00Z"])
def test_a_start_that_no_event_may_have_is_refused(tmp_path, start):
    with Office(f"sqlite:///{tmp_path}/store.db") as office:
        assert "time: must be in the years" in office.tell(table(order("A"), start=start)).rejected[0].reason


def test_a_row_left_in_the_sheet_does_not_reopen_an_order_that_memory_has_let_go(tmp_path):
    with Office(f"sqlite:///{tmp_path}/store.db", **BRIEF_MEMORY) as office:
        office.tell(table(order("A", due=at(30)), start=at(0)), event("order.delivered", 1, order="A"))
        for day in range(1, 12):
            office.tell(event("vessel.registered", 24 * day, vessel="V1", capacity={}))
            office.end_day()
            assert office.tell(table(order("A", due=at(30))), table(order("A", 9, due=at(30)))).accepted == 0
        assert "A" not in office.state.placed


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.dictionaries(st.sampled_from("AB"), st.integers(0, 2), min_size=1), min_size=1, max_size=8)
)
def test_whatever_was_sent_before_each_order_ends_as_its_last_row_says(tmp_path_factory, sheets):
    """A quantity of 0 stands for the status cancelled."""
    with Office(f"sqlite:///{tmp_path_factory.mktemp('base')}/store.db") as office:
        wanted = {}
        for sheet in sheets:
            rows = [
                order(n, units) if units else event("order.cancelled", order=n) for n, units in sheet.items()
            ]
            changed = sum(wanted.get(name, 0) != units for name, units in sheet.items())
            assert office.tell(table(*rows)).accepted == changed
            wanted |= sheet
        office.restart()
        state = office.state
        held = {name: each.data.quantity for name, each in state.placed.items() if not state.ending(name)}
        assert held == {name: units for name, units in wanted.items() if units}


def test_over_http_the_answer_tells_of_every_row_and_a_dry_run_stores_none(base):
    def post(message, **query):
        return base.post("/v1/tables", json=message, params=query)

    post(table(*map(order, "ABCD")))
    base.tell(event("order.cancelled", 1, order="C"), order("from elsewhere"))
    edited = table(order("A"), order("B", 5), order("C"), order("E"))
    assert (
        post(edited, dry_run=True).json()
        == post(edited).json()
        == {
            "new": 1,
            "amended": 1,
            "unchanged": 1,
            "events": 2,
            "gone": {"orders": ["D"]},
            "outdated": [{"where": "row C", "reason": "cancelled on 2027-01-04"}],
        }
    )
    refused = post(table(order("F"), order("G", -1), order("H", installation="P-15")))
    assert (refused.status_code, refused.json()["detail"].split("\n")[0]) == (422, "2 faults:")
    assert base.status()["events_stored"] == 8
