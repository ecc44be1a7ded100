"""`init`, `check`, `solve`, `events`, `send` and `export`, as a planner uses them."""

import csv
import json
import re
import sys
import threading
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pytest
from openpyxl import load_workbook

from daemon.cli import main
from deploy.kafka.broker import free_port
from tests.daemon.base import event, lines, order
from tests.daemon.harness import daemon_in
from tests.replanner.tables.sample_tables import saved
from tests.replanner.tables.test_plain import PORTUGUESE
from tests.replanner.tables.test_svpp import folder_of
from tests.support.daemon_process import eventually


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def psvplan(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(command, code=0):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["psvplan", *command.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        outcome = Outcome(stop.value.code, *capsys.readouterr())
        assert outcome.code == code, outcome.err
        return outcome

    return run


def serving(config="psvplan.toml", **sections):
    stated = tomllib.loads(Path(config).read_text())
    described = ("products", "ports", "installations", "routes", "prices", "tables")
    base = {name: stated[name] for name in described if name in stated}
    return daemon_in(Path.cwd(), **base, **sections)


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def fixed_example(psvplan, options=""):
    """The example without what needs the voyage search, which a daemon takes longer to load."""
    psvplan(f"init {options}")
    edit("psvplan.toml", 'itineraries = "route"', "")
    vessels = Path("vessels.csv").read_text().splitlines()
    Path("vessels.csv").write_text("\n".join(",".join(line.split(",")[:5]) for line in vessels))


def manifests(plan):
    return {trip["trip"]: (trip["vessel"], trip["orders"]) for trip in plan["trips"] if trip["vessel"]}


@pytest.mark.parametrize("form", ["", "--xlsx", "--decimal comma --timezone Europe/Oslo"])
def test_the_example_is_sound_and_is_planned_with_its_names_and_dates(psvplan, form):
    psvplan(f"init base {form}")
    assert psvplan("check base")[1:] == (psvplan("check base").out, "")
    solve = "solve base --iterations 200 --json --out base/plan.xlsx"
    plan = json.loads(psvplan(solve).out)
    assert (len(plan["orders"]), plan["orders"]["0103"]["quantity"]) == (12, 18.5)
    assert (plan["trips"][0]["vessel"], plan["trips"][0]["opens"][-1]) == ("Albatroz", "Z")
    assert [(each["order"], each["reason"]) for each in plan["unplanned"]] == [("0112", "too_large")]
    again = psvplan(solve)
    assert (json.loads(again.out), again.err) == (plan, "")


def test_the_examples_itineraries_save_fuel_and_cost_no_service(psvplan):
    psvplan("init")
    route = json.loads(psvplan("solve . --iterations 200 --json").out)
    edit("psvplan.toml", 'itineraries = "route"', 'itineraries = "fixed"')
    fixed = json.loads(psvplan("solve . --iterations 200 --json").out)
    assert route["fuel_tonnes"] < 0.92 * fixed["fuel_tonnes"]
    assert (route["cost"] <= fixed["cost"], route["trips"][0]["port"]) == (True, "Macaé")


def test_under_free_itineraries_no_command_needs_routes(psvplan):
    psvplan("init")
    edit("psvplan.toml", 'itineraries = "route"', 'itineraries = "free"')
    Path("psvplan.toml").write_text(re.sub(r"\[routes.*\n.*", "", Path("psvplan.toml").read_text()))
    Path("routes.csv").unlink()
    windows = (line.split(",") for line in Path("windows.csv").read_text().splitlines())
    Path("windows.csv").write_text("\n".join(",".join([trip, *rest]) for trip, _, *rest in windows))
    assert psvplan("check").err == ""
    plan = json.loads(psvplan("solve . --iterations 200 --json").out)
    assert ({trip["route"] for trip in plan["trips"]}, len(plan["unplanned"])) == ({""}, 1)
    assert "wrote 22 events" in psvplan("events . --out events").out
    with serving(planning={"clock": "wall", "itineraries": "free"}, routes={}) as base:
        assert psvplan(f"send . --url {base.base_url}")[1:] == ("19 new, 0 amended, 0 unchanged\n", "")
        edit("vessels.csv", "11.5", "11")
        assert "1 amended" in psvplan(f"send . --url {base.base_url}").out
        Path("installations.csv").write_text("installation,call_hours\nP-60,1")
        edit("orders.csv", "0101,P-51", "0101,P-60")
        assert (
            "row 2, column 'installation': 'P-60' needs a position"
            in psvplan(f"send . --url {base.base_url}", 2).err
        )


def test_nothing_of_the_users_is_overwritten(psvplan):
    Path("vessels.csv").write_text("mine")
    assert "vessels.csv, row 1: the header" in psvplan("init", 2).err
    assert [path.name for path in Path().iterdir()] == ["vessels.csv"]
    psvplan("init base")
    before = {path: path.read_bytes() for path in Path("base").iterdir()}
    assert "psvplan.toml already exists" in psvplan("init base", 2).err
    assert "is not an earlier plan" in psvplan("solve base --out base/orders.csv", 2).err
    assert "is not an empty folder" in psvplan("solve base --out base", 2).err
    assert psvplan("events base --out base").out.startswith("Kept base/psvplan.toml")
    assert before == {path: path.read_bytes() for path in before}


def test_init_writes_only_a_configuration_beside_a_planners_own_tables(psvplan, tmp_path):
    before = set(saved(tmp_path, PORTUGUESE, "cp1252").iterdir())
    assert "--timezone" in psvplan("init", 2).err
    assert "guessed" in psvplan("init --timezone America/Sao_Paulo --dates day-first").err
    assert set(tmp_path.iterdir()) - before == {tmp_path / "psvplan.toml"}
    written = tomllib.loads(Path("psvplan.toml").read_text("utf-8"))
    assert written["tables"] == {"timezone": "America/Sao_Paulo", "dates": "day-first"}
    assert set(written["products"]) == {"deck", "água"}
    assert written["routes"] == {"north": {"stops": ["P-51", "Búzios 1"], "sail_hours": [7.5, 1.2, 7.9]}}
    with serving() as base:
        assert psvplan(f"send . --url {base.base_url}").out.startswith("4 new")


def test_send_waits_for_a_daemon_that_is_starting(psvplan):
    fixed_example(psvplan)
    port, sent = free_port(), threading.Event()

    def serve_late():
        time.sleep(1)
        with serving(http={"port": port}):
            sent.wait(60)

    with ThreadPoolExecutor(1) as thread:
        thread.submit(serve_late)
        try:
            assert "19 new" in psvplan(f"send . --url http://127.0.0.1:{port}").out
        finally:
            sent.set()


def test_solve_leaves_out_windows_that_open_before_its_start(psvplan):
    fixed_example(psvplan)
    opens = json.loads(psvplan("solve . --method fifo --json").out)["trips"][1]["opens"]
    later = psvplan(f"solve . --method fifo --json --start {opens}")
    assert [trip["trip"] for trip in json.loads(later.out)["trips"]] == ["S1", "N2", "S2"]
    assert "1 berth window" in later.err


def test_the_daemon_plans_a_planners_sheets_as_solve_does(psvplan, tmp_path):
    (tmp_path / "sheets").mkdir()
    saved(tmp_path / "sheets", PORTUGUESE, "cp1252")
    assert "--timezone" in psvplan("check sheets", 2).err
    options = "--timezone America/Sao_Paulo --start 2027-01-13T00:00:00Z"
    solved = json.loads(psvplan(f"solve sheets --method fifo --json {options}").out)
    psvplan(f"events sheets --out base {options}")
    with serving("base/psvplan.toml") as base:
        assert psvplan(f"send base/events.jsonl --url {base.base_url}").out.startswith("5 accepted")
        assert psvplan(f"send sheets --url {base.base_url}").out == "0 new, 0 amended, 4 unchanged\n"
        plan = base.plan_for(5)
    assert manifests(plan) == manifests(solved) == {"01": ("Sjøfugl", ["007"])}
    assert (plan["orders"], plan["trips"][0]["stops"]) == (solved["orders"], solved["trips"][0]["stops"])


def test_a_day_at_the_base_over_http(psvplan, monkeypatch):
    fixed_example(psvplan, "--timezone America/Sao_Paulo")
    with serving(planning={"clock": "wall"}) as base:
        monkeypatch.setenv("PSVPLAN_HTTP__PORT", str(base.base_url.port))
        assert "no plan yet" in psvplan("export plan.xlsx", 1).err
        assert psvplan("send .").out == "19 new, 0 amended, 0 unchanged\n"
        edit("orders.csv", "0101,P-51,deck,12", "0199,P-51,deck,12")
        edit("orders.csv", "18.5", "19")
        assert "1 new, 1 amended" in psvplan("send orders.csv --dry-run").out
        sent = psvplan("send orders.csv")
        assert (sent.out, "still planned: '0101'" in sent.err) == ("1 new, 1 amended, 10 unchanged\n", True)
        plan = base.plan_for(24)
        psvplan("export plan.xlsx")
        assert (base.status()["events_stored"], plan["orders"]["0103"]["quantity"]) == (24, 19)
    workbook = load_workbook("plan.xlsx")
    assert workbook.sheetnames == ["Plan", "Unplanned", *manifests(plan)]
    assert {row[4] for row in list(workbook["N1"].values)[1:]} == set(manifests(plan)["N1"][1])


def test_over_kafka_tables_wait_for_the_daemon_and_arrive_in_order(psvplan, monkeypatch, topics):
    fixed_example(psvplan)
    for name, value in (topics.variables | {"PSVPLAN_HTTP__PORT": "0"}).items():
        monkeypatch.setenv(name, value)
    assert psvplan("send .").out.startswith("Sent to Kafka. The daemon logs")
    for old, new in (("18.5", "19.5"), ("19.5", "18.5"), ("18.5", "18.5")):
        edit("orders.csv", old, new)
        psvplan("send orders.csv")
    with serving(kafka=topics.section, planning={"clock": "wall"}) as base:
        eventually(lambda: base.metric("events_duplicate_total") == 1)
        assert base.plan_for(24)["orders"]["0103"]["quantity"] == 18.5
        monkeypatch.setenv("PSVPLAN_HTTP__PORT", str(base.base_url.port))
        edit("orders.csv", "18.5", "17")
        assert "stands now: 0 new, 1 amended, 11 unchanged" in psvplan("send orders.csv").out
        plan = base.plan_for(25)
        psvplan("export plan.csv")
    assert (plan["events_applied"], plan["orders"]["0103"]["quantity"]) == (25, 17)
    assert len(list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))) == 12


