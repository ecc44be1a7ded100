"""A study's report, as one self-contained HTML file."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from digital_twin.report.charts import charts
from digital_twin.report.text import SIZING_KPIS, kpi_rows, method_sentence, verdict_sentence
from digital_twin.study.result import CaseResult
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import OPERATION_KPIS, RESULT_KPIS


def html_report(results: Sequence[CaseResult], sizings: Sequence[Sizing] = ()) -> str:
    """The page, with `results` plotted. Its tables compare the smallest fleets of `sizings`, or else all."""
    compared = [sizing.best for sizing in sizings] or results
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    tried = [result for sizing in sizings for result in sizing.tried]
    return templates.get_template("report.html").render(
        name=results[0].case.scenario.name,
        method=method_sentence(results[0]),
        verdicts=map(verdict_sentence, sizings),
        strategies=list(dict.fromkeys(result.case.strategy for result in results)),
        charts=charts(results, sizings[0].target if sizings else None),
        compared=compared,
        tables={"Results": kpi_rows(compared, RESULT_KPIS), "Operation": kpi_rows(compared, OPERATION_KPIS)},
        tried=tried,
        tried_columns=kpi_rows(tried, SIZING_KPIS),
    )
