"""The board as one file that holds its plan and needs no server."""

import hashlib
import json
import re
from base64 import b64encode
from graphlib import TopologicalSorter

from daemon.http.board.page import assets, content_policy, page
from replanner.reports import PlanDocument, TripEntry
from replanner.tables.writing.manifest import file_name, manifest_csv

_IMPORT = re.compile(r'^import (?P<names>\{[^}]*\}) from "\./(?P<file>[\w.-]+)";$', re.MULTILINE)
_EXPORT = re.compile(
    r"^export (?P<declaration>(?:const|function|async function) (?P<name>\w+))", re.MULTILINE
)


def standalone_page(document: PlanDocument, title: str) -> str:
    """The page's HTML. `document` is a plan as `solve --json` prints it."""
    style, script = "\n".join(assets(".css").values()), _bundled_script()
    policy = content_policy(f"script-src {_policy_hash(script)}", f"style-src {_policy_hash(style)}")
    saved = {"plan": document, "manifests": [_manifest(document, trip) for trip in document["trips"]]}
    # With no "<" in it, no name can end the element or open a comment.
    inert_json = json.dumps(saved, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    head = (
        f'<meta http-equiv="content-security-policy" content="{policy}">',
        f"<style>{style}</style>",
        f'<script type="application/json" id="saved">{inert_json}</script>',
        f'<script type="module">{script}</script>',
    )
    return page(title, "\n".join(head))


def _manifest(plan: PlanDocument, trip: TripEntry) -> dict[str, str]:
    return {
        "trip": trip["trip"],
        "name": file_name(trip["trip"]),
        "withDecimalPoint": manifest_csv(plan, trip),
        "withDecimalComma": manifest_csv(plan, trip, decimal_comma=True),
    }


def _bundled_script() -> str:
    """All the modules as one. Inline modules cannot import, so each becomes a function of its own."""
    scripts = assets(".js")
    imports = {name: [found["file"] for found in _IMPORT.finditer(text)] for name, text in scripts.items()}
    return "const modules = {};\n" + "".join(map(_as_function, TopologicalSorter(imports).static_order()))


def _as_function(name: str) -> str:
    source = assets(".js")[name]
    exports = ", ".join(found["name"] for found in _EXPORT.finditer(source))
    body = _IMPORT.sub(r'const \g<names> = modules["\g<file>"];', _EXPORT.sub(r"\g<declaration>", source))
    return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'


def _policy_hash(text: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
