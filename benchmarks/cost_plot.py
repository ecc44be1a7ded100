"""Plots of cost against time."""

from collections.abc import Mapping
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Trace = list[tuple[float, float]]
"""Pairs of seconds and cost."""


def plot_costs(traces: Mapping[str, Mapping[str, Trace]], until_seconds: float, path: Path) -> None:
    """Save the plot. `auto` has a point for each of its runs; the others are single runs, drawn as steps."""
    figure = Figure(figsize=(3.6 * len(traces), 3.3), layout="constrained")
    panels = figure.subplots(1, len(traces), squeeze=False)[0]
    for panel, (instance, by_solver) in zip(panels, traces.items(), strict=True):
        for solver, trace in by_solver.items():
            seconds, costs = zip(*trace, strict=True)
            if solver == "auto":
                panel.plot(seconds, costs, "o-", markersize=4, label=solver)
            else:
                end = max(until_seconds, seconds[-1])
                panel.step([*seconds, end], [*costs, costs[-1]], where="post", label=solver)
        panel.set(title=instance, xscale="log", xlabel="Seconds")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_major_formatter("{x:,.0f}")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Cost")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    _save(figure, path)


def plot_gaps(gaps: Mapping[str, Trace], path: Path) -> None:
    """Save a plot of each solver's mean percentage above the best known costs, at each time limit."""
    figure = Figure(figsize=(5.4, 3.3), layout="constrained")
    panel = figure.subplots()
    panel.axhline(0, color="grey", linewidth=0.8)
    for solver, trace in gaps.items():
        panel.plot(*zip(*trace, strict=True), "o-", markersize=4, label=solver)
    panel.set(xscale="log", xlabel="Time limit on one core, seconds", ylabel="Mean above best known, %")
    panel.xaxis.set_major_formatter("{x:g}")
    panel.minorticks_off()
    panel.grid(alpha=0.3)
    panel.legend(frameon=False)
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "psvplan"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
