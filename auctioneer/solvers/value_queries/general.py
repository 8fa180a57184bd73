"""Exact prices for any valuations, from total demand. Paes Leme and Wong (2020), section 3.

The potential f(p) = p · supply + Σ U_i(p) is convex, and supply less total demand is a subgradient of it
(Lemma 3). The search sees nothing else: it tilts f so that one vertex is least (Lemma 8), closes in on
that vertex with cutting planes, and rounds by continued fractions (Theorem 7). The valuations then judge
the result. The least f is the value of the linear programme of Bikhchandani and Mamer (1997), and an
equilibrium exists just when whole bundles reach that value (Lemma 2).

Without substitutes there may be no prices that are lowest for every good at once, so the targets mean the
lowest and the highest sum. The cuts are those of the ellipsoid method, and not the paper's faster ones,
because it is easily run with as many digits as the rounding needs.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from math import log10

import numpy as np

from auctioneer.market import FinePrices, Market, Prices
from auctioneer.market.conclusion import check_goods, conclude, no_bound, no_prices
from auctioneer.market.result import Effort, Outcome
from auctioneer.numerics.farkas import Column, decompose, dot
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from auctioneer.solvers.value_queries.agents import Meter, build_agents, build_valuations, by_bidder
from auctioneer.solvers.value_queries.menus import Menus

GOODS = 8

_SPARE_ATTEMPTS = 8


def solve(scenario: Scenario) -> Outcome:
    """The scenario's equilibrium, or a MarketError that says how far it is from having one."""
    market, meter = Market(scenario), Meter()
    check_goods(market, "general", GOODS, "steepest-descent for substitutes, or the format sealed-packages")
    valuations = build_valuations(market, scenario, substitutes=False)
    menus = Menus(market, build_agents(market, valuations, scenario.seed, meter))
    if (held := menus.allocate()) is None:
        raise no_prices(market, range(len(market.goods)))
    (prices, cuts), welfare = _least_potential(market, menus), sum(value for _, value in held)
    effort = Effort(method="general", iterations=cuts, queries=meter.queries)
    potential = dot(prices, market.supply) + sum(utility for utility, _ in menus.best(prices))
    if potential > welfare:
        split, whole, gap = (
            write_money(market.money_out(n)) for n in (potential, welfare, potential - welfare)
        )
        raise MarketError(
            f"no equilibrium exists: the best allocation is worth {whole}, but the Bikhchandani–Mamer linear "
            f"programme, in which bidders may take shares of bundles, reaches {split}. The gap is {gap} "
            "(the format sealed-packages finds winners and payments, and needs no prices)"
        )

    def welfare_without(bidder: str) -> int | None:
        others = menus.allocate(without=bidder)
        return None if others is None else sum(value for _, value in others)

    def utility(bidder: str, start: Prices) -> int:
        return valuations[bidder].utility(start)

    bundles = by_bidder(market, menus.agents, held)
    return replace(conclude(market, prices, bundles, welfare, welfare_without, utility), effort=effort)


