"""Where the daemon keeps its state, and how several daemons share it."""

from typing import Annotated

from pydantic import Field, SecretStr, field_validator

from replanner.rolling import settings as policy

_SQLITE = "sqlite:///"
_POSTGRES = ("postgresql://", "postgres://", "postgresql+psycopg://")


class StoreSettings(policy.Section):
    url: str = Field(f"{_SQLITE}psvplan.db", repr=False)
    """From the environment it may hold a password, so it is never shown."""
    password: SecretStr | None = None
    base: policy.Label | None = None
    """The name by which the store knows its base. Without one, the topic prefix serves."""
    lease_seconds: Annotated[policy.Number, Field(ge=1, le=3600)] = 8.0
    timeout_seconds: Annotated[policy.Number, Field(ge=0.1, le=3600)] = 5.0
    """For a connection or a lock."""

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
