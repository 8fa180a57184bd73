"""What both single-bundle formats do around their search for prices: allocate, settle and charge.

No one bidder can fail the auction. Whenever one leaves or must be set aside, the search begins again from
all that is known. Once the market has cleared, only settlement does.
"""

from collections.abc import Callable
from dataclasses import replace

from auctioneer.formats.single_bundle.allocation import allocate
from auctioneer.formats.single_bundle.descent import RunawayError, descend
from auctioneer.formats.single_bundle.fitness import fits_no_values
from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.parallel_searches import run
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.proof import UnprovenError, prove_clearing, prove_payments
from auctioneer.formats.single_bundle.revealed_demand import UnfitError
from auctioneer.formats.single_bundle.set_aside import driving, hold_leavers, set_aside, stop_overspending
from auctioneer.formats.single_bundle.settlement import Trail, check_supply, settle
from auctioneer.formats.single_bundle.stand_ins import StandIns
from auctioneer.formats.single_bundle.valued_market import ValuedMarket
from auctioneer.formats.single_bundle.wording import UNFIT
from auctioneer.market import Bundle, Prices
from auctioneer.market.result import Outcome
from auctioneer.protocol.foreseen_failures import check_settlement
from auctioneer.protocol.proceedings import Conversation, DepartureError, Proceedings
from auctioneer.protocol.settlement_rounds import last_settlement_round
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import MarketError

PriceSearch = Callable[[Inquiry], Conversation[Prices]]


def conduct(search: PriceSearch, proceedings: Proceedings) -> Conversation[Outcome]:
    if not proceedings.history:
        check_supply(proceedings)
        check_settlement(proceedings)
    inquiry, final, allocation = yield from _clear(search, proceedings)
    market, stand_ins, moves = proceedings.market, inquiry.stand_ins, inquiry.moves
    first, last = len(proceedings.history) + 1, last_settlement_round(proceedings, allocation)
    while True:
        try:
            evidence = yield from _settle(inquiry, final, allocation, last)
            # The audit's own proof, so that no auction ends with a result that its log would not bear out.
            payments, unsettled = prove_payments(inquiry, final, allocation, evidence)
            if not (unsettled and _mute_unfit(inquiry, first)):
                break
        except DepartureError:
            pass
        except UnfitError as unfit:
            assert unfit.bidder is not None
            _mute(proceedings, stand_ins, unfit.bidder, first)
        except UnprovenError as gap:
            if not _mute_unfit(inquiry, first):
                stand_ins.muted.setdefault(gap.bidder, first)
        inquiry = _without_the_silent(proceedings, stand_ins, first)
        inquiry.going, inquiry.moves = final, moves
    evidence |= stand_ins.to_json(market)
    outcome = Outcome.from_ticks(market, final, allocation, payments, moves, evidence)
    stopped = stand_ins.stopped(proceedings)
    return replace(outcome, stopped=stopped, unsettled=unsettled, at_budget=stand_ins.at_budget(proceedings))


def _clear(
    search: PriceSearch, proceedings: Proceedings
) -> Conversation[tuple[Inquiry, Prices, dict[str, Bundle]]]:
    stand_ins, before = StandIns.at_first(proceedings), None
    while proceedings.bidders:
        hold_leavers(proceedings, stand_ins)
        inquiry = None
        try:
            inquiry = before = Inquiry(proceedings, stand_ins, before)
            check_supply(proceedings)
            inquiry.going = final = yield from _prices(search, inquiry)
            allocation = yield from allocate(inquiry, final)
            if not stop_overspending(inquiry, final, allocation):
                prove_clearing(inquiry, final, allocation)
                return inquiry, final, allocation
        except DepartureError:
            pass
        except MarketError as failure:
            if not set_aside(proceedings, stand_ins, inquiry, failure):
                raise (
                    MarketError(f"{UNFIT}: {failure}") if isinstance(failure, UnprovenError) else failure
                ) from None
    raise MarketError("every bidder has withdrawn", about=())


def _prices(search: PriceSearch, inquiry: Inquiry) -> Conversation[Prices]:
    try:
        return (yield from search(inquiry))
    except RunawayError as runaway:
        if not inquiry.proceedings.scenario.binding or driving(inquiry, runaway):
            raise
        # The target has no bound, so any prices will do that clear the market from here.
        inquiry.tilt = 0
        return (yield from descend(inquiry, runaway.prices))


def _settle(
    inquiry: Inquiry, final: Prices, allocation: dict[str, Bundle], last_round: int
) -> Conversation[Json]:
    """Ask what else the payments depend on, and return the evidence for them."""
    proceedings, valued = inquiry.proceedings, ValuedMarket(inquiry, final, allocation)
    trails: dict[str, Trail] = {}
    if proceedings.scenario.payment_rule.truthful:
        inquiry.aim = (
            "The lots are allocated. Settlement finds what the others would pay without each winner."
        )
        trails = {bidder: Trail() for bidder, bundle in allocation.items() if bundle}
        yield from run(inquiry, settle(proceedings, valued, trails), last_round)
    elif proceedings.scenario.payment_rule.by_path:
        inquiry.aim = (
            "The lots are allocated. Settlement finds what each bidder gained or lost since the start."
        )
        start = Probe(proceedings.market.start)
        yield from run(inquiry, (own.appraise(start) for own in valued.bidders.values()), last_round)
    cut_short = inquiry.stand_ins.muted or len(proceedings.history) >= last_round

    def lowest(winner: str) -> Prices:
        tried = trails[winner].tried
        candidates = [*reversed(tried if cut_short else tried[-1:]), final]
        return max(candidates, key=lambda at: valued.saving(at, winner))

    ties = {bidder: list(map(list, own.ties)) for bidder, own in valued.bidders.items() if own.ties}
    return {"ties": ties, "without": {winner: list(lowest(winner)) for winner in trails}}


def _mute(proceedings: Proceedings, stand_ins: StandIns, bidder: str, first: int) -> None:
    stand_ins.muted[bidder] = first
    proceedings.flag(
        bidder,
        "Its answers in settlement contradict each other or its bids. It is asked no more, and counts at the "
        "bids that it made before the clearing.",
    )


def _mute_unfit(inquiry: Inquiry, first: int) -> bool:
    muted = inquiry.stand_ins.muted
    unfit = [
        bidder for bidder, own in inquiry.revealed.items() if bidder not in muted and fits_no_values(own)
    ]
    for bidder in unfit:
        _mute(inquiry.proceedings, inquiry.stand_ins, bidder, first)
    return bool(unfit)


def _without_the_silent(proceedings: Proceedings, stand_ins: StandIns, first: int) -> Inquiry:
    for bidder in proceedings.bidders:
        if bidder in proceedings.left and bidder not in stand_ins.holds:
            stand_ins.muted.setdefault(bidder, first)
    while True:
        try:
            return Inquiry(proceedings, stand_ins)
        except UnfitError as unfit:
            assert unfit.bidder is not None and unfit.bidder not in stand_ins.muted
            _mute(proceedings, stand_ins, unfit.bidder, first)
