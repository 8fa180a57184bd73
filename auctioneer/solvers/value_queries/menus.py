"""A small market written out in full: every bundle of every agent, with its value."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, islice
from math import prod

import numpy as np

from auctioneer.market import Bundle, FinePrices, Market
from auctioneer.numerics.common_units import in_common_units
from auctioneer.numerics.farkas import Column
from auctioneer.scenario.errors import ScenarioError
from auctioneer.solvers.value_queries.agents import Agent, available, within_reach

AGENTS = 300
"""The most tables and bids, the house's included."""
ENTRIES = 20_000
"""The most bundles, over all agents."""
TOTALS = 5_000
"""The most totals that some of the agents could hold between them."""

_INSTEAD = (
    "use the method steepest-descent if the valuations are substitutes, or else the format sealed-packages"
)
_TOO_MANY_ENTRIES = f"the method general takes at most {ENTRIES:,} bundles over all valuations; {_INSTEAD}"


class Menus:
    def __init__(self, market: Market, agents: Sequence[Agent]) -> None:
        self.agents, self.supply = agents, market.supply
        if len(agents) > AGENTS:
            raise ScenarioError(
                f"the method general takes at most {AGENTS} tables and bids, and there are {len(agents):,}; "
                + _INSTEAD
            )
        goods, most = range(len(market.goods)), available(market)
        self._low, self._high = _totals(market, agents)
        if (totals := prod(high - low + 1 for low, high in zip(self._low, self._high, strict=True))) > TOTALS:
            raise ScenarioError(
                f"the method general takes markets whose lots combine in at most {TOTALS:,} ways, and these "
                f"combine in {totals:,}; {_INSTEAD}"
            )
        self.menus: list[list[tuple[Bundle, int]]] = []
        """For each agent, its bundles and their values, fewest lots first."""
        room = ENTRIES
        for agent in agents:
            reach = within_reach(market, agent, most)
            # Refused before listing, since even to begin on a range of a billion lots would fill the memory.
            if not agent.listed and any(high - low > ENTRIES for low, high in reach.values()):
                raise ScenarioError(_TOO_MANY_ENTRIES)
            entries = agent.listed.entries if agent.listed else agent.entries(reach)
            self.menus.append(
                sorted(islice(entries, room + 1), key=lambda entry: sum(map(abs, entry[0].values())))
            )
            if (room := room - len(self.menus[-1])) < 0:
                raise ScenarioError(_TOO_MANY_ENTRIES)
        self._rows = [tuple(bundle.get(g, 0) for g in goods) for menu in self.menus for bundle, _ in menu]
        self._values = [value for menu in self.menus for _, value in menu]
        self._starts = [0, *accumulate(map(len, self.menus))][:-1]
        self._owners = np.repeat(np.arange(len(agents)), [len(menu) for menu in self.menus])
        table = [(value, *row) for value, row in zip(self._values, self._rows, strict=True)]
        self._rough = np.array(table, dtype=float).reshape(-1, 1 + len(goods))
        self._largest = np.abs(self._rough).max(axis=0, initial=0)

    @property
    def largest_value(self) -> int:
        return max(map(abs, self._values), default=0)

    @property
    def largest_lots(self) -> int:
        return int(self._largest[1:].max())

    def best(self, prices: FinePrices, valued: bool = True) -> list[tuple[Fraction, list[Column]]]:
        """For each agent, its utility and all its best bundles; unless `valued`, as if all values were 0."""
        if not self.agents:
            return []
        whole, scale = in_common_units(prices)
        # Floats only pass over the bundles that are clearly worse than another.
        weights = np.array([valued, *(-price / scale for price in whole)], dtype=float)
        rough = self._rough @ weights
        bar = np.maximum.reduceat(rough, self._starts) - 1e-12 * (self._largest @ np.abs(weights))
        best: dict[int, tuple[int, list[Column]]] = {}
        near = np.flatnonzero(rough >= bar[self._owners])
        for entry, owner in zip(near.tolist(), self._owners[near].tolist(), strict=True):
            row = self._rows[entry]
            surplus = valued * self._values[entry] * scale - sum(map(int.__mul__, whole, row))
            if owner not in best or surplus > best[owner][0]:
                best[owner] = surplus, []
            if surplus == best[owner][0]:
                best[owner][1].append(row)
        return [(Fraction(surplus, scale), rows) for surplus, rows in best.values()]

    def total_demand(self, prices: FinePrices) -> list[int]:
        """The aggregate demand oracle: the sum of one best bundle of each agent."""
        return self.added([rows[0] for _, rows in self.best(prices)])

    def added(self, rows: Sequence[Column]) -> list[int]:
        return [sum(row[good] for row in rows) for good in range(len(self.supply))]

    def allocate(self, without: str | None = None) -> list[tuple[Bundle, int]] | None:
        """An entry for each agent but `without`'s, of the most value that adds up to the supply, if any does.

        By dynamic programming over the total that the agents so far hold. Later agents take least in a tie.
        """
        if not all(
            low <= lots <= high for low, lots, high in zip(self._low, self.supply, self._high, strict=True)
        ):
            return None
        shape = [high - low + 1 for low, high in zip(self._low, self._high, strict=True)]
        menus = [menu for menu, agent in zip(self.menus, self.agents, strict=True) if agent.bidder != without]
        spread = sum(max(abs(value) for _, value in menu) for menu in menus)
        impossible = -2 * spread - 1
        welfare = np.full(shape, impossible, dtype=np.int64 if spread < 2**60 else object)
        welfare[tuple(-low for low in self._low)] = 0
        picks = []
        for menu in menus:
            before, welfare = welfare, np.full_like(welfare, impossible)
            picks.append(np.zeros(shape, dtype=np.int16))
            for number, (bundle, value) in enumerate(menu):
                shifts = [(bundle.get(good, 0), size) for good, size in enumerate(shape)]
                if all(abs(lots) < size for lots, size in shifts):
                    source = tuple(slice(max(0, -lots), size - max(0, lots)) for lots, size in shifts)
                    target = tuple(slice(max(0, lots), size - max(0, -lots)) for lots, size in shifts)
                    better = before[source] + value > welfare[target]
                    np.copyto(welfare[target], before[source] + value, where=better)
                    picks[-1][target][better] = number
        total = [lots - low for lots, low in zip(self.supply, self._low, strict=True)]
        if welfare[tuple(total)] < -spread:
            return None
        held = []
        for menu, picked in zip(reversed(menus), reversed(picks), strict=True):
            held.append(menu[picked[tuple(total)]])
            total = [lots - held[-1][0].get(good, 0) for good, lots in enumerate(total)]
        return held[::-1]


def _totals(market: Market, agents: Sequence[Agent]) -> tuple[list[int], list[int]]:
    """Bounds on what any group of the agents holds of each good, if all of them hold the supply."""
    lows, highs = [], []
    for good, lots in enumerate(market.supply):
        low, high = (sum(agent.ranges.get(good, (0, 0))[end] for agent in agents) for end in (0, 1))
        lows.append(min(0, max(low, lots - high)))
        highs.append(max(0, min(high, lots - low)))
    return lows, highs
