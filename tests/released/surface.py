"""All that users may rely on, one promise to a line. `make surface` adds the new ones to the record."""

import inspect
import re
import tempfile
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

import replanner
from daemon.config import Settings
from daemon.http.documents import DOCUMENTS
from daemon.http.routes import board
from digital_twin.choices import FleetKind, PolicyName
from replanner.model import Order, Product, Route, Trip, Vessel
from replanner.model.plan import PlannedTrip
from replanner.solvers.catalogue import METHOD_NAMES
from tests.daemon.harness import daemon_in
from tests.manual.parsing import PROGRAM
from tests.released.fields import fields_of

RECORD = Path(__file__).with_name("surface.txt")
API_PAGE = Path(__file__).parents[2] / "docs" / "reference" / "api.md"

_ONLY_FOR_THE_BOARD = ("/board/base", "/board/static/{name}")
_LABELS_WITH_OPEN_VALUES = ("le", "product", "version")


def recorded():
    return set(RECORD.read_text("utf-8").splitlines()) if RECORD.exists() else set()


def surface():
    return {line for part in (commands, routes, topics, configuration, metrics, python) for line in part()}


def commands():
    for option, values in {"method": METHOD_NAMES, "fleet": FleetKind, "policy": PolicyName}.items():
        yield from (f"choice --{option} {value}" for value in values)
    for name, command in {"psvplan": PROGRAM, **PROGRAM.commands}.items():
        options = [each for each in command.params if each.opts[0].startswith("-")]
        arguments = [each for each in command.params if each not in options]
        needed = ["an argument" for each in arguments if each.required]
        yield f"command {name} needs {needed + sorted(each.opts[0] for each in options if each.required)}"
        yield from (f"command {name} argument {place}" for place, _ in enumerate(arguments, 1))
        yield from (
            f"command {name} {flag}" for each in options for flag in (*each.opts, *each.secondary_opts)
        )


def routes():
    yield from (
        f"route GET {each.path}" for each in board.router.routes if each.path not in _ONLY_FOR_THE_BOARD
    )
    document = DOCUMENTS["openapi"]()
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield f"{route} is {operation['operationId']}"
            yield from (f"{route} {each['in']} {each['name']}" for each in operation.get("parameters", ()))
            yield from (
                f"{route} takes {kind}" for kind in operation.get("requestBody", {}).get("content", ())
            )
            for status, response in operation["responses"].items():
                yield f"{route} answers {status}"
                for content in response.get("content", {}).values():
                    yield from fields_of(content["schema"], document, f"{route} {status}")


def topics():
    document = DOCUMENTS["asyncapi"]()
    for operation in document["operations"].values():
        channel = document["channels"][operation["channel"]["$ref"].rpartition("/")[2]]
        for kind, message in channel["messages"].items():
            yield f"topic {channel['address']} {operation['action']}s {kind}"
            incoming = operation["action"] == "receive"
            yield from fields_of(message["payload"], document, f"event {kind}", incoming=incoming)
            yield from (
                f"event {kind} header {name}" for name in message.get("headers", {}).get("properties", ())
            )


def configuration():
    schema = Settings.model_json_schema()
    return fields_of(schema, schema, "config", incoming=True)


def metrics():
    with tempfile.TemporaryDirectory() as folder, daemon_in(folder) as daemon:
        families = list(text_string_to_metric_families(daemon.get("/metrics").text))
    for family in (family for family in families if family.name.startswith("psvplan_")):
        for sample in family.samples:
            labels = sorted(
                name if name in _LABELS_WITH_OPEN_VALUES else f"{name}={value}"
                for name, value in sample.labels.items()
            )
            yield " ".join(["metric", sample.name, family.type, *labels])


def python():
    public = [getattr(replanner, name) for name in replanner.__all__]
    yield from (f"python {each.__name__}" for each in public)
    for function in filter(inspect.isfunction, public):
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            where = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            yield f"python {function.__name__}({parameter.name}{default}) {where}"
    # The manual's tables list the public attributes of the classes, and beside each, those of its entries.
    rows = re.findall(r"^\|(.*?)\|(.*)", API_PAGE.read_text("utf-8"), re.MULTILINE)
    yield from _attributes(filter(inspect.isclass, public), [first for first, _ in rows])
    yield from _attributes((Order, PlannedTrip, Product, Route, Trip, Vessel), [rest for _, rest in rows])


def _attributes(classes, cells):
    named = set(re.findall(r"`(\w+)`", " ".join(cells)))
    for kind in classes:
        yield from (f"python {kind.__name__}.{name}" for name in {*dir(kind), *kind.__annotations__} & named)


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), "utf-8")
