"""The `[store]` section: where the daemon keeps its state, and how several daemons share it."""

from typing import Annotated

from pydantic import Field, SecretStr, field_validator

from replanner.settings import Label, Number, Section

_SQLITE = "sqlite:///"
_POSTGRES = ("postgresql://", "postgres://", "postgresql+psycopg://")


class StoreSettings(Section):
    url: str = Field(f"{_SQLITE}psvplan.db", repr=False)
    """Never shown, since one from the environment may hold a password."""
    password: SecretStr | None = None
    base: Label | None = None
    """The name of the supply base that owns the store. By default it is the topic prefix."""
    lease_seconds: Annotated[Number, Field(ge=1, le=3600)] = 8.0
    timeout_seconds: Annotated[Number, Field(ge=0.1, le=3600)] = 5.0
    """How long to wait for a connection or a lock."""

    @field_validator("url")
    @classmethod
    def _known_database(cls, url: str) -> str:
        is_file = url.startswith(_SQLITE) and url.removeprefix(_SQLITE) not in ("", ":memory:")
        if not (is_file or url.startswith(_POSTGRES)):
            raise ValueError(
                f"must name a SQLite file, as in {_SQLITE}psvplan.db, "
                "or a PostgreSQL database, as in postgresql://USER@HOST/DATABASE"
            )
        return url

    @property
    def is_sqlite(self) -> bool:
        return self.url.startswith(_SQLITE)
