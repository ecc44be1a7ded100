from datetime import UTC, datetime
from itertools import permutations
from statistics import fmean

import numpy as np
import pytest
from typer.testing import CliRunner

from daemon.cli import build_app
from daemon.cli.shared.table_source import TableSource
from daemon.cli.solving.solve_input import task_of
from replanner.errors import InputError
from replanner.geography import miles_between
from replanner.model import legs_of
from replanner.rolling import NOTHING_PUBLISHED, prepare_round
from replanner.settings import Settings
from replanner.state import State
from replanner.tables.facts.from_problem import events_of, settings_of
from replanner.tables.svpp.generator import generate
from replanner.tables.svpp.writer import write_svpp
from replanner.tables.writing.generated.base import write_base
from replanner.tables.writing.generated.geographic_routes import geographic_routes

DRAWN = generate(installations=40, vessels=6, products=2, seed=3)


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    write_base(DRAWN, folder := tmp_path_factory.mktemp("base"), "free", seed=3)
    return task_of(TableSource.at(folder, None, {}), None).problem


def test_the_whole_week_is_planned_with_the_generators_demand_fleet_and_timetable(problem):
    first = DRAWN.schedule[0].opens
    assert {name[1:]: trip.opens + first for name, trip in problem.trips.items()} == {
        name: trip.opens for name, trip in DRAWN.trips.items()
    }
    for name, drawn in DRAWN.orders.items():
        order = problem.orders[f"O{name}"]
        assert (order.quantity, order.due + first) == (drawn.quantity, drawn.due)
        assert order.refuse_cost == pytest.approx(2500 * drawn.refuse_cost)
    vessel = problem.vessels["V0"]
    assert [vessel.capacity["deck"], vessel.capacity["diesel"]] == list(DRAWN.vessels["0"].capacity.values())
    assert (problem.itineraries, problem.speeds(vessel), vessel.max_trips) == ("free", (10, 12, 14), 2)
    assert min(problem.hourly_costs(vessel)) > 0 < problem.installation("I0").call_hours


def test_legs_resemble_the_published_ones_and_no_order_of_a_route_is_much_shorter(problem):
    def miles(stops):
        places = {None: problem.port, **problem.positions}
        return sum(miles_between(places[start], places[end]) for start, end in legs_of(stops))

    assert all(60 <= miles_between(problem.port, own) <= 130 for own in problem.positions.values())
    routes = problem.routes.values()
    assert 6.5 < fmean(route.sail_hours[end] for route in routes for end in (0, -1)) < 8.5
    assert 0.7 < fmean(hours for route in routes for hours in route.sail_hours[1:-1]) < 2
    for route in (route for route in routes if len(route.stops) < 7):
        assert miles(route.stops) < 1.01 * min(map(miles, permutations(route.stops)))


def test_each_route_takes_one_field_where_fields_are_apart():
    rng = np.random.default_rng(0)
    centres = np.array([[-90, 40], [-100, -30], [-20, 95], [-10, -80]])
    points = np.tile(centres, (5, 1)) + rng.normal(0, 3, (20, 2))
    fields = [{stop % 4 for stop in route} for route in geographic_routes(points, [5] * 4)]
    assert sorted(map(tuple, fields)) == [(0,), (1,), (2,), (3,)]


def test_the_modes_differ_only_in_their_key(tmp_path):
    written = {}
    for mode in ("fixed", "route", "free"):
        options = f"--installations 9 --vessels 2 --seed 4 --itineraries {mode} --out {tmp_path / mode}"
        assert CliRunner().invoke(build_app(), ["generate", *options.split()]).exit_code == 0
        texts = {path.name: path.read_text("utf-8") for path in (tmp_path / mode).iterdir()}
        assert f'itineraries = "{mode}"' in texts["psvplan.toml"]
        written[mode] = texts | {"psvplan.toml": texts["psvplan.toml"].replace(mode, "")}
    assert written["fixed"] == written["route"] == written["free"]


def test_events_state_all_of_it_and_the_svpp_layout_refuses_it(problem, tmp_path):
    start = datetime(2027, 1, 4, tzinfo=UTC)
    sections = settings_of(problem)
    again = prepare_round(State(events_of(problem, start)), Settings(**sections), NOTHING_PUBLISHED, start)
    for part in (
        "vessels",
        "trips",
        "routes",
        "installations",
        "positions",
        "port",
        "fuel_per_tonne",
        "rules",
    ):
        assert getattr(again.problem, part) == getattr(problem, part), part
    with pytest.raises(InputError, match="cannot state fuel or hire"):
        write_svpp(problem, tmp_path)
