"""A replay keeps what the world asked for, and decides the rest anew."""

from datetime import timedelta

import pytest
from sqlalchemy import update

from daemon.replay.recording import read_recording
from daemon.replay.runs import ReplayOptions, as_recorded, replayed
from daemon.replay.variants import variants
from daemon.store import schema
from replanner.errors import InputError
from tests.daemon.base import START, at, event, order, vessel, window
from tests.daemon.state.office import BRIEF_MEMORY, Office, fleet


@pytest.fixture
def office(tmp_path):
    with Office(f"sqlite:///{tmp_path}/psvplan.db") as office:
        yield office


def moment(hour):
    return None if hour is None else START + timedelta(hours=hour)


def outcomes(office, *assignments, start=None, end=None):
    """As recorded, as configured, and then with each of the assignments."""
    recording = read_recording(office.settings, moment(start), moment(end))
    compared = variants(office.settings, assignments, []).values()
    runs = [replayed(recording, each, ReplayOptions(3, 100, 0), lambda: None) for each in compared]
    return [as_recorded(recording, office.settings), *runs]


def test_a_history_that_went_as_planned_replays_as_it_was_recorded(office):
    office.tell(*fleet())
    office.work(range(6))
    recorded, configured = outcomes(office)
    assert (recorded["trips_sailed"], recorded["orders_due"]) == (5, 8)
    assert {key: configured[key] for key in recorded if "service" not in key}.items() <= recorded.items()
    assert configured["service_level"] == 1


def test_recorded_loadings_and_deliveries_do_not_bind_a_replay(office):
    office.tell(
        vessel("V1"), window("T1", 10), window("T2", 60), order("A", due=at(40)), order("B", due=at(40))
    )
    office.tell(event("berth.loading", 10, trip="T1", vessel="V1", orders=["A"]))
    office.tell(event("order.delivered", 20, order="A"), event("vessel.eta", 21, vessel="V1", eta=at(500)))
    recorded, configured, slow = outcomes(office, "routes.north.sail_hours=[40, 1, 1]", end=100)
    assert [each["service_level"] for each in (recorded, configured, slow)] == [0.5, 1, 0]
    assert [each["orders_shipped"] for each in (recorded, configured)] == [1, 2]


def test_what_the_daemon_assumed_does_not_bind_a_replay_either(office):
    office.tell(*fleet())
    office.work(range(5))
    _, configured, slow = outcomes(office, "routes.north.sail_hours=[50, 1, 50]")
    assert (configured["trips_sailed"], slow["trips_sailed"]) == (4, 2)


def test_an_order_that_was_delivered_by_no_trip_leaves_the_backlog(office):
    office.tell(vessel("V1"), window("T1", 10), order("by air"), order("by sea"))
    office.tell(event("order.delivered", 5, order="by air"))
    _, configured = outcomes(office, end=100)
    assert (configured["orders_shipped"], configured["service_level"]) == (1, 1)


@pytest.mark.parametrize(("until", "trips"), [(14, 2), (70, 1)])
def test_an_outage_neither_cuts_a_replayed_voyage_short_nor_is_lost_in_it(office, until, trips):
    office.tell(vessel("V1"), window("T1", 10), order("A"), window("too soon", 16), window("T2", 40))
    office.tell(event("vessel.unavailable", 13, vessel="V1", until=at(until)), order("B", hour=13))
    _, configured = outcomes(office, end=100)
    assert (configured["trips_sailed"], configured["orders_shipped"]) == (trips, trips)


def test_the_eta_that_ends_an_outage_is_kept(office):
    office.tell(vessel("V1"), window("T1", 10), order("A"), window("T2", 80))
    office.tell(event("berth.loading", 10, trip="T1", vessel="V1", orders=["A"]))
    office.tell(event("vessel.unavailable", 40, vessel="V1"), order("B", hour=40))
    assert outcomes(office, end=200)[1]["trips_sailed"] == 1
    office.tell(event("vessel.eta", 70, vessel="V1", eta=at(75)))
    assert outcomes(office, end=200)[1]["trips_sailed"] == 2


