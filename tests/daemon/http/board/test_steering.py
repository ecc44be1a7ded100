"""Pins and what-ifs from the page, by mouse and by keyboard."""

from playwright.sync_api import expect

from tests.daemon.base import event, manifests, opening, order, vessel, window
from tests.daemon.http.board.page import bar, cells, press, rows, tab_to


def test_pins_are_made_refused_broken_and_removed(base, visit):
    base.plan_after(*opening(), window("T2", 60), order("huge", 99))
    page = visit(base.base_url)
    notice, pins = page.locator("#notice"), page.locator("#pins")

    press(page.locator("#orders"), "Order huge")
    page.get_by_label("Pin to trip").select_option("T1")
    press(page, "Pin")
    expect(notice).to_contain_text("Order huge could not be pinned to trip T1: with only pinned orders")
    expect(notice).to_contain_text("capacity of 40")

    bar(page, "T1").click()
    press(page.locator("#details"), "Order A")
    page.get_by_label("Pin to trip").select_option("T2")
    press(page, "Pin")
    expect(pins).to_contain_text("Order A on trip T2")
    assert manifests(base.get("/v1/plan").json())["T2"] == ("V1", {"A"})
    press(pins, "Unpin order A")
    expect(pins).to_have_count(0)

    bar(page, "T1").click()
    page.get_by_label("Pin a vessel").select_option("V1")
    press(page, "Pin")
    expect(pins).to_contain_text("Vessel V1 on trip T1")
    base.plan_after(event("vessel.unavailable", 1, vessel="V1"))
    expect(pins).to_contain_text("No longer possible: vessel V1 is not available")


def test_each_kind_of_what_if_is_answered_and_changes_nothing(base, visit):
    before = base.plan_after(*opening(), order("big", 60))
    page = visit(base.base_url)
    press(page, "What if…")
    dialog = page.get_by_role("dialog")

    def ask(answer):
        press(dialog, "Work it out")
        expect(dialog.get_by_role("status")).to_contain_text(answer)

    dialog.get_by_role("combobox", name="Vessel").select_option("V1")
    ask("Trip T1 loses vessel V1")
    assert cells(page, "Difference")[0] == ["Service level", "66.7%", "0.0%", "-66.7 points"]

    dialog.get_by_label("A rush order").check()
    dialog.get_by_label("Installation").select_option("P-53")
    dialog.get_by_label("Product").select_option("diesel")
    dialog.get_by_label("Quantity").fill("100")
    ask("Rush order 1 goes on trip T1 with vessel V1, and arrives on time")
    dialog.get_by_label("Quantity").fill("1e15")
    ask("Quantity")

    dialog.get_by_label("An extra trip").check()
    dialog.get_by_label("Route").select_option("north")
    ask("Extra trip 1 does not sail")
    press(dialog, "Keep, and suppose more")
    dialog.get_by_label("One more vessel").check()
    dialog.get_by_label("Ready in").fill("11")
    dialog.get_by_label("Capacity, deck").fill("70")
    ask("Extra vessel 1 sails 1 trip")
    assert cells(page, "Difference")[2][:3] == ["Unplanned orders", "1", "0"]
    assert base.get("/v1/plan").json() == before


def test_works_by_keyboard_while_plans_change(base, visit):
    base.plan_after(*opening(), vessel("V2"), window("T2", 60), order("huge", 99))
    page = visit(base.base_url)
    keys, details = page.keyboard, page.locator("#details")

    def replan(*events):
        expect(page.locator("#plan-version")).to_contain_text(f"Plan {base.plan_after(*events)['version']},")

    expect(bar(page, "T1")).to_be_visible()
    first, second = page.locator("#timeline .name button").all()
    tab_to(page, first)
    for key, reached in {
        "End": bar(page, "T2"),
        "ArrowUp": second,
        "Home": first,
        "ArrowRight": bar(page, "T1"),
    }.items():
        keys.press(key)
        expect(reached).to_be_focused()
    keys.press("Enter")
    expect(rows(page, "Manifest")).to_have_count(2)
    keys.press("Escape")
    expect(bar(page, "T1")).to_be_focused()
    replan(event("vessel.unavailable", 0.5, vessel="V1"))
    expect(bar(page, "T1")).to_be_focused()

    keys.type("/hg")
    keys.press("ArrowLeft")
    replan(order("another", 98))
    keys.type("u")
    expect(page.get_by_label("Search orders")).to_have_value("hug")
    tab_to(page, page.locator("#orders").get_by_role("button", name="Order huge"))
    keys.press("Enter")
    tab_to(page, details.get_by_label("Pin to trip"))
    keys.type("T2")
    replan(window("T0", 30), order("huge", 5, hour=1))
    expect(details.get_by_label("Pin to trip")).to_have_value("T2")
    keys.press("Tab")
    keys.press("Enter")
    expect(page.locator("#pins")).to_contain_text("Order huge on trip T2")

    tab_to(page, page.get_by_role("button", name="What if…"))
    for key in ("Enter", "Tab", "V", "2", "Tab", "3"):
        keys.press(key)
    replan(vessel("V0"))
    keys.type("6\n")
    expect(page.get_by_role("dialog")).to_contain_text("If vessel V2 breaks down for 36 h")
    keys.press("Escape")
    expect(page.get_by_role("button", name="What if…")).to_be_focused()


def test_says_why_a_pin_changes_nothing(base, visit):
    base.plan_after(*opening())
    page = visit(base.base_url)
    receipt = {"rejected": [], "superseded": [{"index": 0, "id": "1", "reason": "a later unpinning stands"}]}
    page.route("**/v1/events", lambda route: route.fulfill(json=receipt))
    bar(page, "T1").click()
    page.get_by_label("Pin a vessel").select_option("V1")
    press(page, "Pin")
    expect(page.locator("#notice")).to_contain_text("V1 is not pinned to trip T1: a later unpinning stands.")
