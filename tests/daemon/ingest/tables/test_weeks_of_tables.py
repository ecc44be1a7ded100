"""Sheets that are edited and sent week after week, while events come from elsewhere too."""

from datetime import timedelta
from random import Random

import pytest

from daemon.ingest.tables import TableImporter
from daemon.runtime.clock import event_time
from daemon.state import Transaction
from replanner.state import Situation, settings_in_force
from replanner.tables.facts.message import SentTable, decode_table, encode_table, sent_row
from tests.daemon.base import START, at, event, manifests, order, vessel
from tests.daemon.ingest.tables.test_amending import table
from tests.daemon.state.office import Office
from tests.replanner.tables.sample_tables import read, saved

ORDERS = "order,installation,product,quantity,due,status,delivered,delivered quantity,returned\n"
WINDOWS = "trip,route,opens,hours,status\n"


class Base(Office):
    """An office with one vessel, whose tables are files."""

    def __init__(self, folder):
        super().__init__(f"sqlite:///{folder}/store.db")
        self.folder = folder
        self.tell(vessel("V1"))

    def send(self, hour, **tables):
        """The receipt. Sending the same again must change nothing."""
        for old in self.folder.glob("*.csv"):
            old.unlink()
        found = read(saved(self.folder, tables), self.network)
        rows, now = tuple(map(sent_row, found.facts)), START + timedelta(hours=hour)
        message = encode_table(SentTable(holds=found.holds, rows=rows, start=now), now)
        importer = TableImporter(self.settings, event_time, self.event_log, self.plans)
        _, receipt = importer.compare(decode_table(message), Transaction(self.state, set(), {}), None)
        assert self.tell(message).rejected == []
        assert self.tell(message).accepted == 0
        return receipt

    def pass_time(self, hour):
        self.plan()
        self.tell(event("weather.forecast", hour, wave_height_m=[]))
        return self.plan()

    @property
    def network(self):
        return settings_in_force(self.state, self.settings, self.state.latest_time)

    @property
    def situation(self):
        return Situation(self.state, self.settings, self.state.latest_time)


@pytest.fixture
def base(tmp_path):
    with Base(tmp_path) as base:
        yield base


def reasons(receipt):
    return [row["reason"] for row in receipt["outdated"]]


@pytest.mark.parametrize("cancelled_week", [None, 0, 1, 2])
@pytest.mark.parametrize("cancelled_at_once", [True, False])
def test_adding_seven_days_keeps_last_week_and_brings_the_next(base, cancelled_week, cancelled_at_once):
    for week in range(4):
        hour, is_off = 168 * week, week == cancelled_week
        row = f"{WINDOWS}T1,north,{at(hour + 10)},14,"
        base.tell(order(f"A{week}", hour=hour, due=at(hour + 400)))
        if not (is_off and cancelled_at_once):
            assert base.send(hour, windows=row)["gone"] == {}
        if is_off:
            base.send(hour + 1, windows=row + "cancelled")
        cargo = {f"A{week}", *([f"A{week - 1}"] if week - 1 == cancelled_week else [])}
        assert list(manifests(base.plan()).values()) == ([] if is_off else [("V1", cargo)])
        base.pass_time(hour + 100)
        base.restart()
    assert (len(base.situation.sailings), base.situation.backlog) == (3 + (cancelled_week is None), {})


def test_next_weeks_trip_is_known_by_its_rows_name(base):
    base.tell(order("A"))
    base.send(0, windows=f"{WINDOWS}T1,north,{at(10)},14,")
    base.pass_time(100)
    base.send(100, windows=f"{WINDOWS}T1,north,{at(178)},14,")
    assert list(base.situation.windows) == ["T1@2027-01-11"]
    assert base.send(100, windows=WINDOWS)["gone"] == {"berth windows": ["T1"]}
    base.tell(event("berth.cancelled", 101, trip="T1@2027-01-11"))
    assert reasons(base.send(102, windows=f"{WINDOWS}T1,north,{at(178)},9,")) == ["cancelled on 2027-01-08"]


