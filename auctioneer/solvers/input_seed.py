"""A seed that follows from the market, so that a solve can be repeated and yet favours nobody in a tie."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from hashlib import sha256
from itertools import pairwise, starmap

from auctioneer.scenario.amounts import Column
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import (
    BidsSpec,
    CurvesSpec,
    IncomeSpec,
    MarginalSpec,
    SynergySpec,
    TableSpec,
    UnitDemandSpec,
    ValuationSpec,
)
from auctioneer.scenario.written_bids import PackageSpec


def input_seed(scenario: Scenario) -> int:
    """From the goods and their supplies, the bidders' names, and the sum of all that is bid.

    So it does not depend on the order of anything, on how amounts are spelt, or on the rules. It is
    small enough for JavaScript to read.
    """
    goods = sorted((good.name, good.supply) for good in scenario.all_goods)
    total = _sum_of_valuations(scenario)
    market = goods, sorted(bidder.name for bidder in scenario.bidders), total.as_integer_ratio()
    return int.from_bytes(sha256(ascii(market).encode()).digest()[:6])


def _sum_of_valuations(scenario: Scenario) -> Fraction:
    # By denominator, since adding fractions one by one is ten times as slow.
    numerators = Counter[int]()
    for bidder in scenario.bidders:
        for numerator, denominator in _terms(bidder.valuation):
            numerators[denominator] += numerator
    return sum((Fraction(numerator, parts) for parts, numerator in numerators.items()), Fraction(0))


def _terms(spec: ValuationSpec | None) -> Iterator[tuple[int, int]]:
    """Ratios that add up to each amount times the lots that it is for."""
    match spec:
        case BidsSpec():
            yield from _weighted(spec.bids.values, spec.bids.quantities, spec.bids.starts)
            packages = (bid for bid in spec.bids.conditional.values() if isinstance(bid, PackageSpec))
            yield from (package.value.as_integer_ratio() for package in packages)
        case UnitDemandSpec():
            yield from _weighted(spec.values.column, [1], [0, len(spec.values)])
        case IncomeSpec():
            yield from (value.as_integer_ratio() for value in spec.quality.values())
        case SynergySpec():
            yield from (value.as_integer_ratio() for value in spec.values.values())
        case MarginalSpec():
            yield from (value.as_integer_ratio() for listed in spec.values.values() for value in listed)
        case TableSpec():
            yield from (entry.value.as_integer_ratio() for entry in spec.entries)
        case CurvesSpec():
            yield from (price.as_integer_ratio() for curve in spec.curves for price in curve.prices.values())


def _weighted(values: Column, quantities: list[int], starts: list[int]) -> Iterator[tuple[int, int]]:
    numerators, denominators = values
    for lots, part in zip(quantities, starmap(slice, pairwise(starts)), strict=True):
        if denominators:
            yield from zip([lots * each for each in numerators[part]], denominators[part], strict=True)
        else:
            yield lots * sum(numerators[part]), 1
