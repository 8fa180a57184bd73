"""Starting an auction, at the operator's word or at its `opens_at`.

Starting writes the first entries of the log and marks the auction as due. The first round is then opened
like any other, by `closing_rounds`.
"""

from contextlib import suppress
from functools import partial

from auctioneer.scenario.errors import Place
from server.jobs.series import NEVER_CAME
from server.problems import MissingError, RequestError
from server.running.replica import Replica
from server.store import acts, auctions, departures, outbox, seats
from server.store.record import Record


def check_time_to_bid(replica: Replica, closes: float | None) -> None:
    if closes is not None and closes <= replica.store.now():
        raise RequestError("this time has passed, so nobody could bid; set a later one", Place("closes_at"))


async def start_now(replica: Replica, auction: str, withdraw_free: bool, expected: str | None) -> None:
    # A seat whose bidder has only just come is not free.
    await replica.presence.report()
    if (row := (await replica.mirrors.fresh(auction)).row).status == "waiting":
        check_time_to_bid(replica, row.closes)
    act = "start-without" if withdraw_free else "start"
    await replica.change(auction, acts.guarded(act, partial(start, withdraw_free=withdraw_free), expected))


async def start_on_time(replica: Replica, auction: str) -> None:
    """Under the lock it may turn out to have been started by another replica, put off, or deleted."""

    def if_due(record: Record) -> None:
        if record["status"] == "waiting" and record["opens"] is not None and record["opens"] <= record.now:
            start(record)

    with suppress(MissingError):
        await replica.change(auction, if_due)


def start(record: Record, withdraw_free: bool = False) -> None:
    if record["status"] in auctions.SET_GOING:
        return
    record.require("start", "waiting")
    if withdraw_free:
        departures.leave(record, seats.free(record), NEVER_CAME)
    auctions.open_log(record)
    record.add_event("started", bots=[seat.name for seat in record.seats() if seat.bot])
    for (reason, actor), names in sorted(auctions.gone_from_lobby(record).items()):
        record.add_event("withdrawn", bidders=names, reason=reason, by=actor)
    record.set(status="running", due=record.now)
    outbox.auction_started(record)
