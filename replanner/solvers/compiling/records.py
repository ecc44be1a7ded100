"""Arrays of records, as numpy holds them and kernels read them. A class's annotations give the fields."""

from collections.abc import Iterable
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indexes = NDArray[np.int32]
Floats = NDArray[np.float64]
NONE = -1
"""In place of an index."""

_Record = TypeVar("_Record")
_Row = TypeVar("_Row", covariant=True)
_FIELD_TYPES = {int: np.int32, float: np.float64, bool: np.bool_, np.uint64: np.uint64}
_dtypes: dict[type, np.dtype[np.void]] = {}


class Records(Protocol[_Row]):
    """A numpy record array as a kernel sees it: each row has the attributes of one class."""

    def __getitem__(self, index: Any) -> _Row: ...

    def __setitem__(self, index: Any, row: Any) -> None: ...

    def __len__(self) -> int: ...


def _dtype(record: type) -> np.dtype[np.void]:
    if record not in _dtypes:
        fields = [(name, _FIELD_TYPES[kind]) for name, kind in get_type_hints(record).items()]
        _dtypes[record] = np.dtype(fields, align=True)
    return _dtypes[record]


def make_records(record: type[_Record], rows: Iterable[tuple[Any, ...]]) -> Records[_Record]:
    """An array with the fields that `record` annotates, from rows in that order. Fields left off are 0."""
    dtype = _dtype(record)
    zeros = (0,) * len(dtype.names or ())
    padded = [row + zeros[len(row) :] for row in rows]
    return cast(Records[_Record], np.array(padded, dtype=dtype))


def blank_records(
    record: type[_Record], shape: int | tuple[int, int], **fields: ArrayLike
) -> Records[_Record]:
    """An array of zeros, but for these fields, each of which is given for all the rows or for each."""
    records = np.zeros(shape, dtype=_dtype(record))
    for name, values in fields.items():
        records[name] = values
    return cast(Records[_Record], records)
