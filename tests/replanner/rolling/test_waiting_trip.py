"""A frozen trip waits for its vessel, and the reasons of the orders that suffer say so."""

import random

import pytest

from tests.replanner.rolling.desk import Desk, fifo


def waiting_for_v1(*, spare=True, due=21, **planning):
    """T1 opens at hour 10, and would bring A at hour 19. V1 is 4 hours late for it."""
    desk = Desk(**planning)
    desk.vessel("V1", deck=20)
    desk.trip("T1", 10)
    desk.order("A", due=due)
    desk.plan()
    if spare:
        desk.vessel("V2", deck=20)
    desk.tell("vessel.eta", 5, vessel="V1", eta=14)
    assert desk.plan(5) == {"T1": ["V1", "A"]}
    return desk


def test_an_order_that_a_free_vessel_would_bring_in_time_is_held():
    (late,) = waiting_for_v1().document["late"]
    assert (late["reason"], late["detail"]) == (
        "held",
        "arrives 2 h late on trip T1: frozen trip T1 waits 4 h for its vessel, "
        "though vessel V2 could take it as scheduled",
    )


def test_with_no_vessel_free_the_freeze_is_not_to_blame():
    (late,) = waiting_for_v1(spare=False).document["late"]
    assert late["reason"] == "no_vessel"
    assert late["detail"].endswith("waits 4 h for its vessel, and no other is free to take it as scheduled")


@pytest.mark.parametrize(("due", "reason"), [(18, "no_trip"), (19, "held"), (22.9, "held")])
def test_the_wait_is_the_reason_only_if_it_makes_the_difference(due, reason):
    assert waiting_for_v1(due=due).reasons() == {"A": reason}


def test_an_order_for_which_too_little_of_the_window_is_left_is_held():
    desk = waiting_for_v1(due=100)
    desk.order("B", quantity=12)
    assert (desk.plan(), desk.reasons()) == ({"T1": ["V1", "A"]}, {"B": "held"})
    desk.trip("T2", 50)
    desk.order("B", quantity=12, due=22)
    assert ("B" in desk.plan()["T2"], desk.reasons()) == (True, {"B": "held"})


def test_no_order_has_no_trip_that_would_be_in_time_without_the_freeze():
    held = 0
    for seed in range(60):
        rng = random.Random(seed)
        desks = [Desk(fifo, freeze_hours=hours, on_time=["arrival", "handled"][seed % 2]) for hours in (6, 0)]
        orders = [
            (f"O{n}", rng.choice([1, 3]), rng.randrange(17, 30), rng.choice(["P1", "P2"])) for n in range(3)
        ]
        eta = rng.choice([11, 13, 14])
        for desk in desks:
            desk.vessel("V1")
            desk.trip("T1", 10)
            for order in orders:
                desk.order(*order)
            desk.plan()
            desk.vessel("V2")
            desk.tell("vessel.eta", 5, vessel="V1", eta=eta)
            desk.plan(5)
        frozen, free = (desk.reasons() for desk in desks)
        assert all(frozen[name] == "held" for name in frozen.keys() - free.keys()), seed
        assert all((frozen[name] == "no_trip") == (free[name] == "no_trip") for name in free), seed
        held += len(frozen.keys() - free.keys())
    assert held > 10
