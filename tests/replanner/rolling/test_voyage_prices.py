"""What a plan weighs against fuel and hire."""

import pytest
from pytest import approx

from replanner.model import evaluate
from tests.replanner.rolling.desk import no_search
from tests.replanner.rolling.voyage_desk import VoyageDesk, sailing


def two_trips(second=34, **settings):
    desk = VoyageDesk(**settings)
    for name, opens in (("1", 10), ("2", second)):
        desk.vessel(f"V{name}", deck=1000)
        desk.trip(f"T{name}", opens)
    return desk


def test_an_order_with_default_costs_is_worth_a_spot_vessel_at_full_speed():
    desk = VoyageDesk()
    desk.vessel("V1", hire_per_day=30_000)
    desk.trip("T1", 10)
    desk.order("A", quantity=1, due=15.1, installation="P2")
    assert desk.plan() == {"T1": ["V1", "A"]}
    assert (desk.document["cost"], desk.itinerary("T1").knots[0]) == (0, 15)
    assert desk.problem.orders["A"].delay_cost == 2, "`cost` keeps its units"
    assert desk.problem.late_penalty(desk.problem.orders["A"]) > desk.document["voyage_cost"] > 15_000


@pytest.mark.parametrize(("refuse_cost", "planned"), [(2000, {}), (4000, {"T1": ["V1", "A"]})])
def test_stated_costs_are_money(refuse_cost, planned):
    desk = two_trips()
    desk.order("A", quantity=1, refuse_cost=refuse_cost, delay_cost=0)
    assert desk.plan() == planned
    assert "service" not in desk.problem.surcharges


def test_sailing_that_has_no_price_needs_no_service_surcharge():
    desk = two_trips(fuel_per_tonne=0)
    desk.order("A")
    assert desk.plan() == {"T1": ["V1", "A"]}
    assert ("service" in desk.problem.surcharges, desk.policy.prepared.change_unit) == (False, 6)


@pytest.mark.parametrize("fuel_per_tonne", [0, 600])
def test_a_hundred_old_orders_that_are_in_time_do_not_add_up_to_a_voyage(fuel_per_tonne):
    desk = two_trips(second=120, fuel_per_tonne=fuel_per_tonne, solver=no_search)
    desk.trip("T0", 1)
    desk.trip("beyond", 200)
    names = [f"O{number}" for number in range(100)]
    for name in names:
        desk.order(name, quantity=0.1, due=150, installation="P3", at=-24 * 30)
    for name in "AB":
        desk.order(name, quantity=0.1, due=150, installation="P3")
    desk.plan()

    def both_sail(early, later):
        return desk.objective(T0=sailing("V1", early, ["P3"], 10), T2=sailing("V2", later, ["P3"], 10))

    together = desk.objective(T2=sailing("V2", [*names, "A", "B"], ["P3"], 10))
    assert together < both_sail([*names, "A"], "B") < both_sail("A", [*names, "B"])


def test_a_real_risk_of_being_late_is_worth_a_voyage():
    desk = two_trips(second=120, solver=no_search)
    desk.trip("T0", 1)
    desk.trip("beyond", 200)
    desk.order("tight", quantity=1, due=125.5)
    desk.order("other", quantity=1, due=150, ready=100)
    desk.plan()
    together = evaluate(desk.problem, {"T2": sailing("V2", ["tight", "other"], ["P1"])})
    apart = desk.objective(T0=sailing("V1", ["tight"], ["P1"]), T2=sailing("V2", ["other"], ["P1"]))
    assert together.late == ()
    assert apart < together.objective


def test_an_order_that_is_late_anyway_goes_days_sooner_and_an_old_one_gets_the_room():
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.trip("T2", 150)
    desk.order("old", due=0, at=-72)
    desk.order("new", due=0)
    desk.plan()
    old, new = (desk.objective(T1=sailing("V1", [name], ["P1"])) for name in ("old", "new"))
    apart = desk.objective(T1=sailing("V1", ["old"], ["P1"]), T2=sailing("V1", ["new"], ["P1"]))
    assert old < new
    assert apart < desk.objective(T2=sailing("V1", ["old", "new"], ["P1"]))


@pytest.mark.parametrize("more", [{}, {"priority": 1}, {"refuse_cost": 9000, "delay_cost": 500}])
def test_an_order_that_is_late_anyway_is_served_first_and_never_better_left_out(more):
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.trip("T2", 168)
    desk.order("late", due=12, installation="P3", **more)
    desk.order("easy", due=300)
    desk.plan()
    both, problem = ["late", "easy"], desk.problem
    first, last = (
        evaluate(problem, {"T1": sailing("V1", both, stops)}) for stops in (["P3", "P1"], ["P1", "P3"])
    )
    per_hour = problem.overdue_penalty(order := problem.orders["late"])
    assert per_hour > 0
    assert last.objective - first.objective == approx(6.5 * per_hour, rel=0.01)
    at_worst = problem.placing_penalty(order, "T2") + (168 + 100) * per_hour
    assert problem.placing_penalty(order, None) > at_worst


def test_windows_that_open_at_once_leave_stated_costs_as_they_are():
    desk = two_trips(second=10)
    for name, refuse_cost in {"A": 50_000, "B": 50_000, "optional": 800}.items():
        desk.order(name, refuse_cost=refuse_cost, delay_cost=0)
    desk.plan()
    assert desk.problem.surcharges == {}


