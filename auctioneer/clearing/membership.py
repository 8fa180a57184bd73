"""Whether a bundle, or a whole set, lies inside a demand set."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from auctioneer.clearing.network import Clearing
from auctioneer.demand.direction import NOTHING
from auctioneer.demand.sets import DemandSet
from auctioneer.market import Bundle

_EXACT_PLACES = 10


def contains(demand: DemandSet, bundle: Mapping[int, int]) -> bool:
    clearing = Clearing({good: bundle.get(good, 0) for good in sorted({*bundle, *demand.ranges} - {NOTHING})})
    clearing.update("bidder", demand)
    return clearing.clears()


def left_out(inner: DemandSet, outer: DemandSet) -> Bundle | None:
    """A bundle of `inner` that is not in `outer`, or None.

    This is exact while the two sets tie at most 10 coordinates, or `inner` is one bundle. Past that the
    question is hard, and the corners that favour or shun each single coordinate stand for the rest.
    """
    places = sorted({*inner.tied, *outer.tied})
    for rank in _corners(inner.tied):
        if not contains(outer, bundle := inner.vertex(rank)):
            return bundle
        if len(places) <= _EXACT_PLACES:
            break
    if inner.tied and len(places) <= _EXACT_PLACES:
        for size in range(1, len(places)):
            for raised in map(frozenset, combinations(places, size)):
                if inner.least(raised) < outer.least(raised):
                    return inner.vertex(
                        {place: n + len(places) * (place in raised) for n, place in enumerate(places)}
                    )
    return None


def _corners(places: list[int]) -> Iterator[dict[int, int]]:
    for first in range(max(1, len(places))):
        order = places[first:] + places[:first]
        yield {place: rank for rank, place in enumerate(order)}
