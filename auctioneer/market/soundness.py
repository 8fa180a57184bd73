"""What any finished result must meet: it can be carried out, and any prices that it has clear the market."""

from collections.abc import Iterator

from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.market.rules import broken_rules
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import supply_curve


def unsound(market: Market, result: Result) -> Iterator[str]:
    if market.traits.priced and market.rules.clears:
        yield from disequilibria(market, result)
    yield from infeasibilities(market, result)


def infeasibilities(market: Market, result: Result) -> Iterator[str]:
    """Each way in which who gets what, and who pays what, passes the supply or a bidder's limits."""
    for name, lots in result.unsold.items():
        if lots < 0:
            yield f"more of {quoted(name)} is given out than there is"
    for bidder, bundle in result.allocation.items():
        try:
            market.check_bundle(bidder, bundle)
        except WalrasError as refusal:
            yield f"{quoted(bidder)} gets a bundle that it may not have: {refusal}"
        paid, budget = result.payments.get(bidder, 0), market.limits[bidder].budget
        if budget is not None and paid > budget:
            yield f"{quoted(bidder)} pays {write_money(paid)}, more than its budget of {write_money(budget)}"
    yield from (f"{rule} is broken" for rule in broken_rules(market, result.allocation))


def disequilibria(market: Market, result: Result) -> Iterator[str]:
    """Each way in which the prices fail to clear the market."""
    for good in market.goods:
        price, unsold = result.prices[good.name], result.unsold.get(good.name, 0)
        fewest = sum(step.quantity for step in supply_curve(good) if step.price > price)
        most = sum(step.quantity for step in supply_curve(good) if step.price >= price)
        if good.reserve is not None and price < good.reserve:
            yield f"the price of {quoted(good.name)} is below its reserve"
        elif good.ceiling is not None and price > good.ceiling:
            yield f"the price of {quoted(good.name)} is above its ceiling"
        elif good.name in result.unmet and price != good.ceiling:
            yield f"more of {quoted(good.name)} is wanted at {write_money(price)}, which is not its ceiling"
        elif unsold < fewest:
            yield f"more of {quoted(good.name)} is sold than the house offers at {write_money(price)}"
        elif unsold > most and price != good.reserve and market.traits.exact:
            yield f"{unsold} of {quoted(good.name)} is left over at {write_money(price)}, not its reserve"
