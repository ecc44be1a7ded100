"""Prints a study's results, and writes its report."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from digital_twin.report import cells, html_report
from digital_twin.study.outcome import Outcome
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import RESULTS
from replanner.errors import InputError


def print_json(documents: Sequence[dict[str, Any]]) -> None:
    """One case is an object, and a comparison a list of them."""
    print(json.dumps(documents[0] if len(documents) == 1 else documents, indent=2))


def print_outcomes(outcomes: Sequence[Outcome]) -> None:
    console = _console()
    console.print(f"{outcomes[0].case.scenario.name}. {cells.method(outcomes[0])}")
    for outcome in outcomes:
        table = _table(outcome.case.label, "Mean", "95% interval")
        for label, (cell,) in cells.rows([outcome], RESULTS):
            table.add_row(label, *cell)
        console.print(table)


def print_sizings(sizings: Sequence[Sizing]) -> None:
    console = _console()
    print_outcomes([sizing.smallest or sizing.by_vessels[-1] for sizing in sizings])
    for sizing in sizings:
        labels, columns = zip(*cells.rows(sizing.tried, cells.SIZING_MEASURES), strict=True)
        table = _table(sizing.tried[0].case.strategy, *labels)
        for outcome, *row in zip(sizing.tried, *columns, strict=True):
            table.add_row(outcome.case.fleet.size, *("\n".join(filter(None, cell)) for cell in row))
        console.print(table)
    for sizing in sizings:
        console.print(cells.verdict(sizing), soft_wrap=True)


def check_report_path(path: Path | None) -> None:
    """Before the study starts, so that an hour's work does not end in a typing error."""
    if path is not None and (path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK)):
        raise InputError(f"--html: cannot write a file at {path}")


def write_report(path: Path | None, outcomes: Sequence[Outcome], sizings: Sequence[Sizing] = ()) -> None:
    if path is not None:
        try:
            path.write_text(html_report(outcomes, sizings), encoding="utf-8")
        except OSError as error:
            raise InputError(f"--html: {path}: {error.strerror}") from None


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def _table(first: str, *figures: str) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in figures:
        table.add_column(heading, justify="right", overflow="fold")
    return table
