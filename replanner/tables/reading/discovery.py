"""Finds which file or sheet is which table: by its name, and failing that by its header."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from replanner.errors import InputError
from replanner.tables.conventions import Conventions
from replanner.tables.findings import Findings
from replanner.tables.formats.opening import READABLE_SUFFIXES, SUFFIXES, sheets_in
from replanner.tables.reading import columns
from replanner.tables.reading.header import find_header
from replanner.tables.reading.table import Table
from replanner.tables.reading.table_kinds import (
    HEADINGS,
    INSTALLATIONS,
    KINDS,
    MAIN_KINDS,
    SIDE_KINDS,
    VESSELS,
    WINDOWS,
    TableKind,
)
from replanner.tables.sheet import Sheet
from replanner.text.words import heading_key, words_of

_EXACT_TITLE, _WORD_OF_TITLE, _HEADER = range(3)
"""How a sheet was recognised, surest first. Of two sheets of one kind, the surer is read."""
_PLAN_HEADINGS = ({"direction", "hours_late"}, {"vessel", "orders", "late"}, {"order", "reason", "detail"})


class NoTablesError(InputError):
    pass


def tables_at(path: Path, conventions: Conventions, findings: Findings) -> dict[TableKind, Table]:
    """The tables in a folder, workbook or text file. Raises if there is none, or a file cannot be read."""
    candidates: dict[TableKind, list[tuple[int, Sheet]]] = {}
    sheets = _sheets_of_folder(path, conventions, findings) if path.is_dir() else None
    for sheet in sheets_in(path, conventions, HEADINGS) if sheets is None else sheets:
        alone = sheets is None and sheet.delimiter is not None
        if _is_plan(sheet):
            continue
        if candidate := _recognise(sheet, alone=alone):
            candidates.setdefault(candidate[0], []).append((candidate[1], sheet))
        elif sheet.lines and (titled := _by_title(sheet.title, SIDE_KINDS)):
            faults = find_header(sheet, titled[0].columns).faults(titled[0].required, sheet.location)
            findings.notes.append(f"not read: {next(faults, sheet.location)}")
    if not candidates and not findings.faults:
        raise NoTablesError(
            f"{path} has no table of orders, vessels, routes or berth windows: `psvplan init` writes examples"
        )
    chosen = {kind: _surest(kind, candidates[kind], findings) for kind in KINDS if kind in candidates}
    return {kind: Table(sheet, kind.columns, conventions, findings) for kind, sheet in chosen.items()}


def is_exported_plan(path: Path) -> bool:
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
    readable_stems = {path.stem for path in files if path.suffix.lower() in READABLE_SUFFIXES}
    for path in files:
        if path.suffix.lower() not in READABLE_SUFFIXES and path.stem in readable_stems:
            continue
        try:
            yield from _titled(sheets_in(path, conventions, HEADINGS), path)
        except InputError as error:
            if _by_title(path.stem) or len(files) == 1:
                findings.fault(str(error))
            else:
                findings.notes.append(f"not read: {error}")


def _titled(sheets: list[Sheet], path: Path) -> Iterable[Sheet]:
    """The sheets that have rows. A lone one takes its file's name, since its own is often just Planilha1."""
    filled = [sheet for sheet in sheets if sheet.lines]
    return [filled[0]._replace(title=path.stem)] if len(filled) == 1 and _by_title(path.stem) else filled


def _recognise(sheet: Sheet, *, alone: bool) -> tuple[TableKind, int] | None:
    """Which kind of table a sheet is, and how that was recognised."""
    named = {kind: len(find_header(sheet, kind.telling_columns).indexes) for kind in MAIN_KINDS}
    fitting = [kind for kind in MAIN_KINDS if _fits(sheet, kind)]
    titled = _by_title(sheet.title, MAIN_KINDS) if sheet.lines else None
    # Any table with a column of vessels fits that kind, as one of outages does.
    side = (
        _by_title(sheet.title, SIDE_KINDS)
        if fitting in ([], [VESSELS]) or _has_no_route(sheet, fitting)
        else None
    )
    if side and (alone or find_header(sheet, side[0].columns).has(*side[0].required)):
        return side
    # "Sailing schedule by vessels" is better recognised by its header.
    if titled and (titled[1] == _EXACT_TITLE or titled[0] in fitting):
        return titled
    if fitting:
        return fitting[0], _HEADER
    likeliest = max(MAIN_KINDS, key=named.__getitem__)
    if named[likeliest] < 4 and _describes_installations(sheet):
        return INSTALLATIONS, _HEADER
    if named[likeliest] >= (2 if alone or titled else 4):
        return likeliest, _HEADER + 1
    return None


def _has_no_route(sheet: Sheet, fitting: list[TableKind]) -> bool:
    """A table of closures may name the trip that each concerns, and then fits windows that have no route."""
    return fitting == [WINDOWS] and not find_header(sheet, WINDOWS.required).has(columns.ROUTE)


def _describes_installations(sheet: Sheet) -> bool:
    header = find_header(sheet, (columns.INSTALLATION, *INSTALLATIONS.optional))
    signs = (columns.LATITUDE, columns.POSITION, columns.OPEN_HOURS)
    return header.has(columns.INSTALLATION) and any(map(header.has, signs))


def _by_title(title: str, kinds: Sequence[TableKind] = KINDS) -> tuple[TableKind, int] | None:
    exact = [(kind, _EXACT_TITLE) for kind in kinds if heading_key(title) in kind.titles]
    partly = [(kind, _WORD_OF_TITLE) for kind in kinds if set(words_of(title)).intersection(kind.titles)]
    return next(iter(exact + partly), None)


def _fits(sheet: Sheet, kind: TableKind) -> bool:
    header = find_header(sheet, kind.telling_columns)
    if kind is WINDOWS and not header.has(columns.ROUTE):
        # With no route to go by, `Id` and `From` could head anything.
        is_timed = header.has(columns.OPENS) and (header.has(columns.HOURS) or header.has(columns.CLOSES))
        return is_timed and header.key_of(columns.TRIP) not in ("", "id")
    if not header.has(*kind.required):
        return False
    if kind is not VESSELS:
        return True
    # A table of vessels requires only one column, and "Name" could head anything.
    named = header.key_of(columns.VESSEL) in columns.VESSEL.headings
    others = (find_header(sheet, other.required).indexes for other in MAIN_KINDS if other is not VESSELS)
    return (named or len(header.indexes) > 1) and all(len(indexes) < 2 for indexes in others)


def _is_plan(sheet: Sheet) -> bool:
    """Whether the sheet is an exported plan, which often lies beside the tables and could pass for one."""
    headings = set(sheet.lines[0].cells) if sheet.lines else set()
    return any(headings >= marks for marks in _PLAN_HEADINGS)


def _surest(kind: TableKind, candidates: list[tuple[int, Sheet]], findings: Findings) -> Sheet:
    (rank, surest), *others = sorted(candidates, key=lambda candidate: candidate[0])
    for other_rank, other in others:
        if other_rank == rank:
            both = f"{surest.location} and {other.location}"
            findings.fault(f"both {both} hold {kind.name}: move or rename one")
        elif other_rank <= _HEADER:
            findings.notes.append(f"not read: {other.location}, as the {kind.name} are in {surest.location}")
    return surest
