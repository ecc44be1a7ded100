"""The lower rows: whether the daemon does its job."""

from deploy.grafana.panels import Panel, figure, graph
from deploy.grafana.queries import DAEMONS, each, leaders, per_minute, quantile, rate

_UP = f"up{{{DAEMONS}}}"


def _role() -> str:
    """0 if down, 1 on standby, 2 for a leader that is not ready, and 3 for one that is."""
    return f"({_UP} + {each('leader')} + {each('ready')}) or {_UP}"


def _kafka() -> str:
    """0 if not used, 1 if connected and 2 if away. Only the leader connects."""
    away = each("problem", 'check="kafka"')
    return f"max({each('kafka_configured')} + ignoring (check) {away} and {each('leader')} == 1)"


def daemons() -> list[Panel]:
    return [
        figure(
            "Daemons",
            "One should be the leader. Why it is not ready is under Failing checks.",
            {"{{instance}}": _role()},
            words={0: "down", 1: "standby", 2: "leader, not ready", 3: "leader"},
            colours=((None, "red"), (1, "blue"), (2, "orange"), (3, "green")),
            width=8,
        ),
        figure(
            "Kafka",
            "Without Kafka, events come by HTTP, and there is neither lag nor an outbox.",
            {"brokers": _kafka()},
            words={0: "not used", 1: "connected", 2: "away"},
            colours=((None, "text"), (1, "green"), (2, "red")),
        ),
        figure(
            "Plan behind events",
            "The wait of the oldest event that no plan reflects yet.",
            {"wait": leaders("plan_behind_seconds")},
            unit="s",
            colours=((None, "green"), (30, "orange"), (120, "red")),
        ),
        figure(
            "Plan age",
            "An old plan is no fault while nothing happens.",
            {"age": leaders("plan_age_seconds")},
            unit="s",
        ),
        figure(
            "Planning time",
            "The daemon's now. When the twin drives it, this is simulated time.",
            {"now": f"1000 * {leaders('planning_timestamp_seconds')}"},
            unit="dateTimeAsIso",
        ),
        graph(
            "Failing checks",
            "What keeps /readyz from answering 200, apart from being on standby.",
            {"{{check}}": leaders("problem", "check", 'check!="standby"')},
            stacked=True,
            width=6,
        ),
        graph("Leadership", "1 for the leader.", {"{{instance}}": each("leader")}, stacked=True, width=6),
        graph(
            "Errors a minute",
            "After each, the part started again. The log has the cause.",
            {"{{part}}": per_minute("errors_total", "part")},
            width=6,
        ),
        graph(
            "Memory",
            "Of the main process, without its solvers.",
            {"{{instance}}": f"process_resident_memory_bytes{{{DAEMONS}}}"},
            unit="bytes",
            width=6,
        ),
    ]


def planning() -> list[Panel]:
    return [
        graph(
            "Event to plan",
            "The wait of each plan's oldest new event.",
            {
                "median": quantile(0.5, "event_to_plan_seconds"),
                "95th percentile": quantile(0.95, "event_to_plan_seconds"),
            },
            unit="s",
            width=6,
        ),
        graph(
            "Solve time",
            "The mean, for the solver and for the twin's check of its plan.",
            {
                "solver": f"{rate('solve_seconds_sum')} / {rate('solve_seconds_count')}",
                "twin": f"{rate('validation_seconds_sum')} / {rate('validation_seconds_count')}",
            },
            unit="s",
            width=6,
        ),
        graph(
            "Gap",
            "The most by which the plan's cost exceeds the least possible. A break means no bound is known.",
            {"gap": leaders("plan_gap_ratio")},
            unit="percentunit",
            width=6,
        ),
        graph(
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
        graph(
            "Events a minute",
            "Repeats are harmless.",
            {
                "accepted": per_minute("events_accepted_total"),
                "repeated": per_minute("events_duplicate_total"),
            },
            width=6,
        ),
        graph(
            "Rejected events a minute",
            "/v1/rejected has each with its reason.",
            {"rejected": per_minute("events_rejected_total")},
            width=6,
        ),
        graph(
            "Consumer lag",
            "Messages in Kafka not yet stored. 0 without Kafka, and a break while it is away.",
            {"messages": leaders("consumer_lag_messages")},
            width=6,
        ),
        graph(
            "Outbox",
            "Messages stored and not yet sent to Kafka. 0 without Kafka.",
            {"messages": leaders("outbox_messages")},
            width=6,
        ),
    ]