def test_under_the_wall_clock_an_event_is_known_from_its_arrival(tmp_path):
    with Office(
        f"sqlite:///{tmp_path}/psvplan.db", planning={"clock": "wall", "max_ahead_hours": 1e6}
    ) as office:
        office.tell(vessel("V1"), window("T1", 10), order("in time"), order("held up"))
        with office.store.writing() as connection:
            connection.execute(update(schema.events).values(received_at=at(0)))
            connection.execute(
                update(schema.events).where(schema.events.c.sequence == 4), {"received_at": at(11)}
            )
        _, configured = outcomes(office, end=50)
    assert (configured["orders_shipped"], configured["backlog"]) == (1, 1)


def test_retention_changes_no_replay_of_what_it_has_left(tmp_path, store_url):
    results = []
    for url, retention in ((f"sqlite:///{tmp_path}/whole.db", False), (store_url, True)):
        history = BRIEF_MEMORY["history"] | {"retention": retention}
        with Office(url, **BRIEF_MEMORY | {"history": history}) as office:
            office.tell(*fleet())
            office.work(range(12))
            results.append(outcomes(office, start=24 * 8))
            rows = office.row_counts()
    assert results[0] == results[1]
    assert results[0][1]["trips_sailed"] == 3
    with pytest.raises(InputError, match="retention has removed the history before 2027-01-"):
        outcomes(office, start=0)
    assert rows["events"] < office.event_log.snapshot.sequence


def test_a_repeated_key_gives_a_variant_for_each_value(office):
    sets = ["planning.freeze_hours=0", "planning.method=auto", "planning.freeze_hours=24"]
    compared = variants(office.settings, sets, [])
    assert {name: (own.planning.freeze_hours, own.planning.method) for name, own in compared.items()} == {
        "configured": (6, "fifo"),
        "planning.freeze_hours=0 planning.method=auto": (0, "auto"),
        "planning.freeze_hours=24 planning.method=auto": (24, "auto"),
    }


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("freeze_hours", "SECTION.KEY=VALUE"),
        ("planning.freeze=3", "planning.freeze: unknown key"),
        ("planning.freeze_hours=soon", "planning.freeze_hours"),
        ("planning.method.name=fifo", "method is not a table"),
        ("planning.time_limit_seconds=5", "use --iterations"),
        ("http.port=1", "only the sections"),
    ],
)
def test_a_setting_that_is_wrong_or_would_do_nothing_is_refused(office, assignment, message):
    with pytest.raises(InputError, match=message):
        variants(office.settings, [assignment], [])


@pytest.mark.parametrize(
    ("events", "start", "end", "message"),
    [
        ([], None, None, "no events"),
        ([order("A")], 5, None, "ends earlier"),
        ([order("A")], None, -5, "begins later"),
    ],
)
def test_a_range_with_nothing_in_it_is_refused(office, events, start, end, message):
    office.tell(*events)
    with pytest.raises(InputError, match=message):
        outcomes(office, start=start, end=end)


def test_a_replay_with_other_itineraries_shows_the_miles_and_fuel_that_they_save(tmp_path):
    sections = {
        "ports": {"Base": {"position": [60, 5]}},
        "installations": {"P-51": {"position": [61, 5]}, "P-53": {"position": [62, 5]}},
        "routes": {"north": {"stops": ["P-51", "P-53"]}},
        "planning": {"method": "auto"},
    }
    with Office(f"sqlite:///{tmp_path}/psvplan.db", **sections) as office:
        thirsty = event("vessel.registered", 0, vessel="V1", capacity={"deck": 10}, sailing_fuel=12)
        office.tell(thirsty, window("T1", 10), order("A"))
        _, fixed, passing_by = outcomes(office, "planning.itineraries=route", end=100)
    assert [round(run["miles"]) for run in (fixed, passing_by)] == [240, 120]
    assert [round(run["fuel_tonnes"]) for run in (fixed, passing_by)] == [10, 5]
