"""Builds a world that keeps every event and every vessel activity, for tests to inspect."""

from digital_twin.policies import dispatcher_for
from digital_twin.world import World
from digital_twin.world.recorder import Recorder


class ActivityLog(Recorder):
    def __init__(self):
        super().__init__(start_hour=-1000)
        self.activities = []

    def record_activity(self, vessel, activity, start, end, at=None):
        self.activities.append((vessel, activity, start, end, at))
        super().record_activity(vessel, activity, start, end, at)


class RecordingDispatcher:
    def __init__(self, dispatcher):
        self.dispatcher, self.orders_liquids, self.reports = dispatcher, dispatcher.orders_liquids, []

    def receive(self, report):
        self.reports.append(report)
        self.dispatcher.receive(report)

    def plan(self, now):
        return self.dispatcher.plan(now)

    def received(self, kind):
        return [report for report in self.reports if report.type == kind]


def watched(scenario, fleet, policy="fifo", seed=0, recorder=None):
    spy = RecordingDispatcher(dispatcher_for(policy, scenario, fleet))
    return World(scenario, fleet, spy, seed, recorder or ActivityLog()), spy
