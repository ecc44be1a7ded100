"""`psvplan schema`."""

from pathlib import Path
from typing import Annotated

import typer

from replanner.errors import InputError


def schema(
    name: Annotated[
        str | None,
        typer.Argument(help="event, plan, solved-plan, assignment, rejection, asyncapi or openapi."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write NAME.json here; with no name, all of them.")
    ] = None,
) -> None:
    """Print a JSON Schema, the AsyncAPI document of the topics, or the OpenAPI document of the routes.

    Example: psvplan schema event
    Example: psvplan schema --out schemas/
    """
    from daemon.http.documents import DOCUMENTS, document_text

    if name not in DOCUMENTS and (name is not None or out is None):
        fault = f"there is no schema {name!r}" if name else "give --out, or a name"
        raise InputError(f"{fault}: the schemas are {', '.join(DOCUMENTS)}")
    names = [name] if name else list(DOCUMENTS)
    if out is None:
        print(document_text(names[0]), end="")
        return
    try:
        out.mkdir(parents=True, exist_ok=True)
        for each in names:
            (out / f"{each}.json").write_text(document_text(each), encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {error.filename or out}: {error.strerror}") from None
