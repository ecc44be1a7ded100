"""A JSON Schema generator that adds fields' docstrings, and gives one result in every pydantic release."""

import ast
import inspect
from contextlib import suppress
from dataclasses import fields
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue
from pydantic_core import core_schema


class SchemaGenerator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def generate(
        self, schema: core_schema.CoreSchema, mode: JsonSchemaMode = "validation"
    ) -> JsonSchemaValue:
        described = super().generate(schema, mode)
        for definition in described.get("$defs", {}).values():
            definition.pop("title", None)
        return described

    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        described = super().literal_schema(schema)
        if "const" in described:
            described.pop("enum", None)
        return described

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        return {"additionalProperties": True} | super().dict_schema(schema)

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        return _with_docstrings(super().model_schema(schema), schema["cls"])

    def typed_dict_schema(self, schema: core_schema.TypedDictSchema) -> JsonSchemaValue:
        return _with_docstrings(super().typed_dict_schema(schema), schema["cls"])

    def dataclass_schema(self, schema: core_schema.DataclassSchema) -> JsonSchemaValue:
        described = _with_docstrings(super().dataclass_schema(schema), schema["cls"])
        # These are only ever written, with every field but those that are left out when empty.
        always = (each.name for each in fields(schema["cls"]) if not each.metadata.get("omit_if_empty"))
        return described | {"required": list(always)}


def _with_docstrings(described: JsonSchemaValue, kind: type) -> JsonSchemaValue:
    for name, docstring in _field_docstrings(kind).items():
        # A field such as `from_` goes by an alias, since its name is a keyword.
        described["properties"][name.removesuffix("_")]["description"] = docstring
    return described


@cache
def _field_docstrings(kind: type) -> dict[str, str]:
    """The docstring of each field. Pydantic's own option slows every import, and misses inherited ones."""
    docstrings: dict[str, str] = {}
    for base in getattr(kind, "__orig_bases__", ()):
        if isinstance(base, type):
            docstrings |= _field_docstrings(base)
    # A TypedDict that is made by a call has no class statement.
    with suppress(OSError, TypeError):
        for statement in ast.parse(inspect.getsource(kind)).body:
            for pair in pairwise(getattr(statement, "body", ())):
                match pair:
                    case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        docstrings[name] = " ".join(text.split())
    return docstrings