def test_a_timetable_with_one_week_moved_and_one_cancelled(base):
    rows = (
        f"{WINDOWS}T1@2027-01-11,,,,cancelled\nT1,north,Monday 08:00,14,\nT1@2027-01-18,north,{at(360)},14,\n"
    )
    assert base.send(0, windows=rows)["new"] == 3
    opens = {name: trip.opens for name, trip in base.situation.windows.items()}
    assert opens == pytest.approx({"T1@2027-01-04": 8, "T1@2027-01-18": 360})
    assert base.send(1, windows=WINDOWS)["gone"] == {"berth windows": ["T1", "T1@2027-01-18"]}
    base.send(2, windows=rows.replace("08:00,14,", "08:00,14,cancelled"))
    assert base.situation.windows == {}


def test_a_route_follows_its_table_but_a_stale_table_undoes_no_event(base):
    routes = 'route,stops,sail_hours,status\nnorth,P-51; P-53,"7:30; 1:12; {}",{}\n'.format
    assert base.send(0, routes=routes("7.90001", ""))["events"] == 0
    base.tell(event("route.defined", 1, route="north", stops=["P-51"], sail_hours=[5, 5]))
    assert reasons(base.send(2, routes=routes(7.9, ""))) == ["changed by a route.defined event on 2027-01-04"]
    base.send(3, routes=routes(9, ""))
    assert base.network.routes["north"].sail_hours == (7.5, 1.2, 9)
    base.send(4, routes=routes(9, "withdrawn"))
    assert base.network.routes == {}
    base.send(5, routes=routes(9, ""))
    assert list(base.network.routes) == ["north"]


def test_a_released_clients_routes_are_defined_before_its_rows(base):
    routes = {"west": {"stops": ["W"], "sail_hours": [2, 2]}}
    assert base.tell(table(order("A", installation="W"), routes=routes)).accepted == 2
    assert list(base.situation.backlog) == ["A"]


def test_an_edit_of_one_value_of_an_installation_leaves_what_an_event_said_of_another(base):
    places = "installation,position,open hours,product,hours per unit\nP-51,22 S 40 W,{},deck,{}\n".format
    base.send(0, installations=places("7-19", 0.5))
    changes = {"position": [-23, -41], "offshore_hours_per_unit": {"deck": 0.5, "diesel": 0.1}}
    base.tell(event("installation.registered", 1, installation="P-51", **changes))
    assert base.send(2, installations=places("7-19", 0.5))["events"] == 0
    base.send(3, installations=places("6-18", 0.7))
    now = base.network.installations["P-51"]
    assert (now.position, now.open_hours) == ((-23, -41), (6, 18))
    assert now.offshore_hours_per_unit == {"deck": 0.7, "diesel": 0.1}


def test_a_vessel_is_withdrawn_and_comes_back_with_its_mmsi(base):
    fleet = "vessel,deck,diesel,mmsi,status\nV2,4,,{},{}\n".format
    base.send(0, vessels=fleet(257123000, ""))
    assert base.send(1, vessels=fleet("", "withdrawn"))["gone"] == {}
    assert "V2" not in base.situation.vessels
    base.send(2, vessels=fleet("", ""))
    assert ("V2" in base.situation.vessels, base.state.registered["V2"].data.mmsi) == (True, 257123000)
    base.tell(event("vessel.withdrawn", 3, vessel="V2"))
    assert base.send(4, vessels=fleet("", ""))["events"] == 0


def test_an_outage_is_moved_by_editing_its_row_and_ended_by_a_status(base):
    def outages_after(hour, begins, status=""):
        receipt = base.send(
            hour, outages=f"vessel,from,until,status\nV1,{at(begins)},{at(begins + 5)},{status}"
        )
        assert receipt["gone"] == {}
        return [period[0] for period in base.situation.vessel_reports["V1"].planned_outages]

    assert outages_after(0, 48) == [START + timedelta(days=2)]
    assert outages_after(1, 72) == [START + timedelta(days=3)]
    assert outages_after(2, 72, "cancelled") == []
    assert outages_after(3, 48) == [START + timedelta(days=2)]
    assert base.send(4, outages="vessel,from,until\n")["gone"] == {"outages": [f"V1 from {at(48)}"]}


def test_an_outage_that_has_begun_is_not_ended_by_the_eta_beside_it(base):
    fleet, outages = f"vessel,deck,eta\nV2,4,{at(1)}", f"vessel,from,until\nV2,{at(2)},{at(50)}"
    base.send(10, vessels=fleet, outages=outages)
    assert base.situation.vessels["V2"].eta == pytest.approx(40)


