"""Validation keeps a voyage fast only on the legs where that protects an order."""

import pytest

from digital_twin.validation.comparison import safer_of
from digital_twin.validation.settings import TwinSettings
from replanner.model import evaluate
from tests.replanner.rolling.desk import no_search
from tests.replanner.rolling.voyage_desk import VoyageDesk, sailing


@pytest.mark.parametrize(("next_trip", "knots"), [(False, (12, 10, 10)), (True, (12, 12, 10))])
def test_the_legs_after_the_last_order_at_risk_are_slow_as_far_as_the_next_trip_allows(next_trip, knots):
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.trip("T2", 23.1, hours=0.5)
    desk.order("tight", quantity=1, due=16.45)
    desk.order("easy", quantity=1, installation="P3")
    desk.order("next", quantity=1, due=26.5 if next_trip else 100, installation="P3")
    desk.plan()

    def at(speed):
        trips = {"T1": sailing("V1", ["tight", "easy"], ["P1", "P3"], speed)}
        return evaluate(
            desk.problem, trips | {"T2": sailing("V1", ["next"], ["P3"], 12)} if next_trip else trips
        )

    plan = safer_of(at(10), at(12), desk.problem, TwinSettings()).plan
    assert plan.allocation["T1"].itinerary.knots == knots
