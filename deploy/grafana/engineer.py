"""The dashboard's lower rows, for an engineer on call: the daemons' health."""

from deploy.grafana.panels import Panel, graph_panel, stat_panel
from deploy.grafana.queries import DAEMONS, of_leader, per_daemon, per_minute, quantile, rate

_UP = f"up{{{DAEMONS}}}"


def _role() -> str:
    """0 if down, 1 on standby, 2 for a leader that is not ready, and 3 for one that is."""
    return f"({_UP} + {per_daemon('leader')} + {per_daemon('ready')}) or {_UP}"


def _kafka() -> str:
    """0 if not used, 1 if connected and 2 if away. Only the leader connects."""
    away = per_daemon("problem", 'check="kafka"')
    return f"max({per_daemon('kafka_configured')} + ignoring (check) {away} and {per_daemon('leader')} == 1)"


def daemons() -> list[Panel]:
    return [
        stat_panel(
            "Daemons",
            "One should be the leader. Why it is not ready is under Failing checks.",
            {"{{instance}}": _role()},
            words={0: "down", 1: "standby", 2: "leader, not ready", 3: "leader"},
            colours=((None, "red"), (1, "blue"), (2, "orange"), (3, "green")),
            width=8,
        ),
        stat_panel(
            "Kafka",
            "Without Kafka, events come by HTTP, and there is neither lag nor an outbox.",
            {"brokers": _kafka()},
            words={0: "not used", 1: "connected", 2: "away"},
            colours=((None, "text"), (1, "green"), (2, "red")),
        ),
        stat_panel(
            "Plan behind events",
            "The wait of the oldest event that no plan reflects yet.",
            {"wait": of_leader("plan_behind_seconds")},
            unit="s",
            colours=((None, "green"), (30, "orange"), (120, "red")),
        ),
        stat_panel(
            "Plan age",
            "An old plan is no fault while nothing happens.",
            {"age": of_leader("plan_age_seconds")},
            unit="s",
        ),
        stat_panel(
            "Planning time",
            "The daemon's now. When the twin drives it, this is simulated time.",
            {"now": f"1000 * {of_leader('planning_timestamp_seconds')}"},
            unit="dateTimeAsIso",
        ),
        graph_panel(
            "Failing checks",
            "What keeps /readyz from answering 200, apart from being on standby.",
            {"{{check}}": of_leader("problem", "check", 'check!="standby"')},
            stacked=True,
            width=6,
        ),
        graph_panel(
            "Leadership", "1 for the leader.", {"{{instance}}": per_daemon("leader")}, stacked=True, width=6
        ),
        graph_panel(
            "Errors a minute",
            "After each, the part started again. The log has the cause.",
            {"{{part}}": per_minute("errors_total", "part")},
            width=6,
        ),
        graph_panel(
            "Memory",
            "Of the main process, without its solvers.",
            {"{{instance}}": f"process_resident_memory_bytes{{{DAEMONS}}}"},
            unit="bytes",
            width=6,
        ),
    ]


def planning() -> list[Panel]:
    return [
        graph_panel(
            "Event to plan",
            "The wait of each plan's oldest new event.",
            {
                "median": quantile(0.5, "event_to_plan_seconds"),
                "95th percentile": quantile(0.95, "event_to_plan_seconds"),
            },
            unit="s",
            width=6,
        ),
        graph_panel(
            "Solve time",
            "The mean, for the solver and for the twin's check of its plan.",
            {
                "solver": f"{rate('solve_seconds_sum')} / {rate('solve_seconds_count')}",
                "twin": f"{rate('validation_seconds_sum')} / {rate('validation_seconds_count')}",
            },
            unit="s",
            width=6,
        ),
        graph_panel(
            "Gap",
            "The most by which the plan's cost exceeds the least possible. A break means no bound is known.",
            {"gap": of_leader("plan_gap_ratio")},
            unit="percentunit",
            width=6,
        ),
        graph_panel(
            "Plans and fallbacks a minute",
            "In a fallback the solver gave no plan, and the repaired current one went out.",
            {
                "plans": per_minute("plans_published_total"),
                "solver {{cause}}": per_minute("fallbacks_total", "cause"),
                "twin failed": per_minute("validation_failures_total"),
            },
            width=6,
        ),
    ]


def traffic() -> list[Panel]:
    return [
        graph_panel(
            "Events a minute",
            "Repeats are harmless.",
            {
                "accepted": per_minute("events_accepted_total"),
                "repeated": per_minute("events_duplicate_total"),
            },
            width=6,
        ),
        graph_panel(
            "Rejected events a minute",
            "/v1/rejected has each with its reason.",
            {"rejected": per_minute("events_rejected_total")},
            width=6,
        ),
        graph_panel(
            "Consumer lag",
            "Messages in Kafka not yet stored. 0 without Kafka, and a break while it is away.",
            {"messages": of_leader("consumer_lag_messages")},
            width=6,
        ),
        graph_panel(
            "Outbox",
            "Messages stored and not yet sent to Kafka. 0 without Kafka.",
            {"messages": of_leader("outbox_messages")},
            width=6,
        ),
    ]
