from collections import Counter
from statistics import fmean

import pytest

from replanner import read
from replanner.errors import InputError
from replanner.tables.svpp.generator import generate
from replanner.tables.svpp.writer import write_svpp


def test_a_seed_fixes_the_problem_and_the_fleet_size_changes_only_the_fleet():
    first, again, other = (generate(installations=30, vessels=3, products=2, seed=seed) for seed in (1, 1, 2))
    larger = generate(installations=30, vessels=6, products=2, seed=1)
    assert first == again != other
    assert (larger.routes, larger.trips, larger.orders) == (first.routes, first.trips, first.orders)
    assert first.vessels["2"] == larger.vessels["2"]


@pytest.mark.parametrize("installations", range(1, 40))
def test_routes_have_four_to_seven_stops_and_cover_each_installation_once(installations):
    routes = generate(installations=installations, vessels=1, products=1, seed=installations).routes.values()
    assert sorted(int(stop) for route in routes for stop in route.stops) == list(range(installations))
    assert all(min(4, installations) <= len(route.stops) <= 7 for route in routes)


def test_each_week_brings_two_trips_a_route_and_its_own_orders():
    problem = generate(installations=100, routes=20, vessels=5, products=1, weeks=4)
    first = problem.trips["0"].opens
    assert [trip.opens for trip in problem.schedule if trip.route == "0"] == [
        first + 84 * n for n in range(8)
    ]
    assert Counter(trip.route for trip in problem.schedule) == dict.fromkeys(problem.routes, 8)
    assert {vessel.max_trips for vessel in problem.vessels.values()} == {8}
    assert len(problem.orders) == pytest.approx(4 * 100 * 5.5, rel=0.1)
    assert fmean(order.due for order in problem.orders.values()) == pytest.approx(114 + 1.5 * 168, rel=0.05)


def means(problem):
    orders, vessels = problem.orders.values(), problem.vessels.values()
    installations = sum(len(route.stops) for route in problem.routes.values())
    return [
        len(orders) / installations,
        *(fmean(order.quantity for order in orders if order.product == product) for product in "01"),
        *(fmean(getattr(order, name) for order in orders) for name in ("due", "refuse_cost", "delay_cost")),
        *(fmean(vessel.capacity[product] for vessel in vessels) for product in "01"),
        fmean(route.sail_hours[0] for route in problem.routes.values()),
    ]


def test_generated_problems_resemble_the_published_ones(svpp_dir):
    published = read(svpp_dir / "instances" / "K23-C120-V36-P4")
    assert means(generate(installations=600, vessels=200, products=4)) == pytest.approx(
        means(published), rel=0.06
    )


@pytest.mark.parametrize("weeks", [1, 2, 3, 4])
@pytest.mark.parametrize("vessels", [1, 4])
def test_what_is_written_reads_back_the_same(tmp_path, weeks, vessels):
    problem = generate(installations=10, vessels=vessels, products=3, weeks=weeks)
    write_svpp(problem, tmp_path / "new")
    assert read(tmp_path / "new") == problem


def test_tables_that_exist_are_left_alone(tmp_path):
    (tmp_path / "vessels.csv").write_text("mine")
    with pytest.raises(InputError, match=r"vessels\.csv already exists"):
        write_svpp(generate(installations=4, vessels=1, products=1), tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"vessels.csv": "mine"}


@pytest.mark.parametrize(
    ("name", "value"),
    [("installations", 0), ("vessels", 0), ("products", -1), ("weeks", 0), ("routes", 5), ("seed", -1)],
)
def test_a_size_that_makes_no_sense_is_named(name, value):
    with pytest.raises(InputError, match=name):
        generate(**{"installations": 4, "vessels": 1, "products": 1, name: value})
