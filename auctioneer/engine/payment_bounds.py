"""The bounds that a payment keeps whatever anyone answered. They need no knowledge of the format."""

from collections.abc import Iterator
from fractions import Fraction

from auctioneer.market.result import Result
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import write_money


def broken_bounds(proceedings: Proceedings, result: Result) -> Iterator[str]:
    goods = {good.name: good for good in proceedings.market.goods}
    for bidder, paid in result.payments.items():
        bundle = result.allocation[bidder]
        pays = f"{quoted(bidder)} pays {write_money(paid)}"
        if result.prices and not proceedings.scenario.payment_rule.truthful:
            continue
        if result.discounts.get(bidder, 0) < 0:
            yield f"{pays}, more than its bundle costs at the final prices"
        least = Fraction(0)
        for name, lots in bundle.items():
            if (price := goods[name].reserve if lots > 0 else goods[name].ceiling) is None:
                break
            least += price * lots * proceedings.market.lot
        else:
            if paid < least:
                yield f"{pays}, less than the {write_money(least)} that reserves and ceilings allow"
