"""The `[http]` section: the daemon's address, its tokens and its host names."""

import re
from typing import Self

from pydantic import Field, SecretStr, field_validator, model_validator

from replanner.settings import Section

_SHORTEST_TOKEN = 16
_HEADER_SAFE = re.compile(r"[!-~]+")
_HOST_NAME = re.compile(r"[a-z0-9_.-]+")


class HttpSettings(Section):
    host: str = Field("127.0.0.1", min_length=1)
    port: int = Field(8080, ge=0, le=65_535)
    """0 takes any free port."""
    read_token: SecretStr | None = None
    write_token: SecretStr | None = None
    allowed_hosts: tuple[str, ...] = ()
    """The host names by which browsers reach a reverse proxy in front of the daemon."""

    @field_validator("read_token", "write_token")
    @classmethod
    def _check_token(cls, token: SecretStr | None) -> SecretStr | None:
        if token is not None and len(token) < _SHORTEST_TOKEN:
            raise ValueError(f"must have {_SHORTEST_TOKEN} characters or more: try `openssl rand -hex 32`")
        if token is not None and not _HEADER_SAFE.fullmatch(token.get_secret_value()):
            raise ValueError("must be ASCII with no spaces")
        return token

    @field_validator("allowed_hosts")
    @classmethod
    def _check_hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(host.lower() for host in hosts)
        if not all(map(_HOST_NAME.fullmatch, names)):
            raise ValueError("must be names such as plan.example.com, with no scheme, port or wildcard")
        return names

    @model_validator(mode="after")
    def _tokens_differ(self) -> Self:
        if self.read_token is not None and self.read_token == self.write_token:
            raise ValueError("read_token and write_token must differ, or every reader could write")
        return self

    @property
    def needs_token(self) -> bool:
        return self.read_token is not None or self.write_token is not None

    @property
    def url(self) -> str:
        return f"http://[{self.host}]:{self.port}" if ":" in self.host else f"http://{self.host}:{self.port}"
