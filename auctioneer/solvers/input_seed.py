"""A seed that follows from the market, so that a solve can be repeated and yet favours nobody in a tie."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from hashlib import sha256
from operator import mul

import numpy as np

from auctioneer.formats.sealed.solver.plain_bids import PlainBids
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import (
    BidsSpec,
    CurvesSpec,
    IncomeSpec,
    MarginalSpec,
    TableSpec,
    UnitDemandSpec,
    ValuationSpec,
)


def input_seed(scenario: Scenario, bids: PlainBids | None) -> int:
    """From the goods and their supplies, the bidders' names, and the sum of all that is bid.

    So it does not depend on the order of anything, on how amounts are spelt, or on the rules. `bids` are
    those that were taken out of the scenario. It is small enough for JavaScript to read.
    """
    goods = sorted((good.name, good.supply) for good in scenario.all_goods)
    total = _sum_of_columns(bids) * scenario.tick if bids else _sum_of_valuations(scenario)
    market = goods, sorted(bidder.name for bidder in scenario.bidders), total.as_integer_ratio()
    return int.from_bytes(sha256(ascii(market).encode()).digest()[:6])


def _sum_of_columns(bids: PlainBids) -> int:
    of_bids = np.add.reduceat(bids.value, bids.size.cumsum() - bids.size)
    # Ticks times lots can pass 64 bits.
    return int(sum(map(mul, of_bids.tolist(), bids.lots.tolist())))


def _sum_of_valuations(scenario: Scenario) -> Fraction:
    # By denominator, since adding fractions one by one is ten times as slow.
    numerators = Counter[int]()
    for bidder in scenario.bidders:
        for amount, lots in _amounts(bidder.valuation):
            numerators[amount.denominator] += amount.numerator * lots
    return sum((Fraction(numerator, parts) for parts, numerator in numerators.items()), Fraction(0))


def _amounts(spec: ValuationSpec | None) -> Iterator[tuple[Fraction, int]]:
    """Each amount, with the lots that it is for."""
    match spec:
        case BidsSpec():
            yield from ((value, bid.quantity) for bid in spec.bids for value in bid.values.values())
        case UnitDemandSpec(values=values) | IncomeSpec(quality=values):
            yield from ((value, 1) for value in values.values())
        case MarginalSpec():
            yield from ((value, 1) for listed in spec.values.values() for value in listed)
        case TableSpec():
            yield from ((entry.value, 1) for entry in spec.entries)
        case CurvesSpec():
            yield from ((price, 1) for curve in spec.curves for price in curve.prices.values())
