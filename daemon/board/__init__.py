"""The dispatcher's board. `router` serves it live, and `standalone` writes it as one file."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fastapi import APIRouter


def __getattr__(name: str) -> "APIRouter":
    """`router` is imported on first use, so that `solve --html` need not wait for FastAPI."""
    if name != "router":
        raise AttributeError(name)
    from daemon.board.routes import router

    return router
