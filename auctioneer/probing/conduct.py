"""What both single-bundle formats do around their search for prices: allocate, settle and charge."""

from collections.abc import Callable

from auctioneer.documents import Json
from auctioneer.errors import MarketError
from auctioneer.hall import Conversation, Hall
from auctioneer.market import Prices
from auctioneer.probing.allocation import allocate
from auctioneer.probing.errands import run
from auctioneer.probing.inquiry import Inquiry
from auctioneer.probing.probe import Probe
from auctioneer.probing.proof import UnprovenError, prove
from auctioneer.probing.settlement import check_supply, settle
from auctioneer.probing.wording import UNFIT
from auctioneer.probing.worth import Worth
from auctioneer.result import Outcome


def conduct(search: Callable[[Inquiry], Conversation[Prices]], hall: Hall) -> Conversation[Outcome]:
    market, inquiry = hall.market, Inquiry(hall)
    check_supply(hall)
    inquiry.going = final = yield from search(inquiry)
    allocation = yield from allocate(inquiry, final)
    evidence = yield from _settle(inquiry, final, [bidder for bidder, bundle in allocation.items() if bundle])
    try:
        # The audit's own proof, so that no auction ends with a result that its log would not bear out.
        payments = prove(inquiry, final, allocation, evidence)
    except UnprovenError as gap:
        raise MarketError(f"{UNFIT}: {gap}") from None
    return Outcome.from_ticks(market, final, allocation, payments, inquiry.moves, evidence)


def _settle(inquiry: Inquiry, final: Prices, winners: list[str]) -> Conversation[Json]:
    """Ask what else the payments depend on, and return the evidence for them."""
    hall, without = inquiry.hall, {}
    worths = {bidder: Worth(bidder, testimony, final) for bidder, testimony in inquiry.testimony.items()}
    if hall.scenario.payments == "vickrey":
        inquiry.aim = (
            "The lots are allocated. Settlement finds what the others would pay without each winner."
        )
        found = yield from run(inquiry, (settle(hall, worths, final, winner) for winner in winners))
        without = {winner: list(prices) for winner, prices in zip(winners, found, strict=True)}
    elif hall.scenario.payments != "clearing":
        inquiry.aim = (
            "The lots are allocated. Settlement finds what each bidder gained or lost since the start."
        )
        start = Probe(hall.market.start)
        yield from run(inquiry, (worth.appraise(start) for worth in worths.values()))
    ties = {bidder: [list(prices) for prices in worth.ties] for bidder, worth in worths.items() if worth.ties}
    return {"ties": ties, "without": without}
