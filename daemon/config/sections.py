"""The keys that the daemon adds to those of the planning policy."""

from typing import Annotated, Literal, Self

from pydantic import Field, FilePath, SecretStr, field_validator, model_validator

from digital_twin.settings import TwinSettings
from replanner.methods.catalogue import METHOD_NAMES
from replanner.rolling import settings as policy

_Seconds = Annotated[policy.Number, Field(ge=0, le=86_400)]
_SQLITE = "sqlite:///"


class PlanningSettings(policy.PlanningSettings):
    debounce_seconds: _Seconds = 0.05
    max_wait_seconds: _Seconds = 1.0
    replan_every_seconds: Annotated[_Seconds, Field(gt=0)] = 60.0
    overrun_seconds: Annotated[_Seconds, Field(gt=0)] = 10.0
    """How long past its time limit the solver may run before it is killed."""
    idle_after_seconds: _Seconds = 2.0
    idle_seconds: _Seconds = 10.0
    """Each method's time limit in a round of idle improvement. 0 turns that off."""
    idle_methods: tuple[str, ...] | None = None

    @field_validator("idle_methods")
    @classmethod
    def _known(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if unknown := [name for name in names or () if name not in METHOD_NAMES]:
            raise ValueError(f"unknown method {unknown[0]!r}: choose from {', '.join(METHOD_NAMES)}")
        return names

    @property
    def improvers(self) -> tuple[str, ...]:
        """Whoever names a method other than `auto` wants its plans, and by default gets no other's."""
        if not self.idle_seconds:
            return ()
        if self.idle_methods is not None:
            return self.idle_methods
        return ("auto", "rf-2s") if self.method == "auto" else ()


class StoreSettings(policy.Section):
    url: str = f"{_SQLITE}psvplan.db"

    @field_validator("url")
    @classmethod
    def _sqlite_file(cls, url: str) -> str:
        if not url.startswith(_SQLITE) or url.removeprefix(_SQLITE) in ("", ":memory:"):
            raise ValueError(f"must name a SQLite file, as in {_SQLITE}psvplan.db")
        return url


class HttpSettings(policy.Section):
    host: str = Field("127.0.0.1", min_length=1)
    port: int = Field(8080, ge=0, le=65_535)
    """0 takes any free port."""

    @property
    def url(self) -> str:
        return f"http://[{self.host}]:{self.port}" if ":" in self.host else f"http://{self.host}:{self.port}"


class KafkaSettings(policy.Section):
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
    def _joined(cls, servers: object) -> object:
        return ",".join(map(str, servers)) if isinstance(servers, list) else servers

    @field_validator("bootstrap_servers")
    @classmethod
    def _addresses(cls, servers: str) -> str:
        for server in servers.split(","):
            host, _, port = server.strip().rpartition(":")
            if not host or "/" in host or not port.isdecimal() or not 0 < int(port) < 65_536:
                raise ValueError(f"{server!r} is not HOST:PORT")
        return servers

    @model_validator(mode="after")
    def _secured_as_asked(self) -> Self:
        """Credentials that the protocol would not use mean a connection less secure than was intended."""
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


class LogSettings(policy.Section):
    level: Literal["debug", "info", "warning", "error"] = "info"


class Settings(policy.Settings):
    planning: PlanningSettings = PlanningSettings()
    twin: TwinSettings = TwinSettings()
    store: StoreSettings = StoreSettings()
    http: HttpSettings = HttpSettings()
    kafka: KafkaSettings | None = None
    log: LogSettings = LogSettings()
