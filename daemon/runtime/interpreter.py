"""Python's own settings, for a process that takes in bursts of events while it plans."""

import gc
import sys


def tune_for_bursts() -> None:
    # Events hold no cycles, yet by default the collector walks all of them again and again as they come:
    # a sixth of the time of intake.
    gc.freeze()
    gc.set_threshold(50_000)
    # The reader lets go of the GIL at each statement, and waits this long for the planner to give it back.
    sys.setswitchinterval(0.001)
