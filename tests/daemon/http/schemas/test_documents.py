"""The documents under schemas/ are current and well formed, and name every route, topic and type."""

import json
import operator
from functools import reduce
from pathlib import Path
from unittest.mock import Mock

import pytest
from fastapi.openapi.utils import get_openapi
from jsonschema import Draft7Validator, Draft202012Validator
from openapi_spec_validator import validate

from daemon.http.app import build_app
from daemon.http.documents import DOCUMENTS
from daemon.kafka.clients import _TOPIC_CONFIGS
from daemon.state.messages import TYPES
from replanner.events import TOPICS
from tests.daemon.harness import psvplan
from tests.daemon.http.schemas.checking import nodes

FOLDER = Path(__file__).parents[4] / "schemas"
JSON_SCHEMAS = [name for name in DOCUMENTS if not name.endswith("api")]


def test_the_committed_documents_are_those_that_the_command_writes(tmp_path):
    def documents_in(folder):
        return {path.name: json.loads(path.read_text()) for path in folder.iterdir()}

    assert psvplan("schema", "--out", "new", cwd=tmp_path).returncode == 0
    assert documents_in(FOLDER) == documents_in(tmp_path / "new"), "run `make schemas`"


def test_an_unknown_schema_is_refused_with_those_that_exist(tmp_path):
    result = psvplan("schema", "plans", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert f"no schema 'plans': the schemas are {', '.join(DOCUMENTS)}" in result.stderr


@pytest.mark.parametrize("name", JSON_SCHEMAS)
def test_json_schemas_are_valid(name):
    Draft202012Validator.check_schema(DOCUMENTS[name]())


def reached_from(schema, document):
    for node in nodes(schema):
        yield node
        if "$ref" in node:
            yield from reached_from(reduce(operator.getitem, node["$ref"].split("/")[1:], document), document)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_every_reference_leads_somewhere(name):
    document = DOCUMENTS[name]()
    assert len(list(reached_from(document, document))) > len(list(nodes(document)))


@pytest.mark.parametrize("name", [name for name in DOCUMENTS if name != "event"])
def test_all_that_goes_out_may_gain_fields(name):
    document = DOCUMENTS[name]()
    outgoing = {
        "openapi": [node["responses"] for node in nodes(document) if "operationId" in node],
        "asyncapi": [document.get("channels", {}).get(topic) for topic in TYPES],
    }.get(name, document)
    objects = [node for node in reached_from(outgoing, document) if node.get("type") == "object"]
    assert objects
    assert [node for node in objects if node.get("additionalProperties") is False] == []


def test_the_openapi_document_is_valid():
    validate(DOCUMENTS["openapi"]())


def test_the_openapi_document_has_every_route_that_is_served_with_its_parameters():
    def parameters_by_route(document):
        return {
            (method, path): {(each["name"], each["in"]) for each in operation.get("parameters", ())}
            for path, operations in document["paths"].items()
            for method, operation in operations.items()
        }

    served = get_openapi(title="psvplan", version="1", routes=build_app(Mock()).routes)
    assert parameters_by_route(DOCUMENTS["openapi"]()) == parameters_by_route(served)


def test_the_asyncapi_document_has_every_topic_and_type():
    document = DOCUMENTS["asyncapi"]()
    channels = document["channels"]
    assert {channel["address"] for channel in channels.values()} == {
        f"{{prefix}}.{t}" for t in _TOPIC_CONFIGS
    }
    assert all(kind in channels[topic]["messages"] for kind, topic in TOPICS.items())
    for schema in document["components"]["schemas"].values():
        Draft7Validator.check_schema(schema)