def test_an_svpp_folder_is_sent_once_its_hour_0_is_given(psvplan, tmp_path):
    folder_of(tmp_path)
    assert "--start" in psvplan("events . --out base", 2).err
    psvplan("events . --out base --start 2027-01-04T00:00:00Z")
    with serving("base/psvplan.toml") as base:
        command = f"send . --url {base.base_url} --start 2027-01-04T00:00:00Z"
        assert [psvplan(command).out[:5] for _ in range(2)] == ["4 new", "0 new"]
        assert base.plan_for(5)["as_of"] == "2027-01-04T00:00:00Z"


def test_check_reads_a_configuration_and_events_saved_on_windows(psvplan):
    fixed_example(psvplan)
    Path("psvplan.toml").write_text(Path("psvplan.toml").read_text(), "utf-16", newline="\r\n")
    events = [order("A", installation="Búzios 1"), order("B", -1), order("C", product="deisel")]
    Path("events.txt").write_text(b"\n".join(lines(events)).decode(), "utf-16", newline="\r\n")
    assert "3 products, 2 routes" in psvplan("check psvplan.toml").out
    _, second, third = psvplan("check events.txt", 2).err.splitlines()
    assert ("line 2: data.quantity" in second, "did you mean 'diesel'" in third) == (True, True)


