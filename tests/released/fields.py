"""A JSON Schema as lines, such that a change which could break a user takes a line away."""

import operator
from functools import reduce


def fields_of(schema, document, place, *, incoming=False):
    """What comes in must not come to need more, and what goes out must not come to be of more types."""
    alternatives = list(_alternatives(schema, document))
    types = sorted({_name_or_type(each) for each in alternatives})
    yield from (f"{place}: {kind}" for kind in (types if incoming else [" or ".join(types)]))
    for each in alternatives:
        yield from (
            f"{place}: may be {value}"
            for value in each.get("enum", [each["const"]] if "const" in each else ())
        )
        within = each.get("named", place)
        if "properties" in each:
            required = sorted(each.get("required", ()))
            yield from (
                [f"{within} needs {required}"]
                if incoming
                else (f"{within} always has {name}" for name in required)
            )
        parts = {f".{name}": part for name, part in each.get("properties", {}).items()}
        parts |= {"[]": each.get("items"), ".*": each.get("additionalProperties")}
        for step, part in parts.items():
            if isinstance(part, dict):
                yield from fields_of(part, document, within + step, incoming=incoming)


def _alternatives(schema, document):
    if reference := schema.get("$ref"):
        target = reduce(operator.getitem, reference.split("/")[1:], document)
        # Generated clients take up the names in a published document. Those of the configuration are ours.
        is_published = "properties" in target and reference.startswith("#/components")
        yield from _alternatives(
            target | ({"named": f"schema {reference.rpartition('/')[2]}"} if is_published else {}), document
        )
    elif "anyOf" in schema:
        for member in schema["anyOf"]:
            yield from _alternatives(member, document)
    else:
        yield schema


def _name_or_type(schema):
    return schema.get("named", schema.get("type", "any"))
