"""Finds which file or sheet is which table: by its name, and failing that by its header."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from replanner.errors import InputError
from replanner.readers import columns
from replanner.readers.conventions import Conventions
from replanner.readers.files import READABLE_SUFFIXES, SUFFIXES, sheets_in
from replanner.readers.findings import Findings
from replanner.readers.header import find_header
from replanner.readers.kinds import HEADINGS, KINDS, VESSELS, Kind
from replanner.readers.sheet import Sheet
from replanner.readers.table import Table
from replanner.words import heading_key, words_of

_EXACT_TITLE, _WORD_OF_TITLE, _HEADER = range(3)
"""How a sheet is known. Of two sheets of one kind, the more surely known is read."""
_MARKS_OF_A_PLAN = ({"direction", "hours_late"}, {"vessel", "orders", "late"}, {"order", "reason", "detail"})


class NoTablesError(InputError):
    pass


def tables_at(path: Path, conventions: Conventions, findings: Findings) -> dict[Kind, Table]:
    """In a folder, a workbook or one text file. Raises if there is none, or a file cannot be read."""
    claims: dict[Kind, list[tuple[int, Sheet]]] = {}
    sheets = _sheets_of_folder(path, conventions, findings) if path.is_dir() else None
    for sheet in sheets_in(path, conventions, HEADINGS) if sheets is None else sheets:
        alone = sheets is None and sheet.delimiter is not None
        if not _is_plan(sheet) and (claim := _claim(sheet, alone=alone)):
            claims.setdefault(claim[0], []).append((claim[1], sheet))
    if not claims and not findings.faults:
        raise NoTablesError(
            f"{path} has no table of orders, vessels, routes or berth windows: `psvplan init` writes examples"
        )
    chosen = {kind: _surest(kind, claims[kind], findings) for kind in KINDS if kind in claims}
    return {
        kind: Table(sheet, find_header(sheet, kind.columns), conventions, findings)
        for kind, sheet in chosen.items()
    }


def holds_a_plan(path: Path) -> bool:
    try:
        sheets = sheets_in(path, Conventions(), HEADINGS)
    except InputError:
        return False
    return bool(sheets) and all(map(_is_plan, sheets))


def _sheets_of_folder(folder: Path, conventions: Conventions, findings: Findings) -> Iterator[Sheet]:
    try:
        # Excel leaves a file named ~$... beside each that it has open.
        files = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    files = [path for path in files if path.suffix.lower() in SUFFIXES and path.is_file()]
    for path in files:
        twins = (
            other for other in files if other.stem == path.stem and other.suffix.lower() in READABLE_SUFFIXES
        )
        if path.suffix.lower() not in READABLE_SUFFIXES and any(twins):
            continue
        try:
            yield from _titled(sheets_in(path, conventions, HEADINGS), path)
        except InputError as error:
            if _by_title(path.stem) or len(files) == 1:
                findings.fault(str(error))
            else:
                findings.notes.append(f"not read: {error}")


def _titled(sheets: list[Sheet], path: Path) -> Iterable[Sheet]:
    """The one sheet of pedidos.xlsx is often Planilha1."""
    filled = [sheet for sheet in sheets if sheet.lines]
    return [filled[0]._replace(title=path.stem)] if len(filled) == 1 and _by_title(path.stem) else filled


def _claim(sheet: Sheet, *, alone: bool) -> tuple[Kind, int] | None:
    named = {kind: len(find_header(sheet, kind.columns).places) for kind in KINDS}
    fitting = [kind for kind in KINDS if _fits(sheet, kind)]
    titled = _by_title(sheet.title) if sheet.lines else None
    # "Sailing schedule by vessels" is known better by its header.
    if titled and (titled[1] == _EXACT_TITLE or titled[0] in fitting):
        return titled
    if fitting:
        return fitting[0], _HEADER
    likeliest = max(KINDS, key=named.__getitem__)
    if named[likeliest] >= (2 if alone or titled else 4):
        return likeliest, _HEADER + 1
    return None


def _by_title(title: str) -> tuple[Kind, int] | None:
    exact = [(kind, _EXACT_TITLE) for kind in KINDS if heading_key(title) in kind.titles]
    partly = [(kind, _WORD_OF_TITLE) for kind in KINDS if set(words_of(title)).intersection(kind.titles)]
    return next(iter(exact + partly), None)


def _fits(sheet: Sheet, kind: Kind) -> bool:
    header = find_header(sheet, kind.columns)
    if not header.has(*kind.required):
        return False
    if kind is not VESSELS:
        return True
    # One column is all that they require, and "Name" could head anything.
    named = heading_key(header.line.cells[header.places[columns.VESSEL.name][0]]) in columns.VESSEL.headings
    others = (find_header(sheet, other.required).places for other in KINDS if other is not VESSELS)
    return (named or len(header.places) > 1) and all(len(places) < 2 for places in others)


def _is_plan(sheet: Sheet) -> bool:
    """A plan is often written beside its tables, and has columns enough to pass for them."""
    headings = set(sheet.lines[0].cells) if sheet.lines else set()
    return any(headings >= marks for marks in _MARKS_OF_A_PLAN)


def _surest(kind: Kind, claims: list[tuple[int, Sheet]], findings: Findings) -> Sheet:
    (rank, surest), *others = sorted(claims, key=lambda claim: claim[0])
    for other_rank, other in others:
        if other_rank == rank:
            findings.fault(f"both {surest.place} and {other.place} hold {kind.name}: move or rename one")
        elif other_rank <= _HEADER:
            findings.notes.append(f"not read: {other.place}, as the {kind.name} are in {surest.place}")
    return surest
