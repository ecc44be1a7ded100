"""What a dispatcher does on the board, and reads from it."""

import csv
import io
import re

MARKUP = '</script><img src=x onerror="alert(1)"><!--$title'


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).first.click()


def bar(page, trip):
    return page.locator("#timeline").get_by_role("button", name=re.compile(f"^Trip {_literal(trip)},"))


def rows(page, table):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr")


def cells(page, table):
    return [row.locator("td").all_text_contents() for row in rows(page, table).all()]


def figure(page, name):
    return page.locator(".figures > div", has=page.get_by_text(name, exact=True)).locator("b")


def tab_to(page, target):
    for _ in range(40):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {target}")


def download_manifest(page):
    with page.expect_download() as download:
        press(page, "Download CSV")
    return download.value.suggested_filename, download.value.path().read_bytes()


def read_csv(content, delimiter=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def _literal(text):
    return re.escape(text).replace("/", r"\/").replace('"', r"\x22")
