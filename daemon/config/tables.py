"""How the base's tables write what could be read in two ways."""

from pydantic import field_validator

from replanner.readers.conventions import Conventions, DateOrder, DecimalMark, RepeatedHour
from replanner.rolling import settings as policy


class TableSettings(policy.Section):
    timezone: str | None = None
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    encoding: str | None = None

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        return None if name is None else policy.known_zone(name)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode("ascii" if name is None else name, errors="ignore")
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is not an encoding such as windows-1251") from None
        return name

    @property
    def conventions(self) -> Conventions:
        return Conventions(**dict(self))
