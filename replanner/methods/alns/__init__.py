"""Adaptive large neighbourhood search (Seimetz Chagas 2022, sections 5.3 and 5.4)."""

from replanner.methods.alns import destroy, refill
from replanner.methods.alns.search import Alns, OperatorClass

_VESSELS = OperatorClass(
    destroyers=(destroy.random_vessels, destroy.idlest_vessels, destroy.related_vessels),
    repairers=(refill.random_vessels, refill.largest_vessels, refill.latest_vessels),
)
_ORDERS = OperatorClass(
    destroyers=(
        destroy.random_orders,
        destroy.largest_orders,
        destroy.cheapest_orders,
        destroy.bulkiest_orders,
        destroy.related_orders,
    ),
    repairers=(
        refill.random_orders,
        refill.smallest_orders,
        refill.dearest_orders,
        refill.densest_orders,
        refill.exact_orders,
    ),
)
_ALL = OperatorClass(_VESSELS.destroyers + _ORDERS.destroyers, _VESSELS.repairers + _ORDERS.repairers)

alns = Alns(classes=(_ALL,))
"""Algorithm 3: any destroy operator may meet any repair operator."""
branched_alns = Alns(classes=(_VESSELS, _ORDERS))
"""Algorithm 6: the class is drawn first, so what was removed is what is put back."""
