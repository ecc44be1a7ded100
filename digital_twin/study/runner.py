"""Runs the replications of a case that are not in the cache yet."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, as_completed
from dataclasses import dataclass

from digital_twin.study.case import Case, replicate
from digital_twin.study.replication_cache import ReplicationCache
from digital_twin.study.result import CaseResult
from replanner.errors import InputError


@dataclass(frozen=True)
class Study:
    """Runs cases with the same seeds, so that they all get the same orders, weather and delays."""

    seeds: range
    executor: Executor
    cache: ReplicationCache
    on_progress: Callable[[Case, int], None] = lambda _case, _done: None
    """Called with the number of replications done: first those in the cache, then after each one."""

    def run(self, case: Case) -> CaseResult:
        done = {seed: kpis for seed in self.seeds if (kpis := self.cache.find(case, seed)) is not None}
        self.on_progress(case, len(done))
        missing = [seed for seed in self.seeds if seed not in done]
        running = {self.executor.submit(replicate, case, seed): seed for seed in missing}
        try:
            for future in as_completed(running):
                seed = running[future]
                done[seed] = future.result()
                self.cache.keep(case, seed, done[seed])
                self.on_progress(case, len(done))
        except BrokenExecutor:
            raise InputError("a worker died, perhaps for want of memory: run again to resume") from None
        return CaseResult(case, dict(sorted(done.items())))
