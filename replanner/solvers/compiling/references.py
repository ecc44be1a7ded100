"""Lets kernels pass nested named tuples of spans as one pointer.

By value, some fifty arrays are copied at every call, and numba writes all of that out for LLVM to remove.
"""

from collections.abc import Sequence
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):  # type: ignore[misc]
    """A named tuple in the entry point's frame. A field that is a named tuple reads as another reference."""

    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(name=f"Reference({fields})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return self.fields.instance_class.__name__, ()

    def field(self, name: str) -> Any:
        kind = self.fields[self.fields.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _Layout(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.fields).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name) if name in reference.fields.fields else None


def _read_field(_context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, value, 0, reference.fields.fields.index(name))
    return address if isinstance(reference.field(name), Reference) else builder.load(address)


def _by_reference(_typing: Any, tables: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Sequence[Any]) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return Reference(tables)(tables), emit


by_reference = intrinsic(_by_reference)
"""In an entry point: a reference to the result of `as_spans`, valid until the entry point returns."""

register_model(Reference)(_Layout)
infer_getattr(_Fields)
lower_getattr_generic(Reference)(_read_field)
