"""One JSON object a line on standard error, from the daemon and its libraries alike."""

import logging
import sys

import structlog
from structlog.typing import EventDict

from daemon.runtime.redaction import redacted

# kafka-python logs every retry as an error. The daemon reports each outage itself, once a round.
_LIBRARY_LEVELS = {
    "alembic": logging.WARNING,
    "apscheduler": logging.WARNING,
    "httpx": logging.WARNING,
    "kafka": logging.CRITICAL,
    "uvicorn": logging.WARNING,
}


def configure_logs(level: str) -> None:
    context: list[structlog.typing.Processor] = [
        structlog.stdlib.add_log_level,
        structlog.stdlib.add_logger_name,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
    ]
    structlog.configure(
        processors=[*context, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
    )
    rendering: list[structlog.typing.Processor] = [
        structlog.stdlib.ProcessorFormatter.remove_processors_meta,
        structlog.processors.format_exc_info,
        _without_secrets,
        structlog.processors.JSONRenderer(),
    ]
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processors=rendering, foreign_pre_chain=context))
    logging.basicConfig(handlers=[handler], level=level.upper(), force=True)
    logging.captureWarnings(True)
    for library, quiet in _LIBRARY_LEVELS.items():
        logging.getLogger(library).setLevel(logging.INFO if level == "debug" else quiet)


def _without_secrets(_logger: object, _method: str, entry: EventDict) -> EventDict:
    return {key: _redacted_value(value) for key, value in entry.items()}


def _redacted_value(value: object) -> object:
    match value:
        case None | int() | float():
            return value
        case dict():
            return {key: _redacted_value(inner) for key, inner in value.items()}
        case list() | tuple():
            return [_redacted_value(inner) for inner in value]
    return redacted(str(value))
