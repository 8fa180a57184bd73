"""Whether prices and an assignment follow from the answers alone.

An equilibrium has the lowest prices if and only if every good is connected (Proposition 1): its price is
its reserve, or a bidder who holds nothing or a connected good would as soon have it.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from auctioneer.formats.serial_vickrey.questions import shown
from auctioneer.formats.serial_vickrey.revealed_curves import Holding, gather
from auctioneer.formats.serial_vickrey.rules import tolerance_of
from auctioneer.formats.serial_vickrey.sale import NO_LOT, Sale
from auctioneer.formats.serial_vickrey.stages import reprice
from auctioneer.market.result import Outcome, misnamed_at_budget
from auctioneer.protocol.format import OnceAllowed
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import is_compulsory


class Gap(NamedTuple):
    """A way in which the answers fall short of proving the outcome."""

    size: Fraction | None
    """In money; None where the answers say nothing."""
    text: str


def conclude(sale: Sale) -> Conversation[Outcome]:
    """The outcome, with the evidence that the audit wants."""
    gaps = yield from _prove(sale)
    if any(_beyond_tolerance(sale, gaps)):
        yield from reprice(sale)
        gaps = yield from _prove(sale)
    while not any(_beyond_tolerance(sale, gaps)) and (loss := next(_losses(sale), None)):
        _spare(sale, *loss)
        gaps = yield from _prove(sale)
    if fault := next(_beyond_tolerance(sale, gaps), None):
        sale.proceedings.note(f"The result cannot be proved: {fault}.")
        raise sale.failure("the answers")
    slack = _slack(gaps)
    sale.proceedings.report.update(sale.report())
    sale.proceedings.note(
        "Every good is connected, so these are the lowest equilibrium prices"
        + (f", to within {shown(slack)} of any answer." if slack else ".")
    )
    won = {bidder: good for bidder in sale.proceedings.bidders if (good := sale.holds[bidder]) is not None}
    return Outcome(
        prices={good: sale.prices[good] for good in sale.reserves},
        allocation={bidder: {good: 1} for bidder, good in won.items()},
        payments={bidder: sale.prices[good] for bidder, good in won.items()},
        evidence={"connections": sale.connections(), "slack": write_money(slack)}
        | ({"overruled": sale.overruled} if sale.overruled else {})
        | ({"held": sale.held} if sale.held else {}),
        stopped=sale.stopped,
        at_budget=sale.at_budget,
    )


def audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    overruled = outcome.evidence.get("overruled", [])
    said = gather(proceedings) if overruled else {}
    for bidder in overruled:
        if not said[bidder].discord():
            yield f"{quoted(bidder)} is held to its opening offers, though its answers agree with each other"
    held = outcome.evidence.get("held", [])
    for bidder in held:
        if bidder not in proceedings.left and bidder not in proceedings.budgets:
            yield f"{quoted(bidder)} is held to its offers, though it has not left and has no budget"
    if outcome.unsettled:
        yield "the result has a payment unsettled, though this format has no settlement"
    sale = Sale(proceedings, overruled, held)
    if set(outcome.stopped) != set(sale.stopped):
        yield "the bidders said to have reached their budget are not those who are held to their offers"
    for bidder in filter(proceedings.is_within_budget, set(held) - proceedings.left.keys()):
        offers = gather(proceedings)[bidder]
        if sale.reserves.keys() - offers.level(sale.opening).keys():
            yield f"{quoted(bidder)} is held to its offers, though it was not asked for them all"
    sale.prices = {good: outcome.prices[good] for good in sale.reserves}
    for bidder in proceedings.bidders:
        bundle = outcome.allocation.get(bidder, {})
        if list(bundle.values()) not in ([], [1]):
            yield f"{quoted(bidder)} has something other than one lot or none"
            return
        sale.holds[bidder] = next(iter(bundle), None)
        if is_compulsory(proceedings.scenario) and not bundle:
            yield f"{quoted(bidder)} has no lot, though everyone must take one"
        if outcome.payments.get(bidder, 0) != sale.holding(bidder)[1]:
            yield f"{quoted(bidder)} does not pay the price of what it gets"
    yield from misnamed_at_budget(outcome, sale.at_budget)
    sale.setters = {each["good"]: each["bidder"] for each in outcome.evidence["connections"]}
    if stranger := next((each for each in sale.setters.values() if each and each not in sale.holds), None):
        yield f"a price is said to be set by {quoted(stranger)}, who is not in the auction"
        return
    # An outcome that calls itself exact is held to that.
    gaps = list(_gaps(sale))
    if outcome.evidence["slack"] == "0":
        yield from (gap.text for gap in gaps)
    else:
        yield from _beyond_tolerance(sale, gaps)
        # The first release let the tolerance cover this too.
        for bidder, most in _losses(sale):
            yield OnceAllowed(f"{quoted(bidder)} pays more than the {shown(most)} that it offered")
        if outcome.evidence["slack"] != write_money(_slack(gaps)):
            yield "the slack in the evidence does not follow from the answers"
    if sorted(outcome.evidence["connections"], key=lambda each: proceedings.market.number(each["good"])) != (
        sale.connections()
    ):
        yield "the connections in the evidence do not match the prices and the allocation"


def _prove(sale: Sale) -> Conversation[list[Gap]]:
    """Ask what the answers leave open, which is nothing if they are exact, and return the gaps left."""
    while wanted := {bidder: asked for bidder in sale.bidders if (asked := _unproven(sale, bidder))}:
        yield from sale.ask(wanted, stage=3)
    return list(_gaps(sale))


def _losses(sale: Sale) -> Iterator[tuple[str, Fraction]]:
    """Each winner whose answers agree and who would pay more than it offered, with that offer."""
    for bidder in () if is_compulsory(sale.proceedings.scenario) else sale.bidders:
        said, (good, payment) = sale.said[bidder], sale.holding(bidder)
        if (most := said.level(NO_LOT).get(good, payment)) < payment and not said.discord():
            yield bidder, most


def _spare(sale: Sale, bidder: str, most: Fraction) -> None:
    """No tolerance that others need may cost a bidder its own money."""
    good = sale.holds[bidder]
    assert good is not None
    sale.proceedings.note(
        f"{quoted(bidder)} offered only {shown(most)} for {quoted(good)}, and pays no more."
    )
    sale.prices[good] = max(most, sale.reserves[good])
    if most <= sale.reserves[good]:
        sale.setters[good] = None
    if most < sale.reserves[good]:
        sale.holds[bidder] = None


def _slack(gaps: list[Gap]) -> Fraction:
    return max((gap.size for gap in gaps if gap.size), default=Fraction(0))


def _beyond_tolerance(sale: Sale, gaps: list[Gap]) -> Iterator[str]:
    tolerance = tolerance_of(sale.proceedings.market)
    if _slack(gaps) > tolerance:
        tolerance = sale.tolerance()
    return (gap.text for gap in gaps if gap.size is None or gap.size > tolerance)


def _gaps(sale: Sale) -> Iterator[Gap]:
    for bidder in sale.proceedings.bidders:
        yield from _envy(sale, bidder)
    for good in sale.prices:
        if gap := _disconnection(sale, good):
            yield gap


def _envy(sale: Sale, bidder: str) -> Iterator[Gap]:
    held, payment = holding = sale.holding(bidder)
    has = "nothing" if held is None else f"{quoted(held)} at {shown(payment)}"
    ceilings = sale.said[bidder].ceilings(holding)
    for good, price in sale.prices.items():
        if good not in ceilings:
            yield Gap(None, f"no answer shows that {quoted(bidder)} likes {has} as well as {quoted(good)}")
        elif ceilings[good] > price:
            yield Gap(
                ceilings[good] - price,
                f"{quoted(bidder)} has {has}, but by its answers may prefer {quoted(good)} at up to "
                f"{shown(ceilings[good])}, and that costs {shown(price)}",
            )
    if held is not None and not is_compulsory(sale.proceedings.scenario) and None not in ceilings:
        most = sale.said[bidder].level(NO_LOT).get(held)
        yield Gap(
            None if most is None else payment - most,
            f"the answers of {quoted(bidder)} do not show that {has} is as good as staying out",
        )


def _disconnection(sale: Sale, good: str) -> Gap | None:
    price, setter = sale.prices[good], sale.setters.get(good)
    heading = f"{quoted(good)} is not connected, so {shown(price)} may not be its lowest price"
    if setter is None:
        return None if price == sale.reserves[good] else Gap(None, f"{heading}: nobody sets it")
    seen, link = set(), sale.holds[setter]
    while link is not None and link not in seen and (next_setter := sale.setters.get(link)) is not None:
        seen.add(link)
        link = sale.holds[next_setter]
    if link in seen:
        return Gap(None, f"{heading}: those who set it only hold each other's prices up")
    offer = sale.offer(setter, good)
    if offer is None:
        return Gap(None, f"{heading}: {quoted(setter)} named no price for it")
    return Gap(price - offer, f"{heading}: {quoted(setter)} named {shown(offer)}") if offer < price else None


def _unproven(sale: Sale, bidder: str) -> tuple[Holding, list[str]] | None:
    """A question for `bidder`, if its answers so far neither prove nor disprove its part of the outcome."""
    said, holding = sale.said[bidder], sale.holding(bidder)
    known, ceilings = said.level(holding), said.ceilings(holding)
    goods = [
        good
        for good, price in sale.prices.items()
        if good not in known
        and (good not in ceilings or ceilings[good] > price or sale.setters[good] == bidder)
    ]
    if goods:
        return holding, goods
    held = holding[0]
    if (
        held is None
        or is_compulsory(sale.proceedings.scenario)
        or None in ceilings
        or held in said.level(NO_LOT)
    ):
        return None
    return NO_LOT, [held]
