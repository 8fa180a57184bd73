"""An equilibrium from value queries, by shortest paths. Paes Leme and Wong (2020), section 7.2.

Every agent holds a best bundle at the current prices, at first nothing at prices too high for anyone. An
edge (t, j) is the cheapest way for some agent to give a lot of t and take one of j, and weighs what that
agent would lose; NOTHING is the paper's φ. Each pass places a lot along the shortest path of fewest
edges and lowers each price by its distance, which keeps every bundle best (Theorem 15).

Three things go beyond the paper. A good is one node however many lots it has, and a path carries all the
lots for which its weights hold. A path may start at an over-demanded good, which lets in sellers and
complement goods. And a last search moves the prices to the lowest or the highest.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.conclusion import check_goods, conclude, no_bound, no_prices
from auctioneer.market.demand.direction import NOTHING, add_to, with_nothing
from auctioneer.market.payments import cost
from auctioneer.market.result import Effort, Outcome
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.quantities import Target
from auctioneer.solvers.value_queries.agents import (
    HOUSE,
    Agent,
    Meter,
    build_agents,
    build_valuations,
    by_bidder,
    swapped,
)
from auctioneer.solvers.value_queries.functions import (
    ValueFunction,
    check_substitutes,
    function_agents,
    not_substitutes,
)

GOODS = 200


def solve(scenario: Scenario, valuations: Mapping[str, ValueFunction] | None = None) -> Outcome:
    """The scenario's equilibrium. `valuations` are functions that take the place of some bidders' own."""
    market, meter = Market(scenario), Meter()
    check_goods(market, "exchange-graph", GOODS, "dc or steepest-descent")
    functions = function_agents(market, valuations or {}, meter)
    written = build_valuations(market, scenario, skip=valuations)
    check_substitutes(market, functions)
    agents = build_agents(market, written, scenario.seed, meter, functions)
    graph = ExchangeGraph(market, agents, idle_prices(market, agents))
    graph.find_prices()
    effort = Effort(method="exchange-graph", iterations=graph.paths, queries=meter.queries)
    return replace(graph.outcome(), effort=effort)


def idle_prices(market: Market, agents: Sequence[Agent]) -> list[int]:
    """Prices at which nobody gains from a first lot of any good."""
    firsts: dict[tuple[int, int], list[int]] = {}
    for agent in agents:
        for good, (low, high) in agent.ranges.items():
            sign = market.signs[good]
            if low <= sign <= high and (value := agent.value({good: sign})) is not None:
                firsts.setdefault((good, sign), []).append(value)
    return [sign * max(firsts.get((good, sign), [0])) for good, sign in enumerate(market.signs)]


class _Edge(NamedTuple):
    loss: int
    agent: int
    holding: int
    """Which of the agent's successive bundles the edge belongs to."""


class _Label(NamedTuple):
    distance: int
    edges: int
    previous: int | None


