"""The corners of a demand set. Whatever is linear in a bundle is greatest at one of them."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from auctioneer.market import Bundle, FinePrices
from auctioneer.market.demand.direction import NOTHING, Point
from auctioneer.market.demand.sets import DemandSet

_EXACT_PLACES = 6
_SAMPLED = 4


def corners(demand: DemandSet) -> list[Bundle]:
    """All of them if the tie is one bid's, or spans at most six coordinates; otherwise a sample."""
    if len(demand.choices) == 1 and not demand.cancels and (choice := demand.choices[0]).is_bid(1):
        return [_topped_up(demand.base, place, choice.lots) for place, _ in choice.caps]
    found = (demand.vertex({place: rank for rank, place in enumerate(order)}) for order in _orders(demand))
    return list({frozenset(bundle.items()): bundle for bundle in found}.values())


def dearest(demand: DemandSet, prices: FinePrices) -> Bundle:
    if demand.only is not None:
        return demand.only
    order = sorted(demand.tied, key=lambda place: 0 if place == NOTHING else -prices[place])
    return demand.vertex({place: rank for rank, place in enumerate(order)})


def _topped_up(base: Point, place: int, lots: int) -> Bundle:
    bundle = base.copy()
    bundle[place] = held = base.get(place, 0) + lots
    if not held:
        del bundle[place]
    bundle.pop(NOTHING, None)
    return bundle


def _orders(demand: DemandSet) -> Iterable[Sequence[int]]:
    tied = demand.tied
    alone = len(demand.choices) == 1 and not demand.cancels
    if alone and demand.choices[0].is_bid(-1):
        return (tied[first:] + tied[:first] for first in range(len(tied)))
    if len(tied) <= _EXACT_PLACES:
        return permutations(tied)
    turned = (tied[first:] + tied[:first] for first in range(0, len(tied), len(tied) // _SAMPLED))
    return (order[::way] for order in turned for way in (1, -1))
