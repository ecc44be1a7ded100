import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.simulation.intervals import interval
from digital_twin.study.case import Case, replicate
from digital_twin.study.replication_cache import ReplicationCache
from digital_twin.study.result import CaseResult
from digital_twin.study.sizing import meets_target, size_fleet, smallest_sufficient
from tests.digital_twin.scenarios import small
from tests.support.thesis_figures import STRATEGY_1, TABLE_3_3

CASE = Case(small(), Fleet("specialist", 3, 1), "fifo", days=60, warmup_days=10)


def run(case, seeds=range(3)):
    return CaseResult(case, {seed: replicate(case, seed) for seed in seeds})


@pytest.mark.slow
def test_the_default_scenario_meets_table_3_3():
    kpis = run(Case(load_scenario(), STRATEGY_1, "fifo"), range(8)).kpis
    assert {name: kpis[name].mean for name in TABLE_3_3} == approx(TABLE_3_3, rel=0.06)
    assert kpis["service_level"].mean == approx(0.8359, abs=0.015)


def test_intervals_are_students():
    assert interval([1, 2, 3]) == approx((2, 2 - 2.4841, 2 + 2.4841), abs=1e-4)
    assert interval([5]) == (5, None, None)


def test_an_interval_stays_within_what_is_possible():
    result = CaseResult(CASE, {0: {"service_level": 0.2}, 1: {"service_level": 1.0}})
    assert result.kpis == {"service_level": (0.6, 0, 1)}


def test_a_gain_is_measured_seed_by_seed():
    low, high = (CaseResult(CASE, {n: {"fuel_m3": 100 * n + extra} for n in range(3)}) for extra in (0, 1))
    assert high.gain_over(low, "fuel_m3") == (1, 1, 1)


@given(st.integers(0, 40), st.integers(1, 30), st.integers(1, 30), st.integers(1, 30))
def test_the_search_finds_the_least_that_suffices(needed, a, b, c):
    fewest, guess, most = sorted((a, b, c))
    asked = []
    found = smallest_sufficient(lambda count: asked.append(count) or count >= needed, guess, fewest, most)
    assert found == (max(needed, fewest) if needed <= most else None)
    assert len(set(asked)) == len(asked) <= 10
    assert fewest <= min(asked) <= max(asked) <= most


def test_one_vessel_fewer_misses_the_target_and_one_oiler_fewer_adds_stockouts():
    sizing = size_fleet(CASE, run, target=0.7)
    fleet, tried = sizing.smallest.case.fleet, {result.case.fleet: result for result in sizing.tried}
    assert meets_target(sizing.smallest, 0.7)
    assert not meets_target(tried[Fleet("specialist", fleet.vessels - 1, fleet.oilers)], 0.7)
    stockouts = {
        result.case.fleet.oilers: result.kpis["diesel_stockouts"].mean for result in sizing.by_oilers
    }
    assert stockouts[fleet.oilers - 1] > stockouts[max(stockouts)] >= stockouts[fleet.oilers]


def test_a_target_out_of_reach_gives_no_fleet():
    sizing = size_fleet(CASE, run, target=0.999, size_oilers=False)
    assert (sizing.smallest, sizing.document()["vessels"]) == (None, None)


@pytest.mark.parametrize(
    "other",
    [
        Case(small(port={"berths": 1}), CASE.fleet, "fifo", 60, 10),
        Case(small(), Fleet("specialist", 3, 2), "fifo", 60, 10),
        Case(small(), CASE.fleet, "rolling", 60, 10),
        Case(small(), CASE.fleet, "fifo", 61, 10),
        Case(small(), CASE.fleet, "fifo", 60, 11),
    ],
)
def test_the_journal_answers_only_the_very_same_question(tmp_path, other):
    ReplicationCache(tmp_path).keep(CASE, 7, {"service_level": 0.1 + 0.2})
    cache = ReplicationCache(tmp_path)
    assert cache.find(CASE, 7) == {"service_level": 0.1 + 0.2}
    assert cache.find(CASE, 8) is cache.find(other, 7) is None


def test_a_damaged_entry_is_done_again(tmp_path):
    ReplicationCache(tmp_path).keep(CASE, 7, {"service_level": 0.5})
    next(tmp_path.iterdir()).write_text('{"service_l')
    assert ReplicationCache(tmp_path).find(CASE, 7) is None
