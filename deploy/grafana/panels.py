"""The two kinds of panel, in one style."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from grafana_foundation_sdk.builders import common, dashboard, prometheus, stat, timeseries
from grafana_foundation_sdk.models import common as styles
from grafana_foundation_sdk.models import dashboard as models

Panel = stat.Panel | timeseries.Panel
Queries = Mapping[str, str]
"""PromQL by legend."""
Colours = Sequence[tuple[float | None, str]]
"""Thresholds: each colour applies from its value up. The first has None."""

DATA_SOURCE = styles.DataSourceRef(type_val="prometheus", uid="${datasource}")
PLAIN: Colours = ((None, "text"),)

_Panel = TypeVar("_Panel", stat.Panel, timeseries.Panel)
_UNKNOWN = models.SpecialValueMap(
    options=models.DashboardSpecialValueMapOptions(
        match=models.SpecialValueMatch.NULL_AND_NAN,
        result=models.ValueMappingResult(text="unknown", color="gray"),
    )
)


def stat_panel(
    title: str,
    description: str,
    queries: Queries,
    *,
    unit: str = "none",
    colours: Colours = PLAIN,
    words: Mapping[int, str] | None = None,
    width: int = 4,
) -> stat.Panel:
    """A panel with the current value.

    It never shows the last known one, so a dead daemon cannot look well.
    """
    steps = [models.Threshold(value, colour) for value, colour in colours]
    named = {str(value): models.ValueMappingResult(text=text) for value, text in (words or {}).items()}
    return (
        _described(stat.Panel(), title, description, unit)
        .targets([target.instant() for target in _targets(queries)])
        .reduce_options(common.ReduceDataOptions().calcs(["last"]))
        .text_mode(styles.BigValueTextMode.VALUE_AND_NAME if words else styles.BigValueTextMode.VALUE)
        .graph_mode(styles.BigValueGraphMode.NONE)
        .thresholds(dashboard.ThresholdsConfig().mode(models.ThresholdsMode.ABSOLUTE).steps(steps))
        .color_scheme(dashboard.FieldColor().mode(models.FieldColorModeId.THRESHOLDS))
        .mappings([_UNKNOWN, models.ValueMap(options=named)] if named else [_UNKNOWN])
        .no_value("unknown")
        .span(width)
        .height(4)
    )


def graph_panel(
    title: str,
    description: str,
    queries: Queries,
    *,
    unit: str = "none",
    stacked: bool = False,
    width: int = 8,
) -> timeseries.Panel:
    stacking = styles.StackingMode.NORMAL if stacked else styles.StackingMode.NONE
    legend = common.VizLegendOptions().show_legend(True).display_mode(styles.LegendDisplayMode.LIST)
    panel = (
        _described(timeseries.Panel(), title, description, unit)
        .targets([target.range() for target in _targets(queries)])
        .legend(legend.placement(styles.LegendPlacement.BOTTOM))
        .tooltip(common.VizTooltipOptions().mode(styles.TooltipDisplayMode.MULTI))
        .stacking(common.StackingConfig().mode(stacking))
        .color_scheme(dashboard.FieldColor().mode(models.FieldColorModeId.PALETTE_CLASSIC))
        .fill_opacity(40 if stacked else 0)
        .span(width)
        .height(8)
    )
    return panel if unit == "percentunit" else panel.min(0)


def _described(panel: _Panel, title: str, description: str, unit: str) -> _Panel:
    return panel.title(title).description(description).unit(unit).datasource(DATA_SOURCE)


def _targets(queries: Queries) -> list[prometheus.Dataquery]:
    return [
        prometheus.Dataquery().ref_id(chr(ord("A") + place)).expr(query).legend_format(legend)
        for place, (legend, query) in enumerate(queries.items())
    ]
