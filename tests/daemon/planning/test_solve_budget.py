from types import SimpleNamespace as Stub

import pytest

from daemon.config import Settings
from daemon.planning.solve_budget import SolveBudget
from tests.daemon.base import tables


@pytest.mark.parametrize(
    ("named_orders", "waited", "is_mass_import", "in_burst", "expected"),
    [
        (["A"], 0.1, False, False, 0.9),
        (["A"], 5, False, False, 0.25),
        (["A"], 5, True, False, 1),
        (["A", None], 5, False, False, 1),
        (["A"] * 300, 5, False, False, 1),
        (["A"] * 300, 5, True, True, 0.25),
    ],
)
def test_only_a_few_orders_or_a_burst_shorten_a_solve(
    named_orders, waited, is_mass_import, in_burst, expected
):
    pending = [Stub(event=Stub(order=name)) for name in named_orders]
    built = Stub(
        snapshot=Stub(pending_events=pending, waited_seconds=waited),
        prepared=Stub(is_mass_import=is_mass_import, problem=Stub(orders=range(1000))),
        in_burst=in_burst,
    )
    settings = Settings(**tables(planning={"time_limit_seconds": 1}))
    assert SolveBudget(built, settings, None, may_restart=True).seconds == expected
