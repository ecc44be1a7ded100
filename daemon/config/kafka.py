"""The `[kafka]` section: which cluster the daemon uses, and how it signs in."""

from typing import Literal, Self

from pydantic import Field, FilePath, SecretStr, field_validator, model_validator

from replanner.settings import Section


class KafkaSettings(Section):
    bootstrap_servers: str = "127.0.0.1:9092"
    topic_prefix: str = Field("psv", pattern=r"^[A-Za-z0-9._-]{1,200}$")
    security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    ssl_cafile: FilePath | None = None
    ssl_certfile: FilePath | None = None
    ssl_keyfile: FilePath | None = None
    ssl_password: SecretStr | None = None
    sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] | None = None
    sasl_username: str | None = None
    sasl_password: SecretStr | None = None

    @field_validator("bootstrap_servers", mode="before")
    @classmethod
    def _join_list(cls, servers: object) -> object:
        return ",".join(map(str, servers)) if isinstance(servers, list) else servers

    @field_validator("bootstrap_servers")
    @classmethod
    def _check_addresses(cls, servers: str) -> str:
        for server in servers.split(","):
            host, _, port = server.strip().rpartition(":")
            if not host or "/" in host or not port.isdecimal() or not 0 < int(port) < 65_536:
                raise ValueError(f"{server!r} is not HOST:PORT")
        return servers

    @model_validator(mode="after")
    def _check_credentials(self) -> Self:
        """Refuse credentials that the protocol would not use, since the user expects more security."""
        for family in ("ssl", "sasl"):
            given = [key for key, value in self if key.startswith(family) and value is not None]
            if given and family.upper() not in self.security_protocol:
                raise ValueError(f"{given[0]} is set, but security_protocol is {self.security_protocol}")
        for key in ("sasl_mechanism", "sasl_username", "sasl_password"):
            if "SASL" in self.security_protocol and getattr(self, key) is None:
                raise ValueError(f"security_protocol {self.security_protocol} needs {key}")
        return self

    def topic(self, name: str) -> str:
        return f"{self.topic_prefix}.{name}"
