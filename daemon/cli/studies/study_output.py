"""Prints a study's results, and writes its report."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from digital_twin.report import html_report
from digital_twin.report.text import SIZING_KPIS, kpi_rows, method_sentence, verdict_sentence
from digital_twin.study.result import CaseResult
from digital_twin.study.sizing import Sizing
from digital_twin.world.kpis import RESULT_KPIS
from replanner.errors import InputError


def print_json(documents: Sequence[dict[str, Any]]) -> None:
    """Print one case as an object, and several as a list."""
    print(json.dumps(documents[0] if len(documents) == 1 else documents, indent=2))


def print_results(results: Sequence[CaseResult]) -> None:
    console = _console()
    console.print(f"{results[0].case.scenario.name}. {method_sentence(results[0])}")
    for result in results:
        table = _table(result.case.label, "Mean", "95% interval")
        for label, (cell,) in kpi_rows([result], RESULT_KPIS):
            table.add_row(label, *cell)
        console.print(table)


def print_sizings(sizings: Sequence[Sizing]) -> None:
    console = _console()
    print_results([sizing.best for sizing in sizings])
    for sizing in sizings:
        labels, columns = zip(*kpi_rows(sizing.tried, SIZING_KPIS), strict=True)
        table = _table(sizing.tried[0].case.strategy, *labels)
        for result, *row in zip(sizing.tried, *columns, strict=True):
            table.add_row(result.case.fleet.size, *("\n".join(filter(None, cell)) for cell in row))
        console.print(table)
    for sizing in sizings:
        console.print(verdict_sentence(sizing), soft_wrap=True)


def check_report_path(path: Path | None) -> None:
    """Refuse a path that cannot be written, before the study's work is spent."""
    if path is not None and (path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK)):
        raise InputError(f"--html: cannot write a file at {path}")


def write_report(path: Path | None, results: Sequence[CaseResult], sizings: Sequence[Sizing] = ()) -> None:
    if path is not None:
        try:
            path.write_text(html_report(results, sizings), encoding="utf-8")
        except OSError as error:
            raise InputError(f"--html: {path}: {error.strerror}") from None


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def _table(first: str, *figures: str) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False)
    for header in figures:
        table.add_column(header, justify="right", overflow="fold")
    return table
