"""No body, however damaged, gets an unexplained answer, costs a sound event, or stores an unreadable one."""

import base64
import json
from itertools import count

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.daemon.base import opening, order
from tests.daemon.harness import daemon_in
from tests.replanner.events.damage import STRANGE_VALUES, damaged, with_strange_field

LINES, JSON = {"content-type": "application/x-ndjson"}, {"content-type": "application/json"}
SOUND = {"id": "e", "type": "order.cancelled", "time": order("A")["time"], "data": {"order": "X"}}
PLACED = order("A") | {"id": "fuzzed"}
_ids = count()


def sound():
    return json.dumps(SOUND | {"id": f"sound-{next(_ids):06}"}).encode()


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    with daemon_in(tmp_path_factory.mktemp("base")) as client:
        client.plan_after(*opening())
        yield client
        client.plan_for(client.status()["events_stored"])
        assert client.metric("errors_total", part="planner") == 0


def receipt_for(base, body, headers):
    answer = base.post("/v1/events", content=body, headers=headers)
    assert answer.status_code == 200
    receipt = answer.json()
    assert not any("could not be checked" in each["reason"] for each in receipt["rejected"])
    return receipt


@settings(max_examples=100)
@given(damaged(json.dumps(PLACED).encode()) | st.binary(max_size=20))
@example(b"\0")
@example(b"1\x002")
@example(b'{\x00id"')
@example(b'{\x00id":')
def test_a_damaged_line_costs_the_others_nothing(base, line):
    after = sound()
    assert receipt_for(base, line + b"\r\n" + after, LINES)["accepted"] >= 1
    assert base.tell(after)["duplicates"] == 1
    assert base.get("/v1/rejected?limit=3").is_success


@pytest.mark.parametrize("value", STRANGE_VALUES, ids=lambda value: repr(value[:24]))
def test_a_strange_value_costs_an_array_only_its_own_event(base, value):
    strange = json.dumps(order("X", quantity="?")).encode().replace(b'"?"', b"[" + value + b"]")
    receipt = receipt_for(base, b"[%b, %b, %b]" % (sound(), strange, sound()), JSON)
    assert (receipt["accepted"], [each["index"] for each in receipt["rejected"]]) == (2, [1])


@settings(max_examples=60)
@given(damaged(json.dumps([PLACED, SOUND]).encode()) | with_strange_field(PLACED))
def test_damaged_json_is_answered_with_a_receipt(base, body):
    receipt = receipt_for(base, body, JSON)
    assert receipt["accepted"] + receipt["duplicates"] + len(receipt["rejected"]) >= 1
    assert base.get("/v1/orders/A").is_success


@settings(max_examples=25)
@given(with_strange_field(PLACED))
def test_a_damaged_what_if_is_answered_or_explained(base, body):
    answer = base.post("/v1/what-if", content=body, headers=JSON)
    assert answer.status_code == 200 or (answer.status_code, bool(answer.json()["detail"])) == (422, True)


@pytest.mark.parametrize("name", ["%00", "%ED%A0%80", "%FF", "a%0Ab", "x" * 5000], ids=lambda name: name[:9])
def test_a_strange_name_in_an_address_is_not_found(base, name):
    assert base.get(f"/v1/orders/{name}").status_code == 404
    assert base.get(f"/board/manifest.csv?trip={name}").status_code == 404


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_lines_saved_on_windows_are_read(base, encoding):
    text = "".join(json.dumps(order(name, 0.1), ensure_ascii=False) + "\r\n" for name in (encoding, "Açu"))
    assert receipt_for(base, text.encode(encoding), LINES)["accepted"] == 2


def test_windows_1252_is_named_as_the_cause_and_costs_only_the_events_with_accents(base):
    body = json.dumps([order("Búzios"), order("plain", 0.1)], ensure_ascii=False).encode("cp1252")
    receipt = receipt_for(base, body, JSON)
    assert (receipt["accepted"], "save it as UTF-8" in receipt["rejected"][0]["reason"]) == (1, True)
    assert b"B\xfazios" in base64.b64decode(base.get("/v1/rejected").json()[0]["payload_base64"])


def test_many_lines_sent_as_one_json_value_are_told_the_content_type(base):
    (refusal,) = receipt_for(base, b"\n".join([sound()] * 4000), JSON)["rejected"]
    assert "application/x-ndjson" in refusal["reason"]


def test_a_compressed_body_is_refused_as_such(base):
    answer = base.post("/v1/events", content=b"\x1f\x8b", headers=LINES | {"content-encoding": "gzip"})
    assert (answer.status_code, "compressed" in answer.text) == (415, True)
