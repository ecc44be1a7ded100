"""Adaptive large neighbourhood search (Seimetz Chagas 2022, sections 5.3 and 5.4)."""

from replanner.solvers.thesis.alns import destroy, repair
from replanner.solvers.thesis.alns.search import Alns, OperatorClass

_VESSELS = OperatorClass(destroy.ON_VESSELS, repair.ON_VESSELS)
_ORDERS = OperatorClass(destroy.ON_ORDERS, repair.ON_ORDERS)
_ALL = OperatorClass(destroy.ON_VESSELS + destroy.ON_ORDERS, repair.ON_VESSELS + repair.ON_ORDERS)

alns = Alns(classes=(_ALL,))
"""Algorithm 3: any destroy operator may meet any repair operator."""
branched_alns = Alns(classes=(_VESSELS, _ORDERS))
"""Algorithm 6: the class is drawn first, so what was removed is what is put back."""
