"""What forgetting leaves is small, and folds into itself again, as a snapshot must."""

import pytest

from replanner.state import forget_history
from replanner.state.fold import State
from tests.replanner.rolling.desk import Desk, fifo, moment, one_trip_planned
from tests.replanner.rolling.test_invariants import NIGHTS, NOT_IN_EVENTS, document_from, eventful


@pytest.mark.parametrize("seed", range(10))
def test_the_events_that_are_left_fold_into_the_same_state(seed):
    settings = Desk(fifo, NIGHTS, history_days=1).settings
    for desk in eventful(seed, replans=40):
        forget_history(state := desk.policy.state.copy(), settings, moment(desk.now))
        assert vars(State(state.events())) | NOT_IN_EVENTS == vars(state) | NOT_IN_EVENTS


def test_a_vessel_that_lies_idle_and_reports_daily_leaves_no_pile():
    desk, whole, sizes = one_trip_planned(history_days=2), State(), []
    for day in range(1, 60):
        desk.now = 24 * day
        desk.tell("vessel.eta", vessel="V1", eta=desk.now)
        desk.plan()
        sizes.append(len(desk.policy.state.events()))
    assert max(sizes[30:]) <= max(sizes[:20])
    for event in desk.log:
        whole.apply(event)
    assert document_from(whole, desk) == document_from(desk.policy.state, desk)
    assert desk.status("A")["status"] == "delivered"
