"""Prices at which each bidder has exactly one best bundle. Paes Leme and Wong (2020), Theorem 13.

At an equilibrium, the ties are the edges of the exchange graph that weigh nothing. A cycle of them is a tie
at every equilibrium price (Lemma 17). Without one, a fraction of a tick on each price breaks them all, and
is too little to close any other edge. The house may stay indifferent, since it needs no price to guide it.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from auctioneer.market import Bundle, FinePrices, Market
from auctioneer.market.clearing.membership import contains
from auctioneer.market.demand.direction import NOTHING, add_to, with_nothing
from auctioneer.market.demand.wire import describe
from auctioneer.market.payments import cost
from auctioneer.market.result import Outcome
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.common_units import in_common_units
from auctioneer.numerics.farkas import Column, decompose, dot
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import supply_curve
from auctioneer.solvers.value_queries.agents import HOUSE, Agent, Meter, build_valuations, swapped
from auctioneer.solvers.value_queries.functions import ValueFunction, function_agents


class _Tie(NamedTuple):
    """A change to a bundle that its holder likes as well as no change."""

    holder: str
    change: Bundle


def robust_prices(
    scenario: Scenario, outcome: Outcome, valuations: Mapping[str, ValueFunction] | None = None
) -> dict[str, Fraction]:
    """Prices less than a tick from the outcome's at which its bundles are the bidders' only best ones.

    Raises MarketError, naming a tie that no prices break, if there are none.
    """
    market = Market(scenario)
    prices = market.fine_prices_in(outcome.prices)
    held = {bidder: market.bundle_in(outcome.allocation.get(bidder, {})) for bidder in market.may_sell}
    ties, swaps_only, farthest = list(_house_ties(market, outcome)), True, 1
    for agent in function_agents(market, valuations or {}, Meter()):
        ties += _function_ties(agent, prices, held[agent.bidder])
    for bidder, valuation in build_valuations(market, scenario, substitutes=False, skip=valuations).items():
        if not isinstance(valuation, Table):
            ties += _bid_ties(bidder, valuation, prices, held[bidder])
            continue
        listed = list(_table_ties(bidder, valuation, prices, held[bidder]))
        if valuation.complements():
            swaps_only = False
            farthest = max(farthest, *(sum(map(abs, bundle.values())) for bundle, _ in valuation.entries))
            ties += listed
        else:
            ties += filter(_is_swap, listed)
    found = _offsets(market, ties) if swaps_only else _separation(market, ties)
    if isinstance(found, _Tie):
        other = dict(held[found.holder])
        add_to(other, found.change)
        raise MarketError(
            f"there are no robust prices: at all prices that clear the market, {quoted(found.holder)} likes "
            f"{describe(market, held[found.holder])} and {describe(market, other)} equally"
        )
    # What is not tied is worse by 1/scale at least. Halving keeps the prices' decimals exact.
    reach = max(0, *found) - min(0, *found) if swaps_only else 2 * farthest * max(map(abs, found))
    step = Fraction(1, in_common_units(prices)[1] * 2 ** reach.bit_length())
    return market.prices_out([price + step * offset for price, offset in zip(prices, found, strict=True)])


def _offsets(market: Market, ties: Sequence[_Tie]) -> list[int] | _Tie:
    """The least offsets, away from the target, that make each bidder's swap cost 1; or a swap on a cycle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    places, sign = len(market.goods) + 1, 1 if market.rules.target == "lowest" else -1
    edges = []
    for tie in ties:
        ends = {sign * lots: place % places for place, lots in with_nothing(tie.change).items() if lots}
        edges.append((ends[-1], ends[1], tie))
    graph = coo_array(
        ([1] * len(edges), ([e[0] for e in edges], [e[1] for e in edges])), shape=(places, places)
    )
    _, parts = connected_components(graph, connection="strong")
    for tail, head, tie in edges:
        if tie.holder != HOUSE and parts[tail] == parts[head]:
            return tie
    offsets, settled = [0] * places, False
    while not settled:
        settled = True
        for tail, head, tie in edges:
            if (least := offsets[tail] + (tie.holder != HOUSE)) > offsets[head]:
                offsets[head], settled = least, False
    return [sign * (offset - offsets[NOTHING]) for offset in offsets[:NOTHING]]


def _separation(market: Market, ties: Sequence[_Tie]) -> list[int] | _Tie:
    """The same without substitutes, where ties need not be swaps, and a cycle is a mixture that cancels."""
    goods = range(len(market.goods))
    columns = {(*(tie.change.get(good, 0) for good in goods), int(tie.holder != HOUSE)): tie for tie in ties}

    def heaviest(weights: Sequence[Fraction]) -> Column:
        return max(columns, key=lambda column: dot(weights, column), default=(0,) * len(weights))

    parts, separator = decompose([*(0 for _ in goods), 1], heaviest)
    if separator is None:
        return next(columns[part] for part in parts if part[-1])
    return in_common_units([-weight for weight in separator[:-1]])[0]


def _house_ties(market: Market, outcome: Outcome) -> Iterator[_Tie]:
    for number, good in enumerate(market.goods):
        price, sign = outcome.prices[good.name], market.signs[number]
        kept = good.supply - sum(bundle.get(good.name, 0) for bundle in outcome.allocation.values())
        if price == good.ceiling or kept > sum(s.quantity for s in supply_curve(good) if s.price > price):
            yield _Tie(HOUSE, {number: -sign})
        if price == good.reserve or kept < sum(s.quantity for s in supply_curve(good) if s.price >= price):
            yield _Tie(HOUSE, {number: sign})


def _function_ties(agent: Agent, prices: FinePrices, bundle: Bundle) -> Iterator[_Tie]:
    value = agent.value(bundle)
    assert value is not None
    for give, take, loss in agent.swaps(bundle, value):
        if loss + cost(prices, change := swapped({}, give, take)) == 0:
            yield _Tie(agent.bidder, change)


def _bid_ties(bidder: str, bids: Valuation, prices: FinePrices, bundle: Bundle) -> Iterator[_Tie]:
    demand, point = bids.demand(prices), with_nothing(bundle)
    gives = [place for place in demand.tied if point.get(place, 0) > demand.ranges[place][0]]
    takes = [place for place in demand.tied if point.get(place, 0) < demand.ranges[place][1]]
    for give in gives:
        for take in takes:
            if give != take and contains(demand, swapped(bundle, give, take)):
                yield _Tie(bidder, swapped({}, give, take))


def _table_ties(bidder: str, table: Table, prices: FinePrices, bundle: Bundle) -> Iterator[_Tie]:
    surpluses = [value - cost(prices, entry) for entry, value in table.entries]
    best = max(surpluses)
    for (entry, _), surplus in zip(table.entries, surpluses, strict=True):
        if surplus == best and entry != bundle:
            change = dict(entry)
            add_to(change, bundle, -1)
            yield _Tie(bidder, change)


def _is_swap(tie: _Tie) -> bool:
    return sum(map(abs, with_nothing(tie.change).values())) == 2
