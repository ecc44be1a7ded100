"""From lines to events: read the sentences, keep the fleet's, date them, and follow each vessel."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from daemon.ais.fleet import Fleet
from daemon.ais.sentences import Report, SentenceReader
from daemon.ais.sources import Source
from daemon.ais.tally import Fault, Tally
from daemon.ais.tracks import AisEvent, Thinning, Track, position_event

_LIVE_WITHIN = timedelta(minutes=10)
"""A stream whose times are further than this from the clock is a recording, which the clock cannot date."""


class Pipeline:
    def __init__(
        self,
        source: Source,
        fleet: Callable[[], Fleet],
        thinning: Thinning,
        clock: Callable[[], datetime],
        say: Callable[[str], None],
    ) -> None:
        self._source, self._fleet, self._thinning = source, fleet, thinning
        self._clock, self._say = clock, say
        self.tally = Tally()
        self._reader = SentenceReader(self.tally, source.is_file)
        self._tracks: dict[str, Track] = {}
        self._said: set[str] = set()
        self._has_times = False

    def events(self) -> Iterator[AisEvent]:
        """Until the source ends, which a TCP address never does."""
        for event in self._of_file() if self._source.is_file else self._of_stream():
            self.tally.events[event["type"]] += 1
            yield event

    def last_events(self) -> list[AisEvent]:
        """Each vessel's last position, if thinning held it back."""
        self._reader.finish()
        events = [event for track in self._tracks.values() for event in track.last_position()]
        self.tally.events.update(event["type"] for event in events)
        return events

    def _of_file(self) -> Iterator[AisEvent]:
        reports = list(self._own_reports())
        if reports and not self._has_times:
            self._say(
                f"{self._source.name} has no times: each vessel's last position is dated now, "
                "and no arrival or departure is inferred"
            )
            for vessel, report in dict(reports).items():
                yield position_event(vessel, report, self._now(), time_in_id=False)
            return
        for _, report in reports:
            if report.time is None:
                self.tally.count(Fault.NO_TIME, report.line)
        # Files that were joined, or gathered from several receivers, are not in order of time.
        for time, vessel, report in sorted(
            ((report.time, vessel, report) for vessel, report in reports if report.time),
            key=lambda dated: (*dated[:2], dated[2].position),
        ):
            yield from self._follow(vessel, report, time)

    def _of_stream(self) -> Iterator[AisEvent]:
        is_live = True
        for vessel, report in self._own_reports():
            if report.time:
                is_live = abs(self._now() - report.time) <= _LIVE_WITHIN
                yield from self._follow(vessel, report, report.time)
            elif is_live:
                self._say_once("Sentences with no time are dated by the clock as they come")
                yield from self._follow(vessel, report, self._now())
            else:
                self.tally.count(Fault.NO_TIME, report.line)

    def _own_reports(self) -> Iterator[tuple[str, Report]]:
        for line in self._source.lines:
            for report in self._reader.read(line):
                self._has_times |= report.time is not None
                if self._reader.lacked_zone:
                    self._say_once("Times with no zone are read as UTC")
                if (vessel := self._fleet().vessels.get(report.mmsi)) is None:
                    self.tally.other_reports += 1
                    continue
                self.tally.own_reports += 1
                if report.knots is None:
                    self.tally.count(Fault.NO_SPEED, report.line)
                yield vessel, report

    def _follow(self, vessel: str, report: Report, time: datetime) -> list[AisEvent]:
        if vessel not in self._tracks:
            self._tracks[vessel] = Track(vessel, self._thinning, self.tally)
        return self._tracks[vessel].follow(report, time, self._fleet().places)

    def _now(self) -> datetime:
        return self._clock().replace(microsecond=0)

    def _say_once(self, notice: str) -> None:
        if notice not in self._said:
            self._said.add(notice)
            self._say(notice)