def _least_potential(market: Market, menus: Menus) -> tuple[list[Fraction], int]:
    """The prices of least f that meet the target, and the number of cuts that found them.

    The paper's tilt is small enough for any market, and so needs many digits. A far larger one nearly
    always leads to the same place, so that is tried first and the small one only judges the result.
    """
    goods, rng = len(market.goods), random.Random(0)
    determinant = (2 * goods * max(1, menus.largest_lots)) ** goods  # Lemma 5
    sign = 1 if market.rules.target == "lowest" else -1
    safe = Fraction(1, 4 * goods * determinant)  # Lemma 6

    def tilted(size: Fraction, uneven: Fraction) -> list[Fraction]:
        # Among prices of one sum, random weights single out a vertex (Lemma 7).
        weights = sorted(rng.sample(range(64 * goods), goods), reverse=True)
        return [
            n + sign * size * (1 + uneven * w / (64 * goods))
            for n, w in zip(market.supply, weights, strict=True)
        ]

    cuts = 0

    def cut_at(prices: FinePrices) -> list[int]:
        nonlocal cuts
        cuts += 1
        return menus.total_demand(prices)

    if free := _unbounded(menus, tilted(safe, safe)):
        raise no_bound(market, free)
    size, spare = Fraction(1, 8 * goods), _SPARE_ATTEMPTS
    while spare:
        aim = tilted(size, size)
        if not _unbounded(menus, aim):
            radius = 2 * goods * determinant * (menus.largest_value + 1)
            candidates = _rounded_centres(cut_at, aim, radius, determinant)
            prices = next((each for each in candidates if _demanded_on_average(menus, each, aim)), None)
            if prices and _demanded_on_average(menus, prices, tilted(safe, Fraction(0))):
                return prices, cuts
        size, spare = max(size**2, safe), spare - (size <= safe)
    raise MarketError(
        "the method general could not single out exact prices in this market; try the other target"
    )


def _rounded_centres(
    total_demand: Callable[[FinePrices], list[int]], aim: Sequence[Fraction], radius: int, determinant: int
) -> Iterator[list[Fraction]]:
    """Ever better guesses, by the ellipsoid method, at the prices where total demand can average `aim`.

    The ellipsoid is centre + axes · u for all |u| ≤ 1, and always holds those prices.
    """
    goods, finest = len(aim), max(lots.denominator for lots in aim) * determinant**2
    # Used in blocks that never yield, since the caller would otherwise inherit it.
    context = Context(prec=30 + 2 * round(log10(radius * finest)))
    with localcontext(context):
        supply = np.array([Decimal(lots.numerator) / lots.denominator for lots in aim])
        centre, axes = np.full(goods, Decimal(0)), np.diag([Decimal(radius * goods)] * goods)
        along, across = Decimal(goods) / (goods + 1), goods / Decimal(max(1, goods**2 - 1)).sqrt()
    guess = None
    # Every 2(n + 1) cuts shrink the volume by a factor of e at least.
    for _ in range(3 * goods * round(log10(4 * goods * radius * finest))):
        with localcontext(context):
            for _ in range(2 * (goods + 1)):
                normal = (supply - total_demand([Fraction(price) for price in centre])) @ axes
                normal /= (normal @ normal).sqrt()
                step = axes @ normal
                centre = centre - step / (goods + 1)
                axes = across * axes + np.outer((along - across) * step, normal)
            width = max(row @ row for row in axes).sqrt()
            # Two fractions with denominators up to d lie 1/d² apart, so only one of them is this near.
            denominator = min(int(1 / (2 * width).sqrt()), determinant)
        if denominator:
            last, guess = guess, [Fraction(price).limit_denominator(denominator) for price in centre]
            if guess != last:
                yield guess


def _demanded_on_average(menus: Menus, prices: FinePrices, aim: Sequence[Fraction]) -> bool:
    """Whether `aim` is a mixture of total demands at `prices`, which then minimise f for that supply."""
    best = [rows for _, rows in menus.best(prices)]

    def heaviest(weights: Sequence[Fraction]) -> Column:
        return *menus.added([max(rows, key=lambda row: dot(weights[:-1], row)) for rows in best]), 1

    return decompose([*aim, 1], heaviest).separator is None


def _unbounded(menus: Menus, aim: Sequence[Fraction]) -> list[int]:
    """The goods along whose prices f for the supply `aim` falls for ever; none if bundles can average it."""

    def heaviest(weights: Sequence[Fraction]) -> Column:
        best = menus.best([-weight for weight in weights[:-1]], valued=False)
        return *menus.added([rows[0] for _, rows in best]), 1

    separator = decompose([*aim, 1], heaviest).separator or []
    return [good for good, weight in enumerate(separator[:-1]) if weight]
