"""The search on total demand of Paes Leme and Wong (2020, section 4), by cuts at the analytic centre.

Excess supply at any prices is a subgradient of h, so it rules out half of all prices. Floats steer this
search and it only proposes prices: the descent confirms them, or mends them, in whole numbers.
"""

from fractions import Fraction

import numpy as np

from auctioneer.formats.single_bundle.demand_source import DemandSource
from auctioneer.formats.single_bundle.descent import Pace, descend, unpaced
from auctioneer.formats.single_bundle.probe import Probe, furthest
from auctioneer.market import Prices
from auctioneer.numerics.analytic_centre import Floats, Region, dot
from auctioneer.protocol.proceedings import Conversation
from auctioneer.scenario import limits

_NARROW = 0.15
"""The width, in ticks, at which the centre is rounded. More cuts would cost more rounds than mending does."""

_INSIDE = 0.7
_FINEST = Fraction(1, 1000)
_CUTS_PER_GOOD = 100


def cut_and_confirm(source: DemandSource, pace: Pace = unpaced) -> Conversation[Prices]:
    """The target prices: box them in, cut the box down to a tick, round, and confirm."""
    guess = source.market.start
    yield from source.ask(Probe(guess))
    if (high := (yield from _corner(source, 1, pace))) and (low := (yield from _corner(source, -1, pace))):
        guess = yield from _narrow(source, low, high)
    return (yield from descend(source, guess, pace=pace))


def _corner(source: DemandSource, sign: int, pace: Pace) -> Conversation[Prices | None]:
    """Prices above the target ones (`sign` 1) or below (−1); None if the limit comes first.

    The distance from the start doubles, or grows at a steady `pace`. With nothing over-demanded, the target
    is sure to lie below. Among traders no common price may do that, so the search also ends when three in a
    row leave lots over in total.
    """
    market = source.market
    goods = range(len(market.goods))
    free = [good for good in goods if market.held_at(good, sign) is None]
    corner, reach, enough = [furthest(market, good, sign) for good in goods], pace(0) or 1, 0
    way = "Stepping away" if pace(0) else "Doubling the distance"
    source.aim = f"{way} from the start, to find prices that are too {'high' if sign > 0 else 'low'}."
    while free and enough < 3:
        if reach > 4 * limits.TICKS:
            return None
        for good in free:
            corner[good] = sign * min(sign * market.start[good] + reach, limits.TICKS)
        source.going = tuple(corner)
        excess = source.excess((yield from source.ask(Probe(corner))))
        if all(sign * excess[good] > 0 for good in free):
            break
        reach += pace(reach) or reach
        enough += sign * sum(excess[good] for good in free) > 0
    return tuple(corner)


def _narrow(source: DemandSource, low: Prices, high: Prices) -> Conversation[Prices]:
    """Cut the box until what is left is about a tick wide, and round its centre."""
    market = source.market
    if any(a == b for a, b in zip(low, high, strict=True)):
        return market.start
    region, grid = Region(low, high), Fraction(limits.TICKS)
    # After a withdrawal, the earlier answers of those who stay make most of the cuts.
    places = np.array([probe.prices for probe in source.sightings], float)
    slopes = np.array([source.excess(answers) for answers in source.sightings.values()], float)
    lengths = np.sqrt(dot(slopes, slopes))
    source.aim = "Asking at the centre of the prices still possible; total demand there rules out about half."
    for _ in range(_CUTS_PER_GOOD * (len(low) + 1)):
        if region.widths.max() < _NARROW:
            break
        depths = dot(slopes, region.centre - places) / lengths
        if depths[deepest := depths.argmax()] >= 0:
            region.cut(slopes[deepest], places[deepest])
            continue
        # The roundest prices that are still well inside the region, since people have to read them.
        grid *= 10
        while grid >= _FINEST and region.distance(_rounded(region.centre, grid) * float(grid)) > _INSIDE:
            grid /= 10
        if grid < _FINEST:
            break
        source.going = prices = tuple(int(count) * grid for count in _rounded(region.centre, grid))
        excess = source.excess((yield from source.ask(Probe(prices))))
        region.cut(np.array(excess, float), np.array(prices, float))
    return tuple(min(max(round(float(p)), a), b) for p, a, b in zip(region.centre, low, high, strict=True))


def _rounded(point: Floats, grid: Fraction) -> Floats:
    return np.rint(point / float(grid))
