"""The daemon seldom runs a full collection, so an old state must be freed without one."""

import gc

from replanner.state import State
from tests.daemon.state.office import BRIEF_MEMORY, Office, fleet


def states_alive():
    return sum(isinstance(each, State) for each in gc.get_objects())


def test_intake_and_rounds_leave_no_old_state_in_a_reference_cycle(tmp_path):
    with Office(f"sqlite:///{tmp_path}/psvplan.db", **BRIEF_MEMORY) as office:
        office.tell(*fleet())
        office.work(range(2))
        gc.collect()
        gc.disable()
        try:
            before = states_alive()
            office.work(range(2, 8))
            assert states_alive() <= before
        finally:
            gc.enable()
