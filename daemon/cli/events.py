"""`psvplan events`."""

from pathlib import Path
from typing import Annotated

import typer

from replanner.errors import InputError


def events(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of tables, as for `solve`.")],
    start: Annotated[str, typer.Option(metavar="TIME", help="The folder's hour 0, in RFC 3339.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where psvplan.toml and events.jsonl go.")],
) -> None:
    """Turn a folder of tables into a configuration and the events to send.

    Example: psvplan events instance/ --start 2027-01-04T00:00:00Z --out base/
    """
    import tomli_w

    from replanner.readers import read
    from replanner.rolling.events import encode
    from replanner.rolling.export import events_of, settings_of
    from replanner.rolling.times import parse_time

    try:
        origin = parse_time(start)
    except ValueError as error:
        raise InputError(f"--start: {error}") from None
    problem = read(folder)
    lines = [encode(event) + "\n" for event in events_of(problem, origin)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / "psvplan.toml").write_text(tomli_w.dumps(settings_of(problem)), encoding="utf-8")
        (out / "events.jsonl").write_text("".join(lines), encoding="utf-8")
    except OSError as error:
        raise InputError(f"--out: cannot write {error.filename}: {error.strerror}") from None
    print(f"Wrote {out / 'psvplan.toml'}, and {len(lines):,} events to {out / 'events.jsonl'}")
