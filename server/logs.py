"""The server's own log: a line of JSON for each event, never with a token, a bid or a valuation in it."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime

_logger = logging.getLogger("walras")


def log(level: int, event: str, **fields: object) -> None:
    _logger.log(level, event, extra={"fields": fields})


def described(error: BaseException) -> str:
    """An exception's type and where it came from. Its message is left out, since that may quote a bid."""
    frames = traceback.extract_tb(error.__traceback__)[-8:]
    places = (f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in reversed(frames))
    return f"{type(error).__name__} at {' < '.join(places)}"


def driver_words(error: BaseException) -> str:
    """What a database's driver said. Only the first line, since PostgreSQL quotes rows in the later ones."""
    said = str(getattr(error, "orig", error)).strip()
    return said.partition("\n")[0] or type(error).__name__


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            line["error"] = described(record.exc_info[1])
        return json.dumps(line)


def _is_news(record: logging.LogRecord) -> bool:
    """Java's client offers HTTP/2 with every request. To decline is no fault, though uvicorn warns twice."""
    return not record.getMessage().startswith(("Unsupported upgrade", "No supported WebSocket"))


def configure(level: str) -> None:
    """Send this log, and uvicorn's warnings, to standard error."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_JsonLines())
    handler.addFilter(_is_news)
    for logger, least in ((_logger, level.upper()), (logging.getLogger("uvicorn"), "WARNING")):
        logger.handlers, logger.propagate = [handler], False
        logger.setLevel(least)