class ExchangeGraph:
    def __init__(self, market: Market, agents: Sequence[Agent], prices: Sequence[int]) -> None:
        """Give each agent a best bundle at `prices`, which may be any."""
        self._market, self._agents = market, agents
        # NOTHING is −1, so in these lists it is the last place. Its price is always 0.
        self._prices = [*prices, 0]
        self._excess = {place: -lots for place, lots in with_nothing(dict(enumerate(market.supply))).items()}
        self._held: list[tuple[Bundle, int]] = [({}, 0)] * len(agents)
        self._welfare = self.paths = 0
        # The paper's sorted lists, kept for every pair. An outdated edge is dropped when it comes to the top.
        self._heaps: list[dict[int, list[_Edge]]] = [{} for _ in self._prices]
        self._holdings, self._serial = [0] * len(agents), count(1)
        self._owned: dict[str, list[int]] = {bidder: [] for bidder in (*market.may_sell, HOUSE)}
        for number, agent in enumerate(agents):
            self._owned[agent.bidder].append(number)
            self._hold(number, *agent.demand(prices))

    def find_prices(self) -> None:
        self._clear()
        self._move_to(self._market.rules.target)

    def outcome(self) -> Outcome:
        """With the payments, once the prices are found."""
        held = by_bidder(self._market, self._agents, self._held)
        return conclude(
            self._market, self._prices[:NOTHING], held, self._welfare, self._without, self._utility
        )

    def clears_as_priced(self) -> bool:
        """Place lots along paths that weigh nothing, and say whether that clears the market."""
        while any(self._excess.values()):
            labels, end = self._search()
            if labels[end].distance:
                return False
            self._push(labels, end)
        return True

    def _clear(self) -> dict[int, tuple[Bundle, int]]:
        """Place every lot. Returns what the agents that took part held before."""
        before: dict[int, tuple[Bundle, int]] = {}
        while any(self._excess.values()):
            labels, end = self._search()
            # Whatever the search did not settle lies at least as far as its end.
            falls = [
                labels.get(place, labels[end]).distance for place in (*range(len(self._prices) - 1), NOTHING)
            ]
            self._prices = [p - fall + falls[NOTHING] for p, fall in zip(self._prices, falls, strict=True)]
            before = self._push(labels, end) | before
        return before

    def _search(self) -> tuple[dict[int, _Label], int]:
        """The nearest place that lacks holders, seen from those that have too many, and the way there."""
        labels = {}
        for place, label in self._dijkstra([place for place, lots in self._excess.items() if lots > 0]):
            labels[place] = label
            if self._excess[place] < 0:
                return labels, place
        raise no_prices(
            self._market, [place for place in self._excess if (place in labels) != (NOTHING in labels)]
        )

    def _dijkstra(self, sources: Sequence[int], backwards: bool = False) -> Iterator[tuple[int, _Label]]:
        """The places in reach, nearest first. Among paths of one weight, the fewest edges win (Lemma 16)."""
        waiting = dict.fromkeys(sources, _Label(0, 0, None))
        unsettled, prices = dict.fromkeys(self._excess), self._prices
        while waiting:
            here = min(waiting, key=lambda place: waiting[place][:2])
            label = waiting.pop(here)
            del unsettled[here]
            yield here, label
            for there in unsettled:
                give, take = (there, here) if backwards else (here, there)
                if edge := self._edge(give, take):
                    # The house's edges count as long ones, so that it keeps no lot that a bidder would take.
                    edges = len(prices) if self._agents[edge.agent].bidder == HOUSE else 1
                    reach = label.distance + edge.loss + prices[take] - prices[give], label.edges + edges
                    if there not in waiting or reach < waiting[there][:2]:
                        waiting[there] = _Label(*reach, here)

    def _edge(self, give: int, take: int) -> _Edge | None:
        heap = self._heaps[give].get(take)
        while heap and heap[0].holding != self._holdings[heap[0].agent]:
            heappop(heap)
        return heap[0] if heap else None

    def _push(self, labels: Mapping[int, _Label], end: int) -> dict[int, tuple[Bundle, int]]:
        """Make all the swaps on the path to `end` at once (Lemma 15). Returns what its agents held before."""
        self.paths += 1
        path, start = [], end
        while (previous := labels[start].previous) is not None:
            edge = self._edge(previous, start)
            assert edge is not None
            path.append((edge, previous, start))
            start = previous
        lots = min(self._excess[start], -self._excess[end])
        before = {edge.agent: self._held[edge.agent] for edge, _, _ in path}
        for edge, give, take in path:
            lots = self._agents[edge.agent].run(before[edge.agent][0], give, take, edge.loss, lots)
        after = dict(before)
        for edge, give, take in path:
            bundle, value = after[edge.agent]
            after[edge.agent] = swapped(bundle, give, take, lots), value - lots * edge.loss
        for number, (bundle, value) in after.items():
            agent = self._agents[number]
            if agent.value(bundle) != value:
                raise not_substitutes(self._market, agent, before[number][0], bundle)
            if better := self._hold(number, bundle, value):
                raise not_substitutes(self._market, agent, before[number][0], swapped(bundle, *better))
        return before

    def _hold(self, number: int, bundle: Bundle, value: int, present: bool = True) -> tuple[int, int] | None:
        """Give an agent a bundle, with its edges. Returns a swap that it prefers, as substitutes never do."""
        old_bundle, old_value = self._held[number]
        add_to(self._excess, with_nothing(old_bundle), -1)
        add_to(self._excess, with_nothing(bundle))
        self._held[number], self._welfare = (bundle, value), self._welfare + value - old_value
        holding = self._holdings[number] = next(self._serial)
        for give, take, loss in self._agents[number].swaps(bundle, value) if present else ():
            if loss + self._prices[take] < self._prices[give]:
                return give, take
            heappush(self._heaps[give].setdefault(take, []), _Edge(loss, number, holding))
        return None

    def _move_to(self, target: Target) -> None:
        """A price can fall by its distance from NOTHING, and rise by its distance to it (section 6.2)."""
        labels = dict(self._dijkstra([NOTHING], backwards=target == "highest"))
        if free := [place for place in self._excess if place not in labels]:
            raise no_bound(self._market, free)
        for place, label in labels.items():
            self._prices[place] += label.distance if target == "highest" else -label.distance

    def _without(self, bidder: str) -> int | None:
        """The best welfare without `bidder`, found from the equilibrium, which is then put back."""
        prices, before = self._prices, {number: self._held[number] for number in self._owned[bidder]}
        for number in before:
            self._hold(number, {}, 0, present=False)
        try:
            before |= self._clear()
        except MarketError:
            return None
        welfare, self._prices = self._welfare, prices
        for number, held in before.items():
            self._hold(number, *held)
        return welfare

    def _utility(self, bidder: str, prices: Prices) -> int:
        demands = (self._agents[number].demand(prices) for number in self._owned[bidder])
        return sum(value - cost(prices, bundle) for bundle, value in demands)