def published_p3_p1_p2(**settings):
    desk = VoyageDesk(solver=no_search, **settings)
    desk.vessel("V1")
    desk.trip("T1", 84)
    for name, installation in {"A": "P3", "B": "P1", "C": "P2"}.items():
        desk.order(name, quantity=1, installation=installation, due=200)
    desk.publish(T1=sailing("V1", "ABC", ["P3", "P1", "P2"]))
    return desk


def test_each_changed_leg_costs_a_share_of_a_tenth_of_a_voyage():
    desk = published_p3_p1_p2()
    desk.plan()
    assert desk.policy.prepared.change_unit == approx(300, rel=0.01)
    price = 0.05 * 2 * desk.policy.prepared.change_unit
    assert desk.problem.itinerary_penalty("T1", ("P3", "P1", "P2")) == 0
    assert desk.problem.itinerary_penalty("T1", ("P3", "P2", "P1")) == approx(3 * price)


@pytest.mark.parametrize(
    ("kind", "data", "stops"),
    [
        ("order.cancelled", {"order": "B"}, ("P3", "P2")),
        ("plan.pinned", {"trip": "T1", "stops": ["P2", "P1", "P3"]}, ("P2", "P1", "P3")),
        ("plan.pinned", {"trip": "T2", "order": "A"}, ("P1", "P2")),
    ],
)
def test_a_change_of_stops_that_a_fact_or_a_pin_forces_is_free(kind, data, stops):
    desk = published_p3_p1_p2()
    desk.trip("T2", 20)
    desk.tell(kind, **data)
    desk.plan()
    assert (desk.itinerary("T1").stops, desk.problem.itinerary_penalty("T1", stops)) == (stops, 0)


def test_priority_outweighs_a_voyage_and_a_shipload_for_anywhere():
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1", hire_per_day=30_000)
    desk.trip("T1", 10)
    names = [f"O{number}" for number in range(10)]
    for number, name in enumerate(names):
        desk.order(name, quantity=1, installation=f"P{number % 3 + 1}")
    desk.order("urgent", quantity=10, priority=1, refuse_cost=1, delay_cost=1)
    assert desk.plan() == {"T1": ["V1", "urgent"]}
    shipload = desk.objective(T1=sailing("V1", names, ["P3", "P1", "P2"]))
    assert desk.policy.prepared.fallback.objective < shipload


def test_no_surcharge_grows_with_the_trips():
    desk = VoyageDesk(solver=no_search, horizon_hours=100)
    desk.vessel("V1")
    for number in range(30):
        desk.trip(f"T{number}", 1 + 4 * number)
    desk.order("A", due=30, priority=1)
    desk.plan()
    terms = desk.problem.surcharges
    assert {name for name, term in terms.items() if term.put_off} == {"waiting", "risk"}
    assert not any(term.carried for term in terms.values())


def with_later_window(**settings):
    desk = VoyageDesk(**settings)
    desk.vessel("V1", deck=1000)
    desk.trip("T1", 10)
    desk.trip("later", 180)
    return desk


def test_an_order_that_is_not_yet_due_waits_for_a_window_beyond_the_horizon():
    desk = with_later_window()
    desk.order("basket", quantity=1, due=400, at=-24 * 30)
    assert desk.plan() == {}
    detail = desk.document["unplanned"][0]["detail"]
    assert detail.startswith("it is not yet due, and trip later, beyond the horizon, can bring it in time")
    assert desk.plan(now=20) == {"later": ["V1", "basket"]}


@pytest.mark.parametrize("more", [{"due": 205}, {"due": 400, "priority": 1}])
def test_an_order_with_priority_or_less_than_a_day_to_spare_does_not_wait(more):
    desk = with_later_window()
    desk.order("basket", quantity=1, **more)
    assert desk.plan() == {"T1": ["V1", "basket"]}


def test_an_order_does_not_wait_for_a_window_that_no_vessel_can_take():
    desk = with_later_window()
    desk.tell("vessel.unavailable", vessel="V1", from_=100, until=500)
    desk.order("basket", quantity=1, due=400)
    assert desk.plan() == {"T1": ["V1", "basket"]}


def test_orders_that_are_not_yet_due_ride_along_but_together_pay_for_no_voyage():
    desk = with_later_window(solver=no_search)
    names = [f"O{number}" for number in range(50)]
    for name in names:
        desk.order(name, quantity=0.5, due=400, installation="P3")
    desk.plan()
    assert desk.objective() < desk.objective(T1=sailing("V1", names, ["P3"], 10))
    desk.order("needed", quantity=1, due=100)
    desk.plan()
    alone = desk.objective(T1=sailing("V1", ["needed"], ["P1"], 10))
    assert desk.objective(T1=sailing("V1", ["needed", *names], ["P3", "P1"], 10)) < alone


def test_an_order_that_states_only_a_delay_cost_sails_though_it_is_late():
    desk = two_trips()
    desk.order("A", quantity=1, due=11, delay_cost=50_000)
    assert desk.plan() == {"T1": ["V1", "A"]}
    assert desk.problem.late_penalty(desk.problem.orders["A"]) == 50_000
