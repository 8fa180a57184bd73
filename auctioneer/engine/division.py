"""Divide a fixed `total`, such as a rent, among bidders who take one lot each.

At the highest prices nobody envies anyone, and the worst-off has nothing left over. Adding the same share
to every payment keeps the first true, and gives the envy-free division whose worst-off is best off (Alkan,
Demange and Gale 1991). Ann values two rooms at 700 and 300, and Bob at 600 and 400. The highest prices are
700 and 400, so of a rent of 1,000 they pay 650 and 350.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from auctioneer.market import Market
from auctioneer.market.result import Outcome, mischarged
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import a_few, quoted
from auctioneer.scenario.errors import MarketError, Place, ScenarioError, at
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import supply_curve


def implied_by_total(scenario: Scenario) -> Scenario:
    """The scenario with all that follows from its `total`. Refuses what cannot go with one."""
    if scenario.total is None:
        return scenario
    with at(Place("total"), ScenarioError):
        _check(scenario, scenario.total)
    goods = [good.model_copy(update={"reserve": None}) for good in scenario.goods]
    bidders = [bidder.model_copy(update={"max_lots": 1}) for bidder in scenario.bidders]
    rules = {"payments": "clearing", "target": "highest", "first_target": None}
    return scenario.model_copy(update={"goods": goods, "bidders": bidders, **rules})


def check_everyone_stays(proceedings: Proceedings) -> None:
    """One who has left stays in effect if it has answered, since it is held to that."""
    if proceedings.scenario.total is None:
        return
    heard = {bidder for bidder in proceedings.left if bidder in proceedings.history[0].answers}
    staying = set(proceedings.bidders) - (proceedings.left.keys() - heard)
    if gone := [bidder for bidder in proceedings.market.may_sell if bidder not in staying]:
        raise _cannot_divide(gone)


def explained(proceedings: Proceedings, failure: MarketError) -> MarketError:
    """The reason for a failure. One who left a division may have asked for no lot that is free."""
    left = list(proceedings.left) if proceedings.scenario.total is not None else []
    return _cannot_divide(left) if left else failure


def _cannot_divide(gone: list[str]) -> MarketError:
    return MarketError(
        f"the total cannot be divided without {a_few(gone)}, since every lot needs a taker; "
        "start again with as many lots as bidders",
        about=gone,
    )


def divided(proceedings: Proceedings, outcome: Outcome) -> Outcome:
    """The outcome with payments that add up to the `total`, if there is one. Odd ticks go by the seed."""
    if (total := proceedings.scenario.total) is None:
        return outcome
    prices, tick = undivided(proceedings.market, outcome).payments, proceedings.market.money_out(1)
    share, odd = divmod((total - sum(prices.values())) // tick, len(prices))
    drawn = sorted(prices, key=lambda bidder: proceedings.draw("odd tick", bidder))
    extra = {bidder: share + (place < odd) for place, bidder in enumerate(drawn)}
    return replace(outcome, payments={bidder: due + extra[bidder] * tick for bidder, due in prices.items()})


def undivided(market: Market, outcome: Outcome) -> Outcome:
    """The outcome as its format concluded it, before any shares of a `total`."""
    if market.rules.total is None:
        return outcome
    payments = {
        bidder: market.lot * sum((outcome.prices[good] * lots for good, lots in bundle.items()), Fraction(0))
        for bidder, bundle in outcome.allocation.items()
    }
    return replace(outcome, payments=payments)


def audit_division(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    return mischarged(outcome, divided(proceedings, outcome).payments, "its part of the total is")


def _check(scenario: Scenario, total: Fraction) -> None:
    market = Market(scenario)
    market.ticks(total / market.lot, "the total")
    if scenario.payment_rule.as_bid or scenario.payment_rule.by_path:
        raise ScenarioError(
            f"it has a payment rule of its own, so leave out the payments {scenario.payments}"
        )
    if any(market.may_sell.values()) or any(good.complement or supply_curve(good) for good in scenario.goods):
        raise ScenarioError(
            "everyone takes one lot, so there can be no sellers, complements or supply curves"
        )
    for good in scenario.goods:
        if good.reserve or good.supply < 1:
            raise ScenarioError(
                f"every good is taken at whatever price is fair, so {quoted(good.name)} needs "
                + ("no reserve; leave it out" if good.reserve else "at least one lot")
            )
    for bidder in scenario.bidders:
        if bidder.budget is not None or bidder.max_lots == 0:
            raise ScenarioError(
                f"{quoted(bidder.name)} must take a lot and pay its part, so it cannot have "
                + ("max_lots of 0" if bidder.budget is None else "a budget")
            )
    lots, people = sum(good.supply for good in scenario.goods), len(scenario.bidders)
    if lots != people:
        advice = (
            "remove the spare rooms, join two into one, or add the people who are missing"
            if lots > people
            else "give a room that people share a lot for each of them, or let them bid as one"
        )
        raise ScenarioError(
            f"everyone takes exactly one lot, such as a room, but there {'is' if lots == 1 else 'are'} "
            f"{lots:,} for {people:,} {'bidder' if people == 1 else 'bidders'}; {advice}"
        )
