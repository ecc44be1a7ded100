"""Thinning positions, and inferring calls from them."""

import random
from datetime import timedelta
from itertools import count

import pytest

from daemon.ais.fleet import Fleet
from daemon.ais.tally import Fault
from replanner.events import TOPICS, event_from
from tests.daemon.ais.receiver import MMSI, START, Run, base_with, sentence, tagged, voyage

ROUND_TRIP = voyage(0, (30, 0), (100, 12), (120, 0), (100, -12), (30, 0))
CALLS = [("arrived", "A", 130), ("departed", "A", 250), ("eta", None, 350)]


def test_a_round_trip_gives_its_calls_and_a_few_positions():
    run = Run(ROUND_TRIP, A=20, passed=10)
    assert run.calls == CALLS
    assert run.positions[:11] == [0, 30, 45, 60, 75, 90, 105, 120, 130, 180, 240]
    assert (run.faults, run.events[-3]["type"], run.positions[-1]) == ({}, "vessel.position", 379)
    assert len({event_from(event, TOPICS).id for event in run.events}) == len(run.events)


def test_a_file_gives_the_same_events_in_any_order_with_repeats_and_other_vessels():
    lines = [*ROUND_TRIP, *ROUND_TRIP[::3], *voyage(20, (50, 0), mmsi=MMSI + 1)]
    random.Random(0).shuffle(lines)
    assert Run(lines, A=20).events == Run(ROUND_TRIP, is_file=False, A=20).events


@pytest.mark.parametrize("first", range(0, 380, 19))
def test_starting_at_any_time_invents_no_call_and_repeats_the_ids(first):
    whole, late = Run(ROUND_TRIP, A=20), Run(ROUND_TRIP[first:], A=20)
    assert set(late.calls) <= set(CALLS)
    assert {call for call in CALLS if call[2] > first + 5} <= set(late.calls)
    assert all(event in whole.events for event in late.events[1:])


def test_a_vessel_first_seen_standing_off_has_not_just_arrived_when_it_goes_in():
    assert Run(voyage(18, (10, 0), (20, 6), (30, 0), (30, 12)), A=20).calls == [("departed", "A", 60)]


def test_standing_off_for_a_while_is_one_call():
    lines = voyage(10, (50, 12), (30, 0), (20, 6), (60, 0), (20, -6), (30, 0), (30, 12))
    assert Run(lines, A=20).calls == [("arrived", "A", 50), ("departed", "A", 210)]


def test_of_two_neighbours_each_gets_its_own_call():
    # It slows down 0.4 miles past A, creeps up to B, and later goes on to C.
    lines = voyage(10, (45, 12), (30, 2), (60, 0), (24, 2), (60, 0), (30, 12))
    calls = Run(lines, B=20, C=20.8, A=18.6).calls
    assert [call[:2] for call in calls] == [(kind, name) for name in "BC" for kind in ("arrived", "departed")]
    assert [call[2] for call in calls] == pytest.approx([75, 140, 159, 219], abs=8)


def test_calls_are_inferred_without_speeds():
    lines = voyage(10, (50, 12), (60, 0), (30, 12), speed=102.3)
    assert Run(lines, A=20, passed=15).calls == [("arrived", "A", 52), ("departed", "A", 111)]


@pytest.mark.parametrize(("minute", "calls"), [(240, [("arrived", "A", 240)]), (600, [])])
def test_an_arrival_in_a_long_silence_is_at_no_known_time(minute, calls):
    run = Run([tagged(0, sentence(5)), tagged(minute, sentence(40, 0))], A=40)
    assert (run.calls, run.positions) == (calls, [0, minute])


def test_a_new_installation_counts_at_once_but_not_for_a_vessel_that_lies_there():
    fleets, read = [Fleet.of(base_with()), Fleet.of(base_with(A=20))], []
    lines = (read.append(line) or line for line in ROUND_TRIP)
    assert Run(lines, lambda: fleets[len(read) > 200], is_file=False).calls == CALLS[1:]


@pytest.mark.parametrize("wrong", [tagged(-1, sentence(300)), tagged(99999, sentence(0))])
def test_a_wrong_first_report_does_not_hide_the_true_ones(wrong):
    run = Run([wrong, *ROUND_TRIP], is_file=False, A=20)
    assert (run.calls, sum(run.faults.values())) == (CALLS, 2)


def test_delayed_reports_in_a_stream_are_passed_over():
    run = Run([*ROUND_TRIP[:200], *ROUND_TRIP[100:110], *ROUND_TRIP[200:]], is_file=False, A=20)
    assert (run.calls, run.faults) == (CALLS, {Fault.OUT_OF_ORDER: 10})


def test_a_stream_without_times_is_dated_by_the_clock():
    times = (START + timedelta(minutes=minute) for minute in count())
    bare = [line.rpartition("\\")[2] for line in ROUND_TRIP]
    assert Run(bare, is_file=False, clock=lambda: next(times), A=20).events == Run(ROUND_TRIP, A=20).events


def test_a_file_without_times_gives_the_last_position_under_one_id():
    bare = [line.rpartition("\\")[2] for line in ROUND_TRIP[:200]]
    run, again = Run(bare, A=20), Run(bare, clock=lambda: START + timedelta(days=1), A=20)
    assert [event["id"] for event in run.events] == [event["id"] for event in again.events]
    assert [event["data"]["knots"] for event in run.events] == [0]
    assert "log has no times" in run.said[0]


def test_the_fleet_says_what_cannot_be_followed():
    vessels = {"V1": {"mmsi": 1}, "V2": {"mmsi": 2}, "V3": {"mmsi": 2}, "V4": {}}
    fleet = Fleet.of(
        base_with(A=5) | {"vessels": vessels, "ports": {}, "routes": {"R": {"stops": ["A", "B"]}}}
    )
    assert fleet.vessels == {1: "V1"}
    assert [gap.rpartition(": ")[2] for gap in fleet.gaps[:3]] == ["'V4'", "'V2', 'V3'", "'B'"]
    assert "No returns to port" in fleet.gaps[3]
