"""The lowest equilibrium by trying every assignment. It shares no code with the engine."""

from fractions import Fraction
from functools import cache, partial
from itertools import permutations


def indifference_price(valuation, held, payment, good):
    """Section 3.2.1 of Zhou and Serizawa, with None for nothing."""
    rows = [{None: curve["nothing"], **curve["prices"]} for curve in valuation["curves"]]
    rows.sort(key=lambda row: row[None])
    if payment <= rows[0][held]:
        return rows[0][good] - (rows[0][held] - payment)
    for low, high in zip(rows, rows[1:], strict=False):  # noqa: RUF007
        if payment <= high[held]:
            return low[good] + Fraction(high[good] - low[good], high[held] - low[held]) * (
                payment - low[held]
            )
    return rows[-1][good] + (payment - rows[-1][held])


def lowest_prices(document):
    """Run IPOIP on every assignment, and take the least of the equilibria found (Theorems 1 and 2)."""
    offers = [cache(partial(indifference_price, bidder["valuation"])) for bidder in document["bidders"]]
    reserves = {good["name"]: Fraction(good.get("reserve", 0)) for good in document["goods"]}
    lots = [good["name"] for good in document["goods"] for _ in range(good.get("supply", 1))]
    if not document.get("compulsory"):
        lots += [None] * len(offers)
    found = []
    for assignment in set(permutations(lots, len(offers))):
        prices = {None: 0, **reserves}
        unsold = {good for good in prices if good is None or assignment.count(good) < lots.count(good)}
        if document.get("compulsory"):
            del prices[None]
            unsold.remove(None)
        for _ in range(len(reserves) + 1):
            raised = {
                good: max(
                    price,
                    *(
                        offer(held, prices[held], good)
                        for offer, held in zip(offers, assignment, strict=True)
                    ),
                )
                for good, price in prices.items()
            }
            if raised == prices:
                found.append(prices)
            if raised == prices or any(raised[good] != prices[good] for good in unsold):
                break
            prices = raised
    return {good: min(prices[good] for prices in found) for good in reserves}


def envy(document, result):
    """The most that any bidder would truly pay above its price for another good, or for staying out."""
    prices = dict(result.prices) if document.get("compulsory") else {None: 0, **result.prices}
    return max(
        indifference_price(bidder["valuation"], held, result.payments[bidder["name"]], good) - price
        for bidder in document["bidders"]
        for held in list(result.allocation[bidder["name"]]) or [None]
        for good, price in prices.items()
    )