@pytest.mark.parametrize(
    "flag", ["--timezone Brazil", "--dates dmy", "--encoding rot13", "--repeated-hour 1"]
)
def test_a_flag_with_a_wrong_value_is_named(psvplan, flag):
    assert psvplan(f"check . {flag}", 2).err.startswith(f"psvplan: {flag.split()[0]}: ")


def test_an_edited_route_holds_across_a_restart_though_the_configuration_has_the_old_one(psvplan):
    fixed_example(psvplan)
    Path("routes.csv").write_text(
        "route,stops,sail_hours\nnorth,P-51 > P-53 > P-55,7.5 > 2 > 1 > 7.9\n"
        "south,Búzios 1 > Búzios 2 > Tupi,"
    )
    edit("orders.csv", "0101,P-51", "0101,P-55")
    for outcome in ("19 new, 1 amended, 0 unchanged\n", "0 new, 0 amended, 19 unchanged\n"):
        with serving(planning={"clock": "wall"}) as base:
            assert psvplan(f"send . --url {base.base_url}")[1:] == (outcome, "")
            assert base.get("/v1/base").json()["routes"]["north"]["sail_hours"] == [7.5, 2, 1, 7.9]
    psvplan("events . --out .")
    first = json.loads(Path("events.jsonl").read_text().splitlines()[0])
    assert (first["type"], first["data"]["stops"]) == ("route.defined", ["P-51", "P-53", "P-55"])
    assert psvplan("check events.jsonl").out.endswith("No faults\n")


