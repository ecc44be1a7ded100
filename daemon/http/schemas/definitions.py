"""The named schemas that one document refers to."""

import json
from typing import Any

from pydantic import TypeAdapter

from daemon.http.schemas.generator import SchemaGenerator

Schema = dict[str, Any]

CONTRACT_VERSION = "1"
"""The `v1` of the routes. Within it, things are only added."""
COMPONENTS = "#/components/schemas/"
"""Where OpenAPI and AsyncAPI keep their definitions."""

_TIMESTAMP = {"type": "string", "format": "date-time"}
_HOURS = {"type": "number", "description": "Hours from the start, where the input was in hours."}


def component(name: str) -> Schema:
    return {"$ref": COMPONENTS + name}


def as_text(document: Schema) -> str:
    return json.dumps(document, indent=2) + "\n"


class Definitions:
    def __init__(self, path: str = "#/$defs/", *, allow_hours: bool = False) -> None:
        """With `allow_hours`, a plan's times may be numbers, as they never are in the daemon's."""
        self._path = path
        self._by_name: dict[str, Schema] = {}
        self._times = {
            "Timestamp": _TIMESTAMP,
            "Moment": {"anyOf": [_TIMESTAMP, _HOURS]} if allow_hours else _TIMESTAMP,
        }

    def schema_of(self, model: Any) -> Schema:
        """The schema of a type. A class is added to the definitions, and its schema is a reference."""
        listed = TypeAdapter(list[model]).json_schema(
            ref_template=self._path + "{model}", schema_generator=SchemaGenerator
        )
        for name, schema in listed.get("$defs", {}).items():
            self.add(name, self._times.get(name, schema))
        of_model: Schema = listed["items"]
        return of_model

    def add(self, name: str, schema: Schema) -> Schema:
        """Adds a named schema, and returns a reference to it."""
        if self._by_name.setdefault(name, schema) != schema:
            raise ValueError(f"two schemas are named {name}")
        return {"$ref": self._path + name}

    def resolve(self, reference: Schema) -> Schema:
        return self._by_name[reference["$ref"].removeprefix(self._path)]

    def inline(self, model: type) -> Schema:
        """The schema of a class that is only a pattern for others, and gets no name in the document."""
        return self._by_name.pop(self.schema_of(model)["$ref"].removeprefix(self._path))

    def by_name(self) -> dict[str, Schema]:
        return dict(sorted(self._by_name.items()))

    def as_document(self, reference: Schema) -> Schema:
        """A JSON Schema document with that definition as its root."""
        others, name = self.by_name(), reference["$ref"].removeprefix(self._path)
        root = others.pop(name)
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": name,
            **root,
            "$defs": others,
        }
