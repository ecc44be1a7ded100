"""Validates a row's values as a fact."""

import re
from collections.abc import Iterator

from pydantic import ValidationError

from replanner.events import MODELS
from replanner.tables.facts.message import Fact, FactType
from replanner.tables.reading.row import Row
from replanner.tables.reading.table_kinds import TableKind
from replanner.text.validation_errors import worded

_VALUE = re.compile(r"^\S+ knots (?=is )")


def validated_fact(row: Row, kind: TableKind, fact_type: FactType, **fields: object) -> Iterator[Fact]:
    """Yield the fact, unless the row has a fault.

    `fields` are validated as an event's are, and an error is reported at the column of the field's name.
    """
    if not row.is_valid:
        return
    try:
        yield Fact(row.where, fact_type, MODELS[fact_type].model_validate(fields))
    except ValidationError as error:
        named = {column.name: column for column in kind.columns if row.table.header.has(column)}
        for fault in error.errors():
            field = str(fault["loc"][0]) if fault["loc"] else ""
            # The cell is quoted already, so a message need not begin with its value.
            cause = _VALUE.sub("", worded(fault)) if field else f"cannot be taken: {worded(fault)}"
            row.fault(named.get(field, kind.required[0]), cause)
