"""States as JSON, in the form in which a stream can tell whether one is news."""

from typing import NamedTuple, Self

from fastapi import Response
from pydantic_core import to_json

from auctioneer.scenario.documents import Json
from server.api.auction_shapes import Deadline, Overview
from server.live.mirror import Mirror
from server.store.rows import ENDED


class State(NamedTuple):
    text: bytes
    gist: int
    """A countdown is no news, and leaves this as it is. A deadline that has moved does not."""
    is_last: bool

    @classmethod
    def around(
        cls, mirror: Mirror, status: str, before: bytes, deadline: Deadline | None, after: bytes
    ) -> Self:
        """The state whose field `deadline` stands between two pieces of JSON."""
        text = b'%s,"deadline":%s%s' % (before, to_json(deadline), after)
        return cls(text, hash((before, after, mirror.row.deadline, mirror.row.overdue)), status in ENDED)

    @classmethod
    def of(cls, mirror: Mirror, overview: Overview) -> Self:
        rest = to_json(overview, exclude={"deadline"})
        return cls.around(mirror, overview.status, rest[:-1], overview.deadline, b"}")

    def reply(self) -> Response:
        return Response(self.text, media_type="application/json")


def members(fields: Json) -> bytes:
    """An object's fields without its braces, so that they can be joined with others."""
    return to_json(fields)[1:-1]
