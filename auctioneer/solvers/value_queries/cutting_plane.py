"""Prices from value queries, by cutting planes. Paes Leme and Wong (2020), section 5.

The regularised potential f̃(p) is f(p + γ), where γ shifts all prices until as many lots are demanded as
are supplied. AllGreedy gives its subgradient for about as many queries as there are lots times goods,
however many bidders there are, and a minimum of f̃, shifted by its γ, is an equilibrium (Corollary 2).

Since f̃ ignores a common shift, the first price is held at 0. A tilt of 1/(2n) on the others leaves one
minimum, in whole ticks (Lemma 11), which rounding the analytic centre finds. The exchange graph confirms
those prices in integers, allocates at them as section 6 suggests, and moves them to the target.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from auctioneer.market import Market
from auctioneer.market.conclusion import check_goods
from auctioneer.market.result import Effort, Outcome
from auctioneer.market.valuations.limited import LimitedBids, Written
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.analytic_centre import Region
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import supply_curve
from auctioneer.solvers.value_queries.agents import Agent, Meter, build_agents, build_valuations
from auctioneer.solvers.value_queries.all_greedy import AllGreedy
from auctioneer.solvers.value_queries.exchange_graph import ExchangeGraph

GOODS = 100

_SCALE = 2**20
"""Centres are asked about in this many parts of a tick."""


class _QuickRegion(Region):
    """No log replays these centres, so they may go through BLAS, whose last bits differ between machines."""

    def _factor(self) -> None:
        faces = self._normals.T / self._slacks
        # Seen along the last axes the region is nearly round, so Cholesky's method loses few digits.
        axes = getattr(self, "_axes", np.eye(len(faces)))
        shares = axes @ faces
        try:
            rounding = np.linalg.inv(np.linalg.cholesky(shares @ shares.T))
        except np.linalg.LinAlgError:
            return super()._factor()
        self._shares, self._axes = rounding @ shares, rounding @ axes
        return None


class _Guess(NamedTuple):
    prices: list[int]
    cuts: int


def solve(scenario: Scenario) -> Outcome:
    market, meter = Market(scenario), Meter()
    check_goods(market, "cutting-plane", GOODS, "exchange-graph or dc")
    valuations = build_valuations(market, scenario)
    agents = build_agents(market, valuations, scenario.seed, meter)
    for guess in _guesses(market, agents, _radius(market, valuations.values())):
        graph = ExchangeGraph(market, agents, guess.prices)
        if graph.clears_as_priced():
            break
    # Should floats have run out of digits first, shortest paths go the rest of the way from the last guess.
    graph.find_prices()
    effort = Effort(method="cutting-plane", iterations=guess.cuts, queries=meter.queries)
    return replace(graph.outcome(), effort=effort)


def _guesses(market: Market, agents: Sequence[Agent], radius: int) -> Iterator[_Guess]:
    """Ever better guesses at an equilibrium whose prices differ by at most `radius` ticks; at least one."""
    greedy, last = AllGreedy(market, agents), None
    for cuts, centre in _centres(market, greedy, radius):
        if (rounded := [0, *map(round, centre)]) != last:
            last, gamma = rounded, greedy(rounded)[1]
            yield _Guess([price + gamma for price in rounded], cuts)


def _centres(market: Market, greedy: AllGreedy, radius: int) -> Iterator[tuple[int, list[float]]]:
    """Centres worth rounding, for all prices but the first, less that one's, each with the cuts so far."""
    free = len(market.goods) - 1
    if not free:
        yield 0, []
        return
    region = _QuickRegion([-radius] * free, [radius] * free)
    for cuts in range(1, 8 * free * (radius.bit_length() + 12)):
        asked = [round(price * _SCALE) for price in region.centre.tolist()]
        demand, _ = greedy([0, *asked], _SCALE)
        if region.widths.max() < 2**-10:
            break
        if region.widths.max() < 1 and cuts % free == 0:
            yield cuts - 1, region.centre.tolist()
        region.cut(np.subtract(market.supply, demand)[1:] + 1 / (2 * free + 2), np.array(asked) / _SCALE)
    yield cuts - 1, region.centre.tolist()


def _radius(market: Market, valuations: Iterable[Written]) -> int:
    """In some equilibrium, at most n ties link any two prices, and each spans two written amounts."""
    amounts = [price for _, price, _ in market.stops]
    for number, good in enumerate(market.goods):
        amounts += [market.price_in(number, step.price) for step in supply_curve(good)]
    for valuation in valuations:
        if isinstance(valuation, Table):
            amounts += [value for _, value in valuation.entries]
        else:
            listed = valuation.whole if isinstance(valuation, LimitedBids) else valuation
            amounts += [offer.value for bid in listed.bids for offer in bid.offers]
    return 2 * len(market.goods) * max(map(abs, amounts), default=0) + 1
