"""Accepted bids as the lines of a result, and the figures that can be published."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import groupby

from auctioneer.formats.packages.book import Accepted, Book
from auctioneer.market import Bundle
from auctioneer.market.awards import Award, PackageAward, Statistics


def awards(
    book: Book, accepted: list[Accepted], surpluses: Mapping[str, int]
) -> Iterator[Award | PackageAward]:
    """A winner's surplus comes off its lines in proportion to its bids, so they add up to its payment."""
    market, order = book.market, {bidder: place for place, bidder in enumerate(book.market.may_sell)}
    in_order = sorted(
        (each for each in accepted if each.bidder in order), key=lambda it: (order[it.bidder], it)
    )
    for bidder, own in groupby(in_order, key=lambda each: each.bidder):
        lines = [(each, book.counted(bidder, book.lists[bidder][each.bid].parts[each.part])) for each in own]
        weights = [abs(part.value) * each.times or 1 for each, part in lines]
        surplus, left = surpluses.get(bidder, 0), sum(weights)
        for ((_, place, _, times), part), weight in zip(lines, weights, strict=True):
            share = surplus * weight // left
            surplus, left, paid = surplus - share, left - weight, part.value * times - share
            if book.lists[bidder][place].is_package:
                yield PackageAward(bidder, place, market.bundle_out(part.bundle), market.money_out(paid))
            else:
                ((good, side),) = part.bundle.items()
                price = market.price_out(good, Fraction(paid, side * times))
                yield Award(bidder, place, market.names[good], side * times, price)


def statistics(book: Book, held: Mapping[str, tuple[Bundle, int]]) -> dict[str, Statistics]:
    """Of a bidder's alternatives the largest counts as tendered. A package has no price for one good."""
    market, tendered, bidders = book.market, Counter[int](), Counter[int]()
    sides = [-1 if supply < 0 else 1 for supply in market.supply]
    for bids in book.lists.values():
        most: dict[tuple[int, object], int] = {}
        for place, bid in enumerate(bids):
            for part in bid.parts:
                for good, lots in part.bundle.items():
                    if (lots := sides[good] * lots * part.most) > 0:
                        key = good, bid.groups[:1] or place
                        most[key] = max(most.get(key, 0), lots)
        for (good, _), lots in most.items():
            tendered[good] += lots
        bidders.update({good for good, _ in most})
    taken, winners = Counter[int](), Counter[int]()
    for bundle, _ in held.values():
        facing = {good: abs(lots) for good, lots in bundle.items() if lots * sides[good] > 0}
        taken.update(facing)
        winners.update(facing.keys())
    return {
        name: Statistics(
            tendered=tendered[good],
            accepted=taken[good],
            cover=Fraction(tendered[good], taken[good]) if taken[good] else None,
            bidders=bidders[good],
            winners=winners[good],
        )
        for good, name in enumerate(market.names)
    }
