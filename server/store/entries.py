"""Read the log. Nothing here runs the engine."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, Select, select

from auctioneer.engine.log import write_entry
from auctioneer.engine.rounds import question_for
from auctioneer.scenario.documents import Json
from server.store import lobby_events
from server.store.tables import entries

_PAGE_BYTES = 8 * 2**20
_FETCH = 16
_EVENTS = 100


def lines(connection: Connection, auction: str, start: int, end: int, ended: bool) -> list[str]:
    """Lines from `start` on: as many as make a page, and none from `end` on.

    The seed is withheld unless the auction has `ended`.
    """
    chosen = select(entries.c.line).where(entries.c.auction == auction).order_by(entries.c.seq)
    page = _page(connection, chosen, "seq", start, end - start)
    if page and not start and not ended:
        page[0] = _withheld(page[0])
    return page


def rounds(connection: Connection, auction: str, after: int, limit: int, brief: bool) -> list[Json]:
    """The closed rounds that follow `after`. Fewer than `limit` come back if they are large."""
    return [json.loads(line) for line in _rounds(connection, auction, after, limit, brief)]


def _rounds(connection: Connection, auction: str, after: int, limit: int, brief: bool) -> list[str]:
    chosen = select(entries.c.brief if brief else entries.c.line).where(entries.c.auction == auction)
    return _page(connection, chosen.order_by(entries.c.round), "round", after + 1, limit)


def questions(
    connection: Connection, auction: str, numbers: Sequence[int], bidder: str
) -> dict[int, Json | None]:
    """What these closed rounds asked of `bidder`; only the first few, if they are large."""
    found: dict[int, Json | None] = {}
    size = 0
    for number in numbers:
        for line in _rounds(connection, auction, number - 1, 1, brief=False):
            found[number], size = question_for(json.loads(line), bidder), size + len(line)
        if size > _PAGE_BYTES:
            break
    return found


def latest_events(connection: Connection, auction: str) -> list[Json]:
    events = (entries.c.auction == auction, entries.c.round.is_(None), entries.c.brief.is_not(None))
    latest = connection.scalars(
        select(entries.c.brief).where(*events).order_by(entries.c.seq.desc()).limit(_EVENTS)
    )
    if logged := latest.all():
        return [json.loads(event) for event in reversed(logged)]
    waiting = lobby_events.latest(connection, auction, _EVENTS)
    return [{key: value for key, value in event.items() if key != "type"} for event in waiting]


def _withheld(first_line: str) -> str:
    """The first line without its seed, nor the salt with which one could find the seed from the hash."""
    entry = json.loads(first_line)
    return write_entry(entry | {"withheld": True, "salt": "", "scenario": entry["scenario"] | {"seed": None}})


def _page(connection: Connection, chosen: Select[str], counter: str, first: int, limit: int) -> list[str]:
    found: list[str] = []
    size, fetch = 0, _FETCH
    while len(found) < limit and size < _PAGE_BYTES:
        wanted = min(fetch, limit - len(found))
        more = connection.scalars(chosen.where(entries.c[counter] >= first + len(found)).limit(wanted)).all()
        found += more
        if len(more) < wanted:
            break
        size += sum(map(len, more))
        fetch = min(2 * fetch, _PAGE_BYTES * len(found) // size + 1)
    return found