def test_a_timetable_is_solved_for_a_week_and_an_overlap_is_reported_once(psvplan):
    fixed_example(psvplan)
    Path("windows.csv").write_text(
        "trip,route,opens,hours,berth,from,status\nN,north,Mon 08:00,14,Q,2077-01-04,\n"
        "S,south,Mon and Thu 20:00,9,Q,2077-01-04,\nS@2077-01-07,,,,,,cancelled\n"
    )
    overlap = "the windows of trips N@2077-01-04 and S@2077-01-04 overlap on berth Q by 2 h"
    checked = psvplan("check").out
    assert (checked.count("overlap"), overlap in checked, "No faults" in checked) == (1, True, False)
    plan = json.loads(psvplan("solve . --method fifo --json").out)
    assert [trip["trip"] for trip in plan["trips"]] == ["N@2077-01-04", "S@2077-01-04"]
    assert plan["warnings"][0] == overlap
    assert overlap in psvplan("solve . --method fifo").out


def test_check_finds_an_unknown_installation_unless_the_file_defines_the_network(psvplan):
    fixed_example(psvplan)
    events = [order("A", installation="P-15")]
    Path("events.jsonl").write_bytes(b"\n".join(lines(events)))
    assert "did you mean 'P-51'" in psvplan("check events.jsonl", 2).err
    events.append(event("installation.registered", installation="P-60"))
    Path("events.jsonl").write_bytes(b"\n".join(lines(events)))
    assert "will wait for the installation 'P-15'" in psvplan("check events.jsonl").err


def test_send_notes_an_event_that_a_later_one_outranks(psvplan):
    fixed_example(psvplan)
    Path("events.jsonl").write_bytes(b"\n".join(lines([order("A", hour=1), order("A", 9)])))
    with serving() as base:
        assert "line 2 changes nothing: " in psvplan(f"send events.jsonl --url {base.base_url}").err


def test_check_notes_a_configured_installation_that_is_far_from_the_port(psvplan):
    psvplan("init")
    with Path("psvplan.toml").open("a") as file:
        file.write("\n[installations.Far]\nposition = [-32.39, -41.77]\n")
    for source in (".", "psvplan.toml"):
        assert "installation Far is 600 nautical miles from the port" in psvplan(f"check {source}").err
