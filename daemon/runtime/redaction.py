"""Keeps secrets out of logs and answers, even where a library quotes one in an error."""

import re

_MASK = "***"
_URL_PASSWORD = re.compile(r"(?P<before>://[^/:@\s]*:)[^/\s]*(?=@)")
_PASSWORD_PARAMETER = re.compile(r"(?P<before>password=)[^&\s]+", re.IGNORECASE)

# Global, as the logs are.
_secrets: tuple[str, ...] = ()


def register_secret(secret: str) -> None:
    """From now on `redacted` masks it, as it stands and as `repr` writes it."""
    global _secrets
    spellings = {secret, repr(secret)[1:-1], repr(secret.encode(errors="replace"))[2:-1]} - {""}
    # Longest first, or one secret within another would leave the rest of that one in view.
    _secrets = tuple(sorted(spellings.union(_secrets), key=len, reverse=True))


def redacted(text: str) -> str:
    for secret in _secrets:
        text = text.replace(secret, _MASK)
    for pattern in (_URL_PASSWORD, _PASSWORD_PARAMETER):
        text = pattern.sub(rf"\g<before>{_MASK}", text)
    return text
