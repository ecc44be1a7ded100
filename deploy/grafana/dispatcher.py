"""The dashboard's upper rows, for a dispatcher: how well the installations are served."""

from deploy.grafana.panels import Colours, Panel, graph_panel, stat_panel
from deploy.grafana.queries import of_leader, per_minute

# The same lines as the alerts on service level draw.
_SERVICE: Colours = ((None, "red"), (0.7, "orange"), (0.8, "green"))
_ANY_IS_BAD: Colours = ((None, "green"), (1, "orange"))
_DAY, _WEEK = 'period="1d"', 'period="7d"'


def _total(metric: str, by: str, where: str = "") -> str:
    return f"sum({of_leader(metric, by, where)})"


def _share(metric: str, by: str, part: str, whole: str = "") -> str:
    return f"{_total(metric, by, ', '.join(filter(None, (whole, part))))} / {_total(metric, by, whole)}"


def service_level() -> list[Panel]:
    return [
        stat_panel(
            "Service level, last 7 days",
            "Delivered on time, of all orders that fell due. An order not yet delivered counts as late.",
            {"realised": _share("due_orders", "product, outcome", 'outcome=~".*on_time"', _WEEK)},
            unit="percentunit",
            colours=_SERVICE,
            width=6,
        ),
        stat_panel(
            "Service level, planned",
            "Planned on time, of the orders still to load.",
            {"planned": _share("plan_orders", "product, standing", 'standing="on_time"')},
            unit="percentunit",
            colours=_SERVICE,
            width=6,
        ),
        stat_panel(
            "At risk",
            "Orders planned on time, whose chance of that is under 80%. The board lists them.",
            {"orders": _total("at_risk_orders", "product")},
            colours=_ANY_IS_BAD,
        ),
        stat_panel(
            "Unplanned",
            "Orders on no trip. The board gives the reason for each.",
            {"orders": _total("unplanned_orders", "reason")},
            colours=_ANY_IS_BAD,
        ),
        stat_panel(
            "Overdue ashore",
            "Orders that are past due and not yet aboard.",
            {"orders": _total("backlog_overdue_orders", "product")},
            colours=_ANY_IS_BAD,
        ),
        graph_panel(
            "Realised service level by product",
            "Of the orders that fell due in the last 7 days. A break means that none did.",
            {"{{product}}": of_leader("realised_service_level_ratio", "product", _WEEK)},
            unit="percentunit",
        ),
        graph_panel(
            "Planned service level by product",
            "Of the orders still to load: on paper, and as the twin expects with random delays.",
            {
                "{{product}}": of_leader("planned_service_level_ratio", "product"),
                "{{product}}, expected": of_leader("expected_service_level_ratio", "product"),
            },
            unit="percentunit",
        ),
        graph_panel(
            "Orders due in the last 24 hours",
            "Estimated outcomes are for installations that report no deliveries.",
            {"{{outcome}}": f"sum by (outcome) ({of_leader('due_orders', 'product, outcome', _DAY)})"},
            stacked=True,
        ),
    ]


def backlog() -> list[Panel]:
    return [
        graph_panel(
            "Backlog",
            "Open orders not yet aboard.",
            {"{{product}}": of_leader("backlog_orders", "product")},
            stacked=True,
            width=6,
        ),
        graph_panel(
            "Longest wait",
            "Of an order in the backlog, since it was placed or became ready.",
            {"{{product}}": of_leader("backlog_age_seconds", "product")},
            unit="s",
            width=6,
        ),
        graph_panel(
            "Orders at risk",
            "Planned on time, with a chance of that under 80%.",
            {"{{product}}": of_leader("at_risk_orders", "product")},
            stacked=True,
            width=6,
        ),
        graph_panel(
            "Why orders are unplanned",
            "The reasons are those on the board.",
            {"{{reason}}": of_leader("unplanned_orders", "reason")},
            stacked=True,
            width=6,
        ),
    ]


def fleet() -> list[Panel]:
    return [
        graph_panel(
            "Vessels",
            "An expected vessel has an ETA ahead and is on no known trip.",
            {"{{activity}}": of_leader("fleet_vessels", "activity")},
            stacked=True,
            width=6,
        ),
        graph_panel(
            "How full vessels sail",
            "Load over capacity, of the trips under way.",
            {"{{product}}": of_leader("fleet_fill_ratio", "product")},
            unit="percentunit",
            width=6,
        ),
        graph_panel(
            "Trips",
            "An idle trip is a berth window with no vessel.",
            {"{{status}}": of_leader("plan_trips", "status")},
            stacked=True,
            width=6,
        ),
        graph_panel(
            "Plan changes a minute",
            "Added orders are mostly new ones. The other kinds undo what had been announced.",
            {"{{kind}}": per_minute("plan_changes_total", "kind")},
            width=6,
        ),
    ]


def sailing() -> list[Panel]:
    whole = "Of whole voyages: those under way, and those planned within the horizon."
    panels = {
        "Nautical miles": ("plan_seamiles", whole),
        "Fuel, tonnes": ("plan_fuel_tonnes", f"{whole} It is 0 for a vessel that states no fuel rates."),
        "CO₂, tonnes": ("plan_co2_tonnes", f"{whole} A tonne of fuel gives 3.206."),
        "Fuel and hire": ("plan_voyage_cost", f"{whole} It is in the money of the prices."),
    }
    return [
        graph_panel(title, description, {"{{stage}}": of_leader(metric, "stage")}, stacked=True, width=6)
        for title, (metric, description) in panels.items()
    ]
