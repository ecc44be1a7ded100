"""The user's cache folder. It is outside the install, which may be read-only."""

import os
import tempfile
from pathlib import Path


def cache_folder(name: str, preferred_root: str | None = None) -> Path | None:
    """A folder that can be written, under the first root that allows it; None if none does."""
    home = os.path.expanduser("~")  # noqa: PTH111  Path.home() raises for a user who has none
    roots = [preferred_root, os.environ.get("XDG_CACHE_HOME"), None if home == "~" else f"{home}/.cache"]
    folders = (Path(root, "psvplan", name) for root in roots if root)
    return next((folder for folder in folders if why_unwritable(folder) is None), None)


def why_unwritable(folder: Path) -> str | None:
    """The reason why no file can be written in `folder`, or None if one can. It makes a missing folder."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return error.strerror
    return None
