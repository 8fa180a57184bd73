"""The figures of a notice of results, from the book and the lots that each offer won."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from auctioneer.formats.sealed.book import Book
from auctioneer.market import Market
from auctioneer.market.awards import Statistics
from auctioneer.numerics.submodular import Integers

Ladder = Counter[int]
"""The lots accepted at each value, in ticks."""


def ladders(book: Book, won: Integers) -> dict[tuple[int, int], Ladder]:
    """By good and side, what the bids that name a price have won."""
    found: dict[tuple[int, int], Ladder] = {}
    accepted = np.flatnonzero((won != 0) & (book.sign > 0) & ~book.at_market)
    columns = (by[accepted].tolist() for by in (book.good, book.side, book.value, won))
    for good, side, value, lots in zip(*columns, strict=True):
        if (good, side) not in found:
            found[good, side] = Ladder()
        found[good, side][value] += abs(lots)
    return found


def worst(ladder: Ladder, side: int) -> int:
    return min(ladder) if side > 0 else max(ladder)


def average(ladder: Ladder) -> Fraction:
    return Fraction(sum(value * lots for value, lots in ladder.items()), ladder.total())


def statistics(
    market: Market,
    book: Book,
    won: Integers,
    accepted: Mapping[tuple[int, int], Ladder],
    *,
    unit: Fraction,
    turned_away: Mapping[tuple[int, int], int],
    others: Sequence[tuple[Mapping[int, int], bool]],
) -> dict[str, Statistics]:
    """`unit` is the price of a tick of the book. Market bids for the lots `turned_away` are not in it.

    `others` are the bundles that no bids account for, each with whether its bidder has bids in the book.
    """
    goods = len(market.goods)
    sides = [-1 if good.supply < 0 else 1 for good in market.goods]
    facing = (book.side == np.array(sides, dtype=np.int8)[book.good]) & ((book.quantity > 0) | book.at_market)
    cut_offs = [worst(accepted[key], key[1]) if key in accepted else 0 for key in enumerate(sides)]
    at_cut_off = facing & (book.value == np.array(cut_offs)[book.good]) & (book.sign > 0) & ~book.at_market

    def lots(chosen: np.ndarray, amounts: np.ndarray) -> list[int]:
        # The limits on bids and lots keep these sums exact in a float.
        return [*np.bincount(book.good[chosen], amounts[chosen], goods).astype(np.int64).tolist()]

    def people(chosen: np.ndarray) -> list[int]:
        pairs = np.sort(book.good[chosen] + goods * book.owner[chosen])
        distinct = np.concatenate([pairs[:1], pairs[1:][pairs[1:] != pairs[:-1]]])
        return [*np.bincount(distinct % goods, minlength=goods).tolist()]

    winning = facing & (won != 0)
    tendered, bidders = lots(facing, book.cap * book.sign), people(facing)
    taken, winners = [*map(mul, lots(winning, won), sides)], people(winning)
    for bundle, is_listed in others:
        for good in (good for good in bundle if bundle[good] * sides[good] > 0):
            taken[good] += abs(bundle[good])
            winners[good] += 1
            tendered[good] += abs(bundle[good]) * (not is_listed)
            bidders[good] += not is_listed
    at_market, marginal = lots(winning & book.at_market, won), lots(at_cut_off, book.cap)
    figures = {}
    for good, side in enumerate(sides):
        offered, prices = tendered[good] + turned_away.get((good, side), 0), {}
        if ladder := accepted.get((good, side)):
            prices = {
                "cut_off": cut_offs[good] * unit,
                "average": average(ladder) * unit,
                "best": worst(ladder, -side) * unit,
                "allotted_at_cut_off": Fraction(ladder[cut_offs[good]], marginal[good]),
            }
        figures[market.names[good]] = Statistics(
            tendered=offered,
            accepted=taken[good],
            cover=Fraction(offered, taken[good]) if taken[good] else None,
            bidders=bidders[good],
            winners=winners[good],
            noncompetitive=abs(at_market[good]),
            **prices,
        )
    return figures
