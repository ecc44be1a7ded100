"""Fills in the report's template."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from digital_twin.report import cells
from digital_twin.report.charts import charts
from digital_twin.study.outcome import Outcome
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import OPERATIONS, RESULTS


def html_report(outcomes: Sequence[Outcome], sizings: Sequence[Sizing] = ()) -> str:
    """`outcomes` are plotted. The tables compare the smallest fleets if there are any, or else all."""
    compared = [sizing.smallest or sizing.by_vessels[-1] for sizing in sizings] or outcomes
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    tried = [outcome for sizing in sizings for outcome in sizing.tried]
    return templates.get_template("report.html").render(
        name=outcomes[0].case.scenario.name,
        method=cells.method(outcomes[0]),
        verdicts=map(cells.verdict, sizings),
        strategies=list(dict.fromkeys(outcome.case.strategy for outcome in outcomes)),
        charts=charts(outcomes, sizings[0].target if sizings else None),
        compared=compared,
        tables={"Results": cells.rows(compared, RESULTS), "Operation": cells.rows(compared, OPERATIONS)},
        tried=tried,
        tried_columns=cells.rows(tried, cells.SIZING_MEASURES),
    )