def test_a_closure_that_is_sent_alone_finds_its_berth_in_any_case(base):
    base.send(0, windows=f"trip,route,opens,hours,berth\nT1,north,{at(10)},14,Quay 2")
    base.send(1, closures="berth,from,until\nquay 2,2027-01-04,2027-01-04")
    assert base.situation.unplannable == {"T1": "berth Quay 2 is closed"}


def row(status="", delivered="", total="", returned="", name="A"):
    return f"{ORDERS}{name},P-51,deck,12,{at(40)},{status},{delivered},{total},{returned}\n"


@pytest.fixture
def sailed(base):
    """Order A went on a trip on Monday, and now it is Friday."""
    base.send(0, orders=row(), windows=f"{WINDOWS}T1,north,{at(10)},14,")
    base.pass_time(100)
    return base


@pytest.mark.parametrize(
    ("cells", "hours_late"),
    [({"status": "delivered"}, 0), ({"delivered": "2027-01-05"}, 0), ({"delivered": at(43)}, 3)],
)
def test_a_delivery_that_is_entered_on_friday_is_judged_by_its_own_time(sailed, cells, hours_late):
    sailed.send(100, orders=row(**cells))
    status = sailed.queries.order("A")
    assert (status["status"], status["hours_late"]) == ("delivered", hours_late)


def test_a_corrected_or_cleared_delivery_ships_nothing_again(sailed):
    sailed.send(100, orders=row(delivered=at(43)))
    sailed.send(101, orders=row(delivered=at(41)))
    assert sailed.queries.order("A")["hours_late"] == 1
    sailed.send(102, orders=row())
    assert (sailed.state.ending("A"), sailed.situation.backlog) == (None, {})


def test_a_row_first_seen_delivered_is_on_record_if_it_has_a_time(base):
    assert base.send(50, orders=row(delivered=at(41)) + row("delivered", name="B")[len(ORDERS) :])["new"] == 1
    assert (list(base.state.placed), base.queries.order("A")["hours_late"]) == (["A"], 1)
    assert "after now" in reasons(base.send(50, orders=row(delivered=at(99), name="C")))[0]


def test_cargo_that_came_back_is_planned_once_more_and_no_more(sailed):
    windows = f"{WINDOWS}T2,north,{at(110)},14,"
    sailed.send(100, orders=row("returned"), windows=windows)
    assert manifests(sailed.plan()) == {"T2": ("V1", {"A"})}
    sailed.pass_time(200)
    assert sailed.send(200, orders=row("returned"))["events"] == 0
    sailed.send(201, orders=row(returned=at(150)))
    assert list(sailed.situation.backlog) == ["A"]


def test_a_tick_says_that_cargo_came_back_though_its_row_has_a_delivery_time(sailed):
    sailed.send(100, orders=row(delivered=at(43)))
    sailed.send(101, orders=row(delivered=at(43), returned="yes"))
    assert list(sailed.situation.backlog) == ["A"]


def test_a_date_alone_leaves_an_arrival_of_that_day_as_it_was(sailed):
    arrived = sailed.queries.order("A")["arrived"]
    sailed.send(100, orders=row(delivered=arrived[:10]))
    assert sailed.queries.order("A")["arrived"] == arrived


def test_a_total_counts_what_events_have_delivered_and_undoes_none_of_it(base):
    base.send(0, orders=row())
    base.tell(event("order.delivered", 1, order="A", quantity=4))
    for hour, (total, left) in enumerate([("", 8), (3, 8), (4, 8), (9, 3), (7, 5), ("", 8)], 2):
        base.send(hour, orders=row(total=total))
        assert base.situation.backlog["A"].quantity == left


def test_whatever_was_sent_before_the_rest_of_an_order_is_as_its_last_row_says(base):
    chance = Random(12)
    for hour in range(60):
        total, status = (
            chance.choice(["", 0, 3, 5, 8, 12]),
            chance.choice(["", "", "", "delivered", "cancelled"]),
        )
        base.send(hour, orders=row(status, chance.choice(["", at(0)]) if total else "", total))
        rest = base.situation.backlog.get("A")
        assert (rest.quantity if rest else 0) == (0 if status else 12 - (total or 0))


def test_a_stale_row_does_not_undo_a_retraction(base):
    base.send(0, orders=row())
    placed = base.state.placed["A"]
    base.tell(event("event.retracted", 1, source=placed.source, id=placed.id))
    assert reasons(base.send(2, orders=row())) == ["retracted on 2027-01-04"]
