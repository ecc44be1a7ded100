"""Counts what became of the input, for the summary at the end."""

from collections import Counter
from enum import StrEnum

from replanner.text.words import counted


class Fault(StrEnum):
    NOT_NMEA = "not NMEA"
    TRUNCATED = "truncated or malformed"
    CHECKSUM = "wrong checksum"
    FRAGMENT = "part of a message whose other parts are missing"
    UNREADABLE_TIME = "time in an unknown form (write it as 2027-01-04T08:00:00Z)"
    NO_TIME = "no time, among sentences that have one"
    NO_POSITION = "position not available"
    NO_SPEED = "speed not available (the position was used)"
    OUT_OF_ORDER = "older than the vessel's last report"
    JUMP = "impossible jump"


class Tally:
    def __init__(self) -> None:
        self.lines = self.sentences = self.own_reports = self.other_reports = 0
        self.faults: Counter[Fault] = Counter()
        self.events: Counter[str] = Counter()
        """By type."""
        self._first_line: dict[Fault, int] = {}

    def count(self, fault: Fault, line: int) -> None:
        self.faults[fault] += 1
        self._first_line[fault] = min(line, self._first_line.get(fault, line))

    def summary(self) -> list[str]:
        own = counted(self.own_reports, "position")
        lines = [f"Read {counted(self.lines, 'line')}: {own} of the fleet, {self.other_reports:,} of others"]
        lines += [
            f"Passed over {self.faults[fault]:,}, first on line {self._first_line[fault]:,}: {fault}"
            for fault in Fault
            if self.faults[fault]
        ]
        events = ", ".join(f"{count:,} {kind}" for kind, count in self.events.most_common())
        return [*lines, f"Events: {events or 'none'}"]
