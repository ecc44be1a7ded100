"""Every metric is there from the start, has the right value, and has it again after a restart."""

import re
from datetime import timedelta
from math import isnan
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from daemon.monitoring import collector as gauges
from daemon.monitoring.plan_figures import SAFE_CHANCE, PlanFigures
from daemon.state.plans import PlanVersion
from tests.daemon.base import START, at, event, opening, order, vessel, window
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually

ROOT = Path(__file__).parents[3]


def scrape(base):
    """By name without the prefix, and label values in the order of the labels' names."""
    families = text_string_to_metric_families(base.get("/metrics").text)
    return {
        (sample.name.removeprefix("psvplan_"), *dict(sorted(sample.labels.items())).values()): sample.value
        for family in families
        if family.name.startswith("psvplan_")
        for sample in family.samples
    }


def a_day_at_the_base():
    """At hour 24 V1 is at sea, V2 broken down, V3 on its way in and V4 at anchor."""
    return [
        *(vessel(name) for name in ("V1", "V2", "V3", "V4")),
        *(window(trip, opens) for trip, opens in (("T1", 10), ("T2", 40))),
        order("timely", due=at(22)),
        order("tardy", due=at(15), quantity=6),
        event("berth.loading", 10, trip="T1", vessel="V1", orders=["timely", "tardy"]),
        *(event("order.delivered", 20, order=name) for name in ("timely", "tardy")),
        order("huge", 500, hour=4, due=at(23)),
        order("next", hour=12),
        order("fuel", 100, hour=21, product="diesel", due=at(41)),
        event("order.cancelled", 22, order="unheard-of"),
        event("vessel.eta", 22, vessel="V3", eta=at(30)),
        event("vessel.unavailable", 24, vessel="V2", until=at(99)),
    ]


EXPECTED = {
    ("realised_service_level_ratio", "7d", "deck"): 1 / 3,
    ("due_orders", "on_time", "1d", "deck"): 1,
    ("due_orders", "late", "1d", "deck"): 1,
    ("due_orders", "undelivered", "1d", "deck"): 1,
    ("due_orders", "undelivered", "1d", "diesel"): 0,
    ("planned_service_level_ratio", "deck"): 0.5,
    ("planned_service_level_ratio", "diesel"): 0,
    ("expected_service_level_ratio", "deck"): 0.5,
    ("plan_orders", "deck", "on_time"): 1,
    ("plan_orders", "deck", "unplanned"): 1,
    ("plan_orders", "diesel", "late"): 1,
    ("unplanned_orders", "too_large"): 1,
    ("at_risk_orders", "deck"): 0,
    ("backlog_orders", "deck"): 2,
    ("backlog_overdue_orders", "deck"): 1,
    ("backlog_overdue_orders", "diesel"): 0,
    ("backlog_age_seconds", "deck"): 20 * 3600,
    ("backlog_age_seconds", "diesel"): 3 * 3600,
    **{("fleet_vessels", kind): 1 for kind in ("on_trip", "out_of_service", "expected", "available")},
    ("fleet_fill_ratio", "deck"): 10 / 40,
    ("plan_trips", "sailing"): 1,
    ("plan_trips", "planned"): 1,
    ("plan_voyage_cost", "planned"): 0,
    ("plan_version",): 1,
    ("waiting_events",): 1,
    ("planning_timestamp_seconds",): (START + timedelta(hours=24)).timestamp(),
    ("leader",): 1,
}


def test_the_figures_are_right_and_are_the_same_at_once_after_a_restart(tmp_path):
    with daemon_in(tmp_path) as base:
        base.plan_after(*a_day_at_the_base())
        before = scrape(base)
    assert {key: before[key] for key in EXPECTED} == pytest.approx(EXPECTED)
    assert isnan(before["realised_service_level_ratio", "7d", "diesel"])
    assert (before["plan_changes_total", "order_added"], before["plan_changes_total", "order_moved"]) == (
        4,
        0,
    )
    with daemon_in(tmp_path) as base:
        after = scrape(base)
    assert {key: after[key] for key in EXPECTED} == pytest.approx(EXPECTED)
    assert after["plan_age_seconds",] > before["plan_age_seconds",]


def test_every_series_is_there_before_the_first_event_and_none_claims_to_know(base):
    eventually(lambda: base.get("/readyz").is_success)
    assert [base.get(path).status_code for path in ("/healthz", "/v1/plan", "/")] == [200, 404, 200]
    before = scrape(base)
    assert (before["ready",], before["fallbacks_total", "overran"], before["outbox_messages",]) == (1, 0, 0)
    assert [key for key in EXPECTED if not isnan(before[key])] == [("leader",)]
    base.plan_after(*opening())
    assert scrape(base).keys() == before.keys()


def test_the_manual_lists_exactly_the_metrics_that_there_are(base):
    table = (
        (ROOT / "docs" / "operations" / "monitoring.md")
        .read_text()
        .partition("## Metrics")[2]
        .partition("\n## ")[0]
    )
    served = re.findall(r"^# TYPE (psvplan_\w+)", base.get("/metrics").text, re.MULTILINE)
    assert set(re.findall(r"`(psvplan_\w+)", table)) == set(served)


def test_what_is_not_measured_is_unknown(tmp_path):
    with daemon_in(tmp_path, twin={"replications": 0}, planning={"history_days": 2}) as base:
        base.plan_after(*a_day_at_the_base())
        figures = scrape(base)
    unknown = [("at_risk_orders", "deck"), ("plan_gap_ratio",), ("due_orders", "late", "7d", "deck")]
    assert [key for key in unknown if not isnan(figures[key])] == []
    assert figures["due_orders", "late", "1d", "deck"] == 1


def test_orders_fall_due_as_time_passes_with_no_event(tmp_path):
    now = [START]
    with daemon_in(tmp_path, lambda _state: now[0]) as base:
        base.tell(order("A", due=at(5)))
        assert base.metric("backlog_overdue_orders", product="deck") == 0
        now[0] += timedelta(hours=6)
        assert base.metric("realised_service_level_ratio", product="deck", period="1d") == 0


def test_a_figure_that_cannot_be_worked_out_does_not_cost_the_scrape(base, monkeypatch):
    monkeypatch.setattr(gauges, "BaseFigures", lambda *_: 1 / 0)
    base.plan_after(*opening())
    assert isnan(base.metric("backlog_orders", product="deck"))
    assert base.metric("plan_version") == 1


def test_orders_are_at_risk_by_the_boards_rule(base):
    document = base.plan_after(*opening(), order("huge", 500))
    document["risk"]["on_time_chance"] |= {"A": SAFE_CHANCE, "B": SAFE_CHANCE - 0.01}
    assert PlanFigures(PlanVersion(None, document, "")).orders_at_risk("deck") == 1
    assert f"SAFE_CHANCE = {SAFE_CHANCE};" in (ROOT / "daemon/http/board/static/plan.js").read_text()
