"""Refusals that carry their HTTP status. Any other WalrasError is invalid input."""

from auctioneer.scenario.errors import WalrasError

STOPPING = "the server is stopping; try again shortly"


class RequestError(WalrasError):
    status = 422


class TokenError(RequestError):
    status, code = 401, "no-token"


class RoleError(RequestError):
    status, code = 403, "wrong-role"


class MissingError(RequestError):
    status, code = 404, "not-found"


class StalledError(RequestError):
    status, code = 408, "too-slow"


class StateError(RequestError):
    """Not possible as things stand."""

    status, code = 409, "conflict"


class ClosedError(StateError):
    """A list of bids came after `closes_at`."""

    code = "closed"


class ChangedError(StateError):
    """The act would no longer do what its sender said, in `expect`, that it would."""

    code = "changed"


class SizeError(RequestError):
    status, code = 413, "too-large"


class RateLimitError(RequestError):
    """Too many wrong tokens, or too much at once."""

    status, code = 429, "too-many"


class BusyError(RateLimitError):
    """Others in the same auction have sent too much at once. The same request may succeed in a moment."""

    code = "busy"


class OutageError(RequestError):
    """The database is away or full, or the server is stopping. The same request can be sent again."""

    status, code = 503, "unavailable"
