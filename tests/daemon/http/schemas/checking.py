"""Validates against the documents, and more strictly than a reader would: every field must be described."""

from jsonschema import Draft202012Validator, FormatChecker

from daemon.http.documents import DOCUMENTS

FORMATS = FormatChecker(["date-time", "date"])


def closed(schema):
    if isinstance(schema, list):
        return [closed(member) for member in schema]
    if not isinstance(schema, dict):
        return schema
    is_open = schema.get("type") == "object" and "properties" in schema
    return ({"additionalProperties": False} if is_open else {}) | {
        key: closed(value) for key, value in schema.items()
    }


def check(instance, name):
    Draft202012Validator(closed(DOCUMENTS[name]()), format_checker=FORMATS).validate(instance)


def check_within(document, schema, instance, dialect=Draft202012Validator):
    """`schema` may refer to the components of an OpenAPI or AsyncAPI document."""
    rooted = schema | {"components": document["components"]}
    dialect(closed(rooted), format_checker=FORMATS).validate(instance)


def nodes(document):
    if isinstance(document, dict):
        yield document
    if isinstance(document, dict | list):
        for member in document.values() if isinstance(document, dict) else document:
            yield from nodes(member)
