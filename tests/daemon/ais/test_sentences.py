"""Reading positions and times from lines of NMEA."""

import random

import pytest

from daemon.ais.sentences import SentenceReader
from daemon.ais.sources import lines_of
from daemon.ais.tally import Fault, Tally
from tests.daemon.ais.receiver import Run, checked, north, sentence, tagged, voyage

GOOD = sentence()
EIGHT = 1799049600


def in_parts(text, sequence=3, channel="A"):
    payload = text.split(",")[5]
    halves = enumerate((payload[:20], payload[20:]), 1)
    return ["!" + checked(f"AIVDM,2,{number},{sequence},{channel},{half},0") for number, half in halves]


def test_the_example_of_the_gpsd_manual_is_read():

    (report,) = SentenceReader(Tally(), True).read(b"!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C")
    assert (report.mmsi, report.position, report.knots) == (477553000, (47.582833, -122.345833), 0)


@pytest.mark.parametrize("kind", [1, 2, 3, 18, 19, 27])
def test_each_kind_of_position_report_is_read_whole_or_in_parts(kind):
    whole = sentence(30, 11, type=kind)
    for lines in ([whole], in_parts(whole)):
        (event,) = Run([tagged(5, lines[0]), *lines[1:]]).events
        latitude = pytest.approx(north(30)[0], abs=0.001)
        assert event["data"] == {"vessel": "V1", "latitude": latitude, "longitude": 4, "knots": 11}
        assert event["time"] == "2027-01-04T00:05:00Z"


@pytest.mark.parametrize(
    "lines",
    [
        f"\\{checked(f'c:{EIGHT}')}\\{GOOD}",
        f"\\{checked(f'g:1-1-7,c:{EIGHT}123')}\\\\{checked('s:1234567890')}\\{GOOD}",
        f"\\c:{EIGHT}\\{GOOD}",
        f"{GOOD},s28089,d-103,T39.44353985,x147521,r003669945,{EIGHT}",
        f"{EIGHT}.25 {GOOD}",
        f"2027-01-04T08:00:00.5Z {GOOD}",
        f"2027-01-04 05:00:00-03:00;{GOOD}",
        f'"2027/01/04 8:00","{GOOD}"',
        f"[20270104T080000Z] {GOOD}",
        f"{GOOD} ( MSG: 1, MMSI: 257000001, signalpower: -44.2, timestamp: 20270104080000)",
        f"${checked('PGHP,1,2027,1,4,8,0,0,250,219,,2190047,1,4A')}\n{GOOD}",
        f"${checked('GPZDA,080000.00,04,01,2027,00,00')}\n{GOOD}",
        f"${checked('GPRMC,080000,A,6000.0,N,00400.0,E,0.0,0.0,040127,,')}\n{GOOD}",
        f"2027-01-04 08:00:00 UTC\n{GOOD}",
    ],
)
def test_the_usual_timestamps_are_read(lines):
    run = Run(lines.split("\n"))
    assert ([event["time"] for event in run.events], run.faults) == (["2027-01-04T08:00:00Z"], {})


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        (tagged(1, GOOD[:-2] + "00"), Fault.CHECKSUM),
        (tagged(1, GOOD).replace("base", "bass"), Fault.CHECKSUM),
        (tagged(1, GOOD[:30]), Fault.TRUNCATED),
        (tagged(1, "!" + checked(f"AIVDM,1,1,,A,{GOOD.split(',')[5][:17]},0")), Fault.TRUNCATED),
        (tagged(1, "!" + checked(GOOD[1:25] + "~" + GOOD[26:-3])), Fault.TRUNCATED),
        (tagged(1, GOOD) + tagged(2, GOOD), Fault.TRUNCATED),
        ("\x01\xff\xfe junk", Fault.NOT_NMEA),
        ("Exported 2027-01-04 08:00:00", Fault.NOT_NMEA),
        (tagged(1, in_parts(GOOD)[0]), Fault.FRAGMENT),
        (tagged(1, in_parts(GOOD)[1]), Fault.FRAGMENT),
        (tagged(1, sentence(lat=91, lon=181)), Fault.NO_POSITION),
        (tagged(1, sentence(lat=91, lon=181, type=27)), Fault.NO_POSITION),
        (tagged(1, sentence(lat=0, lon=0)), Fault.NO_POSITION),
        (tagged(1, sentence(50)), Fault.JUMP),
        (f"04/01/2027 08:00:00 {GOOD}", Fault.UNREADABLE_TIME),
        (f"2027-01-04 08:00:00 CET {GOOD}", Fault.UNREADABLE_TIME),
        (f"2027-01-04 08:00:00 PM {GOOD}", Fault.UNREADABLE_TIME),
        (f"2027-13-04 08:00:00 {GOOD}", Fault.UNREADABLE_TIME),
        (f"\\{checked('c:0')}\\{GOOD}", Fault.UNREADABLE_TIME),
        (GOOD, Fault.NO_TIME),
    ],
)
def test_a_bad_line_is_counted_and_changes_nothing(line, fault):
    before, after = tagged(0, GOOD), tagged(20, sentence(14))
    run = Run([before, line, after])
    assert (run.events, run.faults) == (Run([before, after]).events, {fault: 1})


@pytest.mark.parametrize(("kind", "knots"), [(1, 102.3), (18, 102.3), (27, 63)])
def test_a_speed_that_is_not_available_is_left_out(kind, knots):
    run = Run([tagged(0, sentence(knots=knots, type=kind))])
    assert "knots" not in run.events[0]["data"]
    assert run.faults == {Fault.NO_SPEED: 1}


def test_the_parts_of_two_messages_may_alternate():
    ours, other = in_parts(sentence(type=19)), in_parts(sentence(50, type=19, mmsi=1), channel="B")
    run = Run([tagged(0, line) for line in (ours[0], other[0], ours[1], other[1])])
    assert ([event["data"]["latitude"] for event in run.events], run.faults) == (
        [pytest.approx(north(10)[0])],
        {},
    )


@pytest.mark.parametrize(("end", "encoding"), [("\n", "ascii"), ("\r\n", "utf-16-le"), ("\r", "ascii")])
def test_lines_are_the_same_however_the_bytes_arrive(end, encoding):
    data = end.join([GOOD, "", GOOD]).encode(encoding)
    for size in (1, 2, 7, 999):
        chunks = (data[at : at + size] for at in range(0, len(data), size))
        assert list(lines_of(chunks)) == [GOOD.encode(), b"", GOOD.encode()]


def test_damaged_lines_give_only_positions_that_were_sent():
    rng, lines = random.Random(0), voyage(5, (60, 12))
    true = {event["data"]["latitude"] for line in lines for event in Run([line]).events}
    for _ in range(2000):
        line, at = rng.choice(lines), rng.randrange(75)
        damage = rng.choice(["", rng.randbytes(rng.randrange(4)).decode("latin-1"), rng.choice("\\*,!$:9")])
        damaged = line[:at] + damage + line[at + rng.choice([0, 1, 99]) :]
        assert {event["data"]["latitude"] for event in Run([damaged]).events} <= true
