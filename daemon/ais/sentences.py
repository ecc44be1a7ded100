"""Reads vessels' positions from lines of NMEA, and counts the lines that are at fault.

pyais decodes the payloads. It would also decode one that is cut short or has stray characters, gives "not
available" as a number, and fails on what loggers put around a sentence, so those are seen to here.
"""

import re
from datetime import datetime
from typing import Any, NamedTuple

import pyais
from pyais.exceptions import AISBaseException
from pyais.util import checksum

from daemon.ais.tally import Fault, Tally
from daemon.ais.timestamps import Stamp, stamp_in, stamp_of_sentence, stamp_of_tag
from replanner.geography import Position

_TAG_BLOCK = re.compile(r"\\([a-z]:[^\\*]*)(?:\*([0-9A-Fa-f]{1,2}))?\\")
_SENTENCE = re.compile(r"[!$]([A-Z]{2}[A-Z0-9]{1,8},[^!$*\\]*)\*([0-9A-Fa-f]{2})")
_SENTENCE_START = re.compile(r"[!$][A-Z]{4}|VD[MO],|\\[a-z]:")
_WORD = re.compile(r"[A-Za-z]{4}")
_AIS = re.compile(r"(..VD[MO]),([1-9]),([1-9]),(\d*),(\w?),([0-W`-w]*),[0-5]", re.ASCII)

_PAYLOAD_CHARACTERS = {"1": 28, "2": 28, "3": 28, "B": 28, "C": 52, "K": 16}
"""By its first character, the length of a position report: class A, class B (18, 19) and long-range (27)."""
_NO_SPEED_KNOTS, _NO_LONG_RANGE_SPEED_KNOTS = 102.3, 63
_LINES_BETWEEN_PARTS = 100
"""Messages reuse ten sequence numbers, so parts that are further apart are of different ones."""


class Report(NamedTuple):
    time: datetime | None
    """None if the source gave none."""
    mmsi: int
    position: Position
    knots: float | None
    line: int


class _Part(NamedTuple):
    sentence: str
    payload: str
    time: datetime | None
    line: int


class _LineError(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


class SentenceReader:
    def __init__(self, tally: Tally, is_file: bool) -> None:
        self._tally, self._is_file = tally, is_file
        self._parts: dict[tuple[str, ...], list[_Part]] = {}
        self._heading_time: datetime | None = None
        """From a line with a time and no AIS. In a file it dates all up to the next, and else one message."""
        self.lacked_zone = False

    def read(self, line: bytes) -> list[Report]:
        self._tally.lines += 1
        try:
            return self._reports(line.decode("ascii", errors="ignore"))
        except _LineError as error:
            self._tally.count(error.fault, self._tally.lines)
            return []

    def finish(self) -> None:
        for key in list(self._parts):
            self._drop_parts(key)

    def _reports(self, text: str) -> list[Report]:
        tags, rest = _TAG_BLOCK.findall(text), _TAG_BLOCK.sub(" ", text)
        sentences, around = list(_SENTENCE.finditer(rest)), _SENTENCE.sub(" ", rest)
        if _SENTENCE_START.search(around):
            raise _LineError(Fault.TRUNCATED)
        for body, stated in (*tags, *(sentence.groups() for sentence in sentences)):
            if stated and checksum(body.encode()) != int(stated, 16):
                raise _LineError(Fault.CHECKSUM)
        of_ais = [sentence for sentence in sentences if sentence[1][2:6] in ("VDM,", "VDO,")]
        time = self._time([body for body, _ in tags], [sentence[1] for sentence in sentences], around)
        if not of_ais:
            # A title's time, as in "Exported 2027-01-04 08:00", is not that of the sentences under it.
            if not sentences and not tags and text.strip() and (time is None or _WORD.search(text)):
                raise _LineError(Fault.NOT_NMEA)
            self._heading_time = time or self._heading_time
            return []
        # Two sentences on a line have lost a line end, and there is no telling whose time is whose.
        if time and len(of_ais) > 1 and of_ais[0][1][6] == "1":
            raise _LineError(Fault.TRUNCATED)
        heading = self._heading_time
        if time or not self._is_file:
            self._heading_time = None
        messages = [self._completed(sentence, time or heading) for sentence in of_ais]
        return [
            self._report(parts) for parts in messages if parts and parts[0].payload[:1] in _PAYLOAD_CHARACTERS
        ]

    def _time(self, tags: list[str], sentences: list[str], around: str) -> datetime | None:
        stamp: Stamp | None = None
        try:
            for tag in tags:
                stamp = stamp or stamp_of_tag(tag.split(","))
            stamp = stamp or stamp_in(around)
            for sentence in sentences:
                stamp = stamp or stamp_of_sentence(sentence.split(","))
        except ValueError:
            self._heading_time = None
            raise _LineError(Fault.UNREADABLE_TIME if sentences or tags else Fault.NOT_NMEA) from None
        if stamp is None:
            return None
        self.lacked_zone |= bool(sentences) and not stamp.has_zone
        return stamp.time

    def _completed(self, sentence: re.Match[str], time: datetime | None) -> list[_Part] | None:
        """The parts of the message that this sentence completes, if it does."""
        if not (fields := _AIS.fullmatch(sentence[1])):
            raise _LineError(Fault.TRUNCATED)
        self._tally.sentences += 1
        talker, count, number, sequence, channel, payload = fields.groups()
        key, part = (talker, count, sequence, channel), _Part(sentence[0], payload, time, self._tally.lines)
        earlier = self._parts.get(key, [])
        if earlier and (
            len(earlier) + 1 != int(number) or part.line - earlier[-1].line > _LINES_BETWEEN_PARTS
        ):
            self._drop_parts(key)
        parts = [*self._parts.pop(key, []), part]
        if len(parts) != int(number):
            raise _LineError(Fault.FRAGMENT)
        if number == count:
            return parts
        self._parts[key] = parts
        return None

    def _drop_parts(self, key: tuple[str, ...]) -> None:
        for part in self._parts.pop(key):
            self._tally.count(Fault.FRAGMENT, part.line)

    def _report(self, parts: list[_Part]) -> Report:
        payload = "".join(part.payload for part in parts)
        if len(payload) < _PAYLOAD_CHARACTERS[payload[0]]:
            raise _LineError(Fault.TRUNCATED)
        try:
            message: Any = pyais.decode(*(part.sentence for part in parts))
        except (AISBaseException, ValueError):
            raise _LineError(Fault.TRUNCATED) from None
        # 91 and 181 mean "not available", and a receiver with no fix often sends zeros.
        if abs(message.lat) > 90 or abs(message.lon) > 180 or message.lat == message.lon == 0:
            raise _LineError(Fault.NO_POSITION)
        no_speed = _NO_LONG_RANGE_SPEED_KNOTS if message.msg_type == 27 else _NO_SPEED_KNOTS
        knots = None if message.speed >= no_speed else float(message.speed)
        time = next((part.time for part in parts if part.time), None)
        return Report(time, message.mmsi, (message.lat, message.lon), knots, parts[0].line)
