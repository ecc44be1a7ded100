"""Runs a world while writing down all that is said and done in it."""

from digital_twin.policies import dispatcher_for
from digital_twin.world import World
from digital_twin.world.ledger import Ledger


class Diary(Ledger):
    def __init__(self):
        super().__init__(opens=-1000)
        self.spells = []

    def spend(self, vessel, activity, start, end, at=None):
        self.spells.append((vessel, activity, start, end, at))
        super().spend(vessel, activity, start, end, at)


class Tapped:
    def __init__(self, dispatcher):
        self.dispatcher, self.orders_liquids, self.reports = dispatcher, dispatcher.orders_liquids, []

    def hear(self, report):
        self.reports.append(report)
        self.dispatcher.hear(report)

    def plan(self, now):
        return self.dispatcher.plan(now)

    def heard(self, kind):
        return [report for report in self.reports if report.type == kind]


def watched(scenario, fleet, policy="fifo", seed=0, ledger=None):
    tap = Tapped(dispatcher_for(policy, scenario, fleet))
    return World(scenario, fleet, tap, seed, ledger or Diary()), tap
