import json
import subprocess
import sys
from dataclasses import replace

from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.plan import evaluate
from replanner.reports.document import plan_document

PROBLEM = Problem(
    products={"deck": Product(0.2, 0.3)},
    routes={"north": Route(("P1",), (8, 7))},
    trips={"T1": Trip("T1", "north", 10, 6), "T2": Trip("T2", "north", 11, 6)},
    vessels={"V1": Vessel("V1", {"deck": 10})},
    orders={
        name: Order(name, "P1", "deck", quantity, due, 4, 2)
        for name, quantity, due in [("A10", 2, 30), ("A9", 3, -2), ("B", 6, 30), ("C", 11, 30)]
    },
)


def test_the_document_tells_the_whole_plan():
    plan = replace(evaluate(PROBLEM, {"T1": Assignment("V1", ("A10", "A9"))}), bound=7)
    document = json.loads(json.dumps(plan_document(PROBLEM, plan), allow_nan=False))
    assert document.items() >= {"cost": 14, "bound": 7, "gap": 0.5, "service_level": 0.25}.items()
    sailing, idle = document["trips"]
    assert (
        sailing.items() >= {"vessel": "V1", "orders": ["A9", "A10"], "departs": 11, "returns": 27.5}.items()
    )
    assert sailing["stops"] == [{"installation": "P1", "arrives": 19, "leaves": 20.5, "knots": 12}]
    assert sailing["fill"] == {"deck": {"load": 5, "capacity": 10}}
    assert idle.items() >= {"status": "idle", "vessel": None, "orders": [], "closes": 17}.items()
    assert [(entry["reason"], entry["detail"]) for entry in document["unplanned"] + document["late"]] == [
        (
            "capacity",
            "trip T1 would carry 11 of product deck, and vessel V1 holds 10; "
            "no vessel is free for trip T2, which opens in 11 h (0 free of 1)",
        ),
        ("too_large", "11 of product deck is larger than every vessel: the greatest capacity is 10"),
        ("overdue", "arrives 21 h late on trip T1: it is already overdue, by 2 h"),
    ]


def test_writing_a_document_loads_nothing_slow():
    script = (
        "import sys, replanner.reports.document; print({'pydantic', 'numba', 'cvxpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
