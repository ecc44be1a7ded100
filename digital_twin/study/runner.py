"""Runs the replications of a case that the journal does not have yet."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, as_completed
from dataclasses import dataclass

from digital_twin.study.case import Case, replicate
from digital_twin.study.journal import Journal
from digital_twin.study.outcome import Outcome
from replanner.errors import InputError


@dataclass(frozen=True)
class Study:
    """Every case meets the same seeds, and so the same orders, weather and luck."""

    seeds: range
    executor: Executor
    journal: Journal
    on_progress: Callable[[Case, int], None] = lambda _case, _done: None
    """Told how many replications are done: first those found in the journal, then after each one."""

    def run(self, case: Case) -> Outcome:
        done = {seed: kpis for seed in self.seeds if (kpis := self.journal.find(case, seed)) is not None}
        self.on_progress(case, len(done))
        running = {
            self.executor.submit(replicate, case, seed): seed for seed in self.seeds if seed not in done
        }
        try:
            for future in as_completed(running):
                seed = running[future]
                done[seed] = future.result()
                self.journal.keep(case, seed, done[seed])
                self.on_progress(case, len(done))
        except BrokenExecutor:
            raise InputError("a worker died, perhaps for want of memory: run again to resume") from None
        return Outcome(case, dict(sorted(done.items())))
