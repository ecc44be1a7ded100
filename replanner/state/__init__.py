"""The fold over events, and what it implies at a given time."""

from replanner.state.fold import LOADINGS, MOST_VERSIONS, State
from replanner.state.forgetting.history import forget_history, forgetting_is_due
from replanner.state.network.configured import FIRST_CONFIGURED, NETWORK_KINDS, configuration_events
from replanner.state.network.paces import wave_paces, working_pace
from replanner.state.network.versions import NetworkHistory, settings_in_force
from replanner.state.orders import delivery_time, is_partial, is_timed
from replanner.state.outranking import outranking, superseded_reason
from replanner.state.situation import Situation
from replanner.state.subjects import subject_of, undated
from replanner.state.tanks import Tanks, order_id
from replanner.state.timetable.timetable import Timetable
from replanner.state.timetable.window import Window
from replanner.state.voyages.assumed_event import assumption, published_start
from replanner.state.voyages.progress import Call
from replanner.state.voyages.records import itinerary_of
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import (
    free_at,
    is_call_report,
    is_outage,
    is_port_eta,
    without_eta,
)
from replanner.state.waiting import DEFINITIONS, Names
