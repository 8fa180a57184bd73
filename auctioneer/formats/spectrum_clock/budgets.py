"""The bids that the house puts in place of those that left a bidder with more than it can pay for.

What a bidder holds when a round opens it can pay for at the posted prices. So the house can always find
bids that fit: those that add nothing, and cut everything at those prices.
"""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction

from auctioneer.formats.spectrum_clock.bids import Bid
from auctioneer.market import Bundle, Prices
from auctioneer.market.budgets import affordable_part
from auctioneer.market.payments import cost


def cut_down(
    budget: int, posted: Prices, before: Bundle, bids: tuple[Bid, ...], reached: Prices, got: Bundle
) -> tuple[Bid, ...]:
    """`bids` took the bidder from `before` at the `posted` prices to `got` at those `reached`.

    It first does without lots that it added. Otherwise it gives up the dearest lot whose price rose, at the
    last price at which it can pay for all.
    """
    if any(lots > before.get(good, 0) for good, lots in got.items()):
        kept = affordable_part(budget, reached, got, [before])
        most = {
            good: max(kept.get(good, 0), before.get(good, 0)) for good in got if kept.get(good) != got[good]
        }
        return tuple(_at_most(before, bids, [(good, lots, posted[good]) for good, lots in most.items()]))
    steps = max(reached[good] - posted[good] for good in got)

    def price(good: int, point: int) -> int:
        return posted[good] + Fraction(point, steps) * (reached[good] - posted[good]) // 1

    too_far = bisect_left(range(steps), True, key=lambda at: sum(price(g, at) * got[g] for g in got) > budget)
    rising = [good for good in got if reached[good] > posted[good]]
    good = max(rising, key=lambda good: (reached[good], good))
    last = price(good, max(too_far - 1, 0))
    # Of that good it keeps as many lots as the rest of its money pays for, further up too.
    purse = max(budget - cost(reached, got) + got[good] * reached[good], got[good] * last)
    return tuple(_at_most(before, bids, list(_curve(good, got[good], purse, reached[good]))))


def _curve(good: int, lots: int, purse: int, end: int) -> Iterator[tuple[int, int, int]]:
    """Each price short of `end` from which the purse pays for fewer lots."""
    while lots and (last := purse // lots) < end:
        lots = purse // (last + 1)
        yield good, lots, last


def _at_most(before: Bundle, bids: tuple[Bid, ...], limits: list[tuple[int, int, int]]) -> Iterator[Bid]:
    """`bids` under `limits`, each a good, its most lots and the price from which that holds."""
    for good in sorted({bid.good for bid in bids} | {good for good, _, _ in limits}):
        own = {bid.price: bid.lots for bid in bids if bid.good == good}
        most = {price: lots for each, lots, price in limits if each == good}
        if any(lots < before.get(good, 0) for lots in most.values()):
            own = {price: lots for price, lots in own.items() if lots < before[good]}
        held = wished = before.get(good, 0)
        allowed = max([held, *own.values()])
        for price in sorted(own.keys() | most.keys()):
            wished, allowed = own.get(price, wished), most.get(price, allowed)
            if (lots := min(wished, allowed)) != held:
                yield Bid(good, lots, price, lots - held)
                held = lots
