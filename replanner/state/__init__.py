"""The fold over events, and what it implies at a given time."""

from replanner.state.fold import State, is_vessel_report, without_eta
from replanner.state.forgetting import forget_history, forgetting_is_due
from replanner.state.paces import wave_paces, working_pace
from replanner.state.sailing import Sailing, free_at
from replanner.state.situation import Situation
from replanner.state.tanks import Tanks, order_id
