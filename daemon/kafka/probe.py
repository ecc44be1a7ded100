"""Finds out why a broker cannot be used, by connecting once more, step by step.

kafka-python reports a refused connection, an untrusted certificate and a wrong password alike, as a timeout.
"""

import socket
import ssl
import struct
from contextlib import ExitStack, suppress

from kafka.errors import UnsupportedSaslMechanismError

from daemon.config import KafkaSettings

_STEP_SECONDS = 2.0
_CERTIFICATE_CHECK_SECONDS = 0.5
"""How long to wait for the broker to reject a client certificate."""
_SASL_HANDSHAKE = (17, 1)
"""The request's key and version in Kafka's protocol."""
_CORRELATION_ID = 1
_ANSWER_HEAD = struct.Struct(">iih")
"""The start of a response: size, correlation id and error code."""


def probe(server: str, settings: KafkaSettings, tls: ssl.SSLContext | None) -> str:
    host, _, port = server.rpartition(":")
    host = host.strip("[]")
    with ExitStack() as sockets:
        try:
            connection = sockets.enter_context(socket.create_connection((host, int(port)), _STEP_SECONDS))
        except (OSError, UnicodeError) as error:
            return f"no connection ({getattr(error, 'strerror', None) or error})"
        try:
            if tls:
                connection = sockets.enter_context(tls.wrap_socket(connection, server_hostname=host))
        except ssl.SSLCertVerificationError as error:
            return f"its certificate is not trusted ({error.verify_message}): check kafka.ssl_cafile"
        except OSError as error:
            return f"the TLS handshake failed ({error}): check kafka.security_protocol and kafka.ssl_certfile"
        if tls and _closes_connection(connection):
            return "it wants a client certificate that it trusts: check kafka.ssl_certfile"
        return _sign_in_fault(connection, settings)


def _closes_connection(connection: socket.socket) -> bool:
    """Whether the broker closes the connection. In TLS 1.3 it checks a client's certificate only now."""
    connection.settimeout(_CERTIFICATE_CHECK_SECONDS)
    try:
        return not connection.recv(1)
    except OSError as error:
        return not isinstance(error, TimeoutError)


def _sign_in_fault(connection: socket.socket, settings: KafkaSettings) -> str:
    mechanism = settings.sasl_mechanism
    error_code = _sasl_handshake(connection, mechanism) if mechanism else None
    if error_code == UnsupportedSaslMechanismError.errno:
        return f"it does not offer {mechanism}: check kafka.sasl_mechanism"
    if error_code == 0:
        return (
            f"it offers {mechanism}, but did not let user {settings.sasl_username!r} sign in: "
            "check kafka.sasl_username and kafka.sasl_password"
        )
    protocol = settings.security_protocol
    return f"it takes connections, but gave no answer over {protocol}: check kafka.security_protocol"


def _sasl_handshake(connection: socket.socket, mechanism: str) -> int | None:
    """The error code with which the broker answers an offer to sign in; None if it does not."""
    no_client_id, name = -1, mechanism.encode()
    request = struct.pack(">hhihh", *_SASL_HANDSHAKE, _CORRELATION_ID, no_client_id, len(name)) + name
    connection.settimeout(_STEP_SECONDS)
    with suppress(OSError, struct.error), connection.makefile("rb") as answer:
        connection.sendall(struct.pack(">i", len(request)) + request)
        _, correlation_id, error_code = _ANSWER_HEAD.unpack(answer.read(_ANSWER_HEAD.size))
        return error_code if correlation_id == _CORRELATION_ID else None
    return None
