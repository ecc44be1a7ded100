"""The dashboard: the dispatcher's rows first, and the engineer's below."""

from itertools import count
from pathlib import Path

from grafana_foundation_sdk.builders.dashboard import Dashboard, DatasourceVariable, QueryVariable, Row
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.dashboard import DashboardCursorSync, VariableRefresh, VariableSort

from deploy.grafana import dispatcher, engineer
from deploy.grafana.panels import DATA_SOURCE

DASHBOARD_FILE = Path(__file__).parent / "dashboards" / "psvplan.json"

_ROWS = {
    "Service level": dispatcher.service_level,
    "Orders ashore": dispatcher.backlog,
    "Fleet and plan": dispatcher.fleet,
    "Miles, fuel and cost": dispatcher.sailing,
    "On call: daemons": engineer.daemons,
    "On call: planning": engineer.planning,
    "On call: events and Kafka": engineer.traffic,
}


def dashboard_json() -> str:
    dashboard, ids = _frame(), count(1)
    for title, panels in _ROWS.items():
        dashboard.with_row(Row(title).id(next(ids)))
        for panel in panels():
            dashboard.with_panel(panel.id(next(ids)))
    return JSONEncoder(sort_keys=True, indent=2).encode(dashboard.build()) + "\n"


def _frame() -> Dashboard:
    bases = (
        QueryVariable("base")
        .label("Base")
        .datasource(DATA_SOURCE)
        .query('label_values(up{job="psvplan"}, base)')
        .refresh(VariableRefresh.ON_TIME_RANGE_CHANGED)
        .sort(VariableSort.ALPHABETICAL_ASC)
    )
    return (
        Dashboard("psvplan")
        .uid("psvplan")
        .description("How well one supply base is served, and the health of its daemons.")
        .time("now-1h", "now")
        .refresh("10s")
        .tooltip(DashboardCursorSync.CROSSHAIR)
        .with_variable(DatasourceVariable("datasource").label("Data source").type("prometheus"))
        .with_variable(bases)
    )
