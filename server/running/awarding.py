"""A manual award, from the close of bidding to the result.

1. `store.tenders.close_if_due` ends the bidding, and leaves the auction `closed`.
2. The operator reads the bids, and tries awards. A worker clears the market for each, and nothing is stored.
3. The award that is made is tried first too, so one that would fail the auction is refused instead.
4. It goes into the log, and `closing_rounds` closes the round like any other.
"""

from collections.abc import AsyncIterator
from contextlib import suppress

from auctioneer.market.brief import rules_in
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import MarketError
from server.jobs import awards
from server.live.mirror import Mirror
from server.problems import MissingError, StateError
from server.running.long_solves import long_call
from server.running.replica import Replica
from server.store import acts, entries, tenders
from server.store.record import Record


async def close_on_time(replica: Replica, auction: str) -> None:
    with suppress(MissingError):
        await replica.change(auction, tenders.close_if_due)


async def read_book(replica: Replica, mirror: Mirror, action: str) -> tenders.Book:
    """Bids are sealed until the close, also from the operator."""
    if not mirror.row.manual:
        raise StateError(f'cannot {action}: this auction\'s award is not "manual"')
    if mirror.row.closed is None or mirror.status == "cancelled":
        raise StateError(f"cannot {action}: the auction is {mirror.status}")
    return await replica.store.read(tenders.read_book, mirror.id)


async def try_award(replica: Replica, mirror: Mirror, body: bytes) -> tuple[Json, Json]:
    """The result, and the award as the log would keep it."""
    closed = await _closed(replica, mirror)
    return await replica.pool.chore(awards.preview, closed, body, long=long_call(mirror))


async def try_without_each_rule(replica: Replica, mirror: Mirror, body: bytes) -> AsyncIterator[Json]:
    """What the award comes to with all the rules, and then without each one."""
    closed = await _closed(replica, mirror)
    for left_out in (None, *range(len(rules := rules_in(mirror.scenario)))):
        found = await replica.pool.chore(awards.without_rule, closed, body, left_out, long=long_call(mirror))
        yield {"rule": left_out, "without": None if left_out is None else str(rules[left_out])} | found


async def _closed(replica: Replica, mirror: Mirror) -> awards.Closed:
    book = await read_book(replica, mirror, "award")
    gone = {seat.name: seat.withdrawn for seat in book.seats if seat.withdrawn and not seat.held}
    held = {seat.name: seat.withdrawn for seat in book.seats if seat.withdrawn and seat.held}
    return awards.Closed(book.first_line, [seat.name for seat in book.seats], book.answers, gone, held)


async def make_award(replica: Replica, mirror: Mirror, body: bytes, expected: str | None) -> None:
    """The same award again succeeds, and any other is refused."""
    result, decided = await try_award(replica, mirror, body)

    def once(record: Record) -> None:
        earlier = entries.latest_events(record.connection, record.id)
        if any(event["event"] == "awarded" and event["award"] == decided for event in earlier):
            return
        record.require("award", "closed")
        if result["status"] != "finished":
            raise MarketError(f"this award has no result: {result['reason']}")
        acts.require(record, "award", expected)
        tenders.award(record, decided)

    await replica.change(mirror.id, once)
