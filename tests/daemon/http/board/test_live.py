"""The board in Chromium, following a real daemon."""

import pytest
from playwright.sync_api import expect

from deploy.kafka.broker import free_port
from tests.daemon.base import at, event, opening, order, vessel, window
from tests.daemon.far_off import FAR_OFF, with_date
from tests.daemon.harness import daemon_in, frozen
from tests.daemon.http.board.page import MARKUP, bar, cells, download_manifest, figure, press, read_csv, rows


def test_follows_the_plan_from_before_the_first(base, visit):
    page = visit(base.base_url, timezone_id="America/Sao_Paulo")
    expect(page.get_by_role("heading", name="No plan yet")).to_be_visible()
    base.plan_after(*opening())
    expect(page.locator("#freshness")).to_have_text("Live")
    expect(figure(page, "Service level")).to_have_text("100.0%")
    bar(page, "T1").click()
    assert cells(page, "Stops")[0] == ["P-51", "Mon 4 Jan 16:06", "2", "0"]

    base.plan_after(order("C"), order("huge", 99))
    expect(figure(page, "Service level")).to_have_text("75.0%")
    expect(rows(page, "Manifest")).to_have_count(3)
    expect(page.locator("#changes li").first).to_have_text("Order C added to trip T1 after order C placed")
    expect(rows(page, "Orders")).to_contain_text(["99 of product deck is larger than every vessel"])

    press(page, "Pause")
    base.plan_after(event("order.cancelled", order="huge"))
    page.get_by_label("Search orders").fill("huge")
    press(page, "Order huge")
    expect(page.locator(".history li").first).to_contain_text("Cancelled")
    expect(figure(page, "Unplanned")).to_have_text("1")
    press(page, "Resume")
    expect(figure(page, "Unplanned")).to_have_text("0")
    expect(page.locator("#details .badge")).to_have_text("Cancelled")


def test_the_timeline_puts_trips_against_now_and_the_freeze_window(base, visit):
    base.plan_after(vessel("V1"), vessel("V2"), window("T1", 3), order("A"), order("B", 40), window("T2", 12))
    page = visit(base.base_url)
    expect(bar(page, "T1")).to_have_class("bar frozen")
    freeze = page.locator(".freeze").bounding_box()
    for trip, opens in {"T1": 3, "T2": 12}.items():
        hours = 6 * (bar(page, trip).bounding_box()["x"] - freeze["x"]) / freeze["width"]
        assert hours == pytest.approx(opens, abs=0.1)
    assert page.locator(".now").bounding_box()["x"] == pytest.approx(freeze["x"], abs=2)

    base.plan_after(
        event("vessel.unavailable", 4, vessel="V2"), event("berth.departed", 4, trip="T1", vessel="V1")
    )
    expect(bar(page, "T1")).to_contain_class("begun")
    expect(page.locator("#timeline")).to_contain_text("Out of service")


def test_names_stay_text_in_the_page_and_the_manifest(base, visit):
    base.plan_after(vessel(MARKUP), window('=T"1/ç', 10), order("=1+1"), order(MARKUP, due=at(1)))
    page = visit(base.base_url)
    bar(page, '=T"1/ç').click()
    assert [row[0] for row in cells(page, "Manifest")] == ["=1+1", MARKUP]
    name, content = download_manifest(page)
    assert name == f"manifest-T-1-c-plan-{base.status()['version']}.csv"
    found = [(row["trip"], row["order"]) for row in read_csv(content)]
    assert found == [("'=T\"1/ç", "'=1+1"), ("'=T\"1/ç", MARKUP)]
    press(page.locator("#details"), f"Order {MARKUP}")
    expect(page.locator(".history")).to_contain_text("Placed")
    expect(page.locator("img")).to_have_count(0)
    assert "default-src 'none'" in base.get("/").headers["content-security-policy"]
    assert base.get("/board/manifest.csv", params={"trip": "T9"}).status_code == 404
    assert base.get("/board/static/page.py").status_code == 404


def test_says_when_it_is_disconnected_and_reconnects_by_itself(tmp_path, visit):
    http = {"port": free_port()}
    with daemon_in(tmp_path, http=http) as base:
        base.plan_after(*opening())
        page = visit(base.base_url)
        bar(page, "T1").click()
    expect(page.locator("#freshness")).to_have_text("Disconnected")
    expect(page.get_by_role("alert")).to_contain_text("What you see may be out of date")
    page.get_by_label("Pin a vessel").select_option("V1")
    press(page, "Pin")
    expect(page.locator("#notice")).to_contain_text("the daemon does not answer")

    with daemon_in(tmp_path, http=http) as base:
        base.plan_after(order("C"))
        expect(page.locator("#freshness")).to_have_text("Live")
        expect(rows(page, "Manifest")).to_have_count(3)
        expect(page.get_by_role("alert")).to_be_empty()


def test_says_when_the_connection_goes_silent_or_the_plan_falls_behind(base, visit):
    base.plan_after(*opening())
    page = visit(base.base_url)
    expect(page.locator("#freshness")).to_have_text("Live")
    with frozen(base.services.health.worker):
        base.tell(order("C"))
        expect(page.get_by_role("alert")).to_contain_text("The plan is stale: it lacks 1 event")
    expect(page.locator("#freshness")).to_have_text("Live")

    page.route("**/v1/plan/stream", lambda _never_answered: None)
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("the daemon has gone silent")


def test_says_when_the_solver_gave_no_plan(tmp_path, visit):
    with daemon_in(tmp_path, planning={"method": "milp"}) as base:
        base.plan_after(*opening(), event("weather.forecast", wave_height_m=[[at(0), 4], [at(40), 1]]))
        page = visit(base.base_url)
        expect(page.get_by_role("alert")).to_contain_text(
            "The solver failed, so this plan is valid but may be poor"
        )


def test_far_off_dates_do_not_squeeze_the_timeline(base, visit):
    base.plan_after(*opening(), *(each for far in FAR_OFF for each in with_date(far, far[:4])))
    page = visit(base.base_url)
    expect(bar(page, "T1")).to_be_visible()
    assert bar(page, "T1").bounding_box()["width"] > 30
