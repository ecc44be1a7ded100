"""The TLS and SASL options of a Kafka client, and the error when it cannot connect."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kafka.errors import KafkaError, KafkaTimeoutError

from daemon.config import KafkaSettings
from daemon.kafka.probe import probe


class NoAccessError(KafkaError):  # type: ignore[misc]
    """Kafka cannot be reached or refuses the client. The message gives the cause and the keys to check."""

    def __str__(self) -> str:
        return str(self.args[0])


def security_options(settings: KafkaSettings) -> dict[str, Any]:
    return {
        "security_protocol": settings.security_protocol,
        "ssl_context": _tls_context(settings),
        "sasl_mechanism": settings.sasl_mechanism,
        "sasl_plain_username": settings.sasl_username,
        "sasl_plain_password": settings.sasl_password and settings.sasl_password.get_secret_value(),
    }


@contextmanager
def explaining_failure(settings: KafkaSettings) -> Iterator[None]:
    """Turn a timeout on first connecting into an error with the cause, found by probing each broker."""
    try:
        yield
    except KafkaTimeoutError:
        servers = (server.strip() for server in settings.bootstrap_servers.split(","))
        causes = (f"{server}: {probe(server, settings, _tls_context(settings))}" for server in servers)
        raise NoAccessError("; ".join(causes)) from None


def _tls_context(settings: KafkaSettings) -> ssl.SSLContext | None:
    if "SSL" not in settings.security_protocol:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        if settings.ssl_cafile:
            context.load_verify_locations(settings.ssl_cafile)
        else:
            context.load_default_certs()
    except OSError as error:
        raise NoAccessError(f"kafka.ssl_cafile must hold certificates in PEM: {error}") from None
    if settings.ssl_certfile:
        # Given none for a locked key, OpenSSL would ask for it at the terminal.
        password = settings.ssl_password.get_secret_value() if settings.ssl_password else ""
        try:
            context.load_cert_chain(settings.ssl_certfile, settings.ssl_keyfile, password)
        except OSError as error:
            raise NoAccessError(
                "kafka.ssl_certfile and kafka.ssl_keyfile must be a pair in PEM, "
                f"and kafka.ssl_password must unlock the key: {error}"
            ) from None
    return context
