"""Lets kernels pass an array as a pointer and a length.

numba passes each array as seven words, and mends negative indexes on every access. With some thirty
arrays going from kernel to kernel, that would dominate both the compile time and the moves.
"""

import operator
from collections.abc import Sequence
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model


class Span(types.Type):  # type: ignore[misc]
    """A C-ordered array of one or two dimensions. Its length is that of the last."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Span({dtype})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Span", (self.dtype,)


class _Layout(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, span: Span) -> None:
        super().__init__(manager, span, [("start", types.CPointer(span.dtype)), ("length", types.intp)])


class _Signatures(AbstractTemplate):  # type: ignore[misc]
    """Types `len(span)`, `span[index]` and `span[index] = value`, told apart by their number of arguments."""

    def generic(self, kinds: Sequence[Any], _named: Any) -> Any:
        span, *indexes = map(types.unliteral, kinds[:2])
        if not isinstance(span, Span):
            return None
        if len(kinds) == 3:
            return types.none(span, *indexes, span.dtype)
        return span.dtype(span, *indexes) if indexes else types.intp(span)


def _length(_context: Any, builder: Any, _signature: Any, values: Sequence[Any]) -> Any:
    return builder.extract_value(values[0], 1)


def _address(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    kind, index = signature.args[1], values[1]
    if isinstance(kind, types.Integer):
        offset = context.cast(builder, index, kind, types.intp)
    else:
        parts = zip(cgutils.unpack_tuple(builder, index), kind, strict=True)
        row, column = (context.cast(builder, part, own_kind, types.intp) for part, own_kind in parts)
        offset = builder.add(builder.mul(row, builder.extract_value(values[0], 1)), column)
    return builder.gep(builder.extract_value(values[0], 0), [offset], inbounds=True)


def _read(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    return context.unpack_value(builder, signature.return_type, _address(context, builder, signature, values))


def _write(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    context.pack_value(builder, signature.args[2], values[2], _address(context, builder, signature, values))
    return context.get_dummy_value()


def _spanned_kind(kind: Any) -> Any:
    if isinstance(kind, types.Array):
        return Span(kind.dtype)
    return types.BaseTuple.from_types([_spanned_kind(field) for field in kind], kind.instance_class)


def _spanned(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        return cgutils.pack_struct(builder, [array.data, builder.extract_value(array.shape, kind.ndim - 1)])
    fields = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
    return context.make_tuple(builder, _spanned_kind(kind), [_spanned(context, builder, *f) for f in fields])


def _as_spans(_typing: Any, tables: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Sequence[Any]) -> Any:
        return _spanned(context, builder, tables, values[0])

    return _spanned_kind(tables)(tables), emit


as_spans = intrinsic(_as_spans)
"""In a kernel: nested named tuples of arrays, with each as a span. The caller keeps the arrays alive."""

register_model(Span)(_Layout)
for _operation, _lowering, _kinds in (
    (len, _length, ()),
    (operator.getitem, _read, (types.Any,)),
    (operator.setitem, _write, (types.Any, types.Any)),
):
    infer_global(_operation)(_Signatures)
    lower_builtin(_operation, Span, *_kinds)(_lowering)
