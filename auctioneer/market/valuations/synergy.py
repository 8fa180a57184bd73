"""The values of all the bundles of a `synergy` valuation. A bundle is a number with a bit for each good."""

from collections.abc import Iterable
from functools import reduce
from math import lcm

import numpy as np

from auctioneer.market import Bundle, Market
from auctioneer.numerics.integer_program import Integers
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.valuations import SynergySpec

_FINEST = 10**6


class Synergy:
    def __init__(self, market: Market, spec: SynergySpec) -> None:
        with at(Place("values")):
            self.goods = [market.number(name) for name in spec.values]
            self._alone = [market.price_in(market.number(name), each) for name, each in spec.values.items()]
        self.limit = len(self.goods) if spec.limit is None else spec.limit
        self._parts = lcm(*(each.denominator for each in spec.factors))
        if self._parts > _FINEST:
            raise WalrasError("each may have six decimals at most", Place("factors"))
        if sum(map(abs, self._alone)) * max(spec.factors) > limits.PACKAGE_TICKS:
            raise WalrasError(f"a bundle is worth more than the limit of {limits.PACKAGE_TICKS:,} ticks")
        sizes = range(len(self.goods))
        self._factors = [
            0,
            *(int(spec.factors[min(each, len(spec.factors) - 1)] * self._parts) for each in sizes),
        ]
        bits = {name: 1 << place for place, name in enumerate(spec.values)}
        self._links = dict.fromkeys(bits.values(), sum(bits.values()) if spec.links is None else 0)
        for index, pair in enumerate(spec.links or ()):
            for name in (name for name in pair if name not in bits):
                raise WalrasError(f"{quoted(name)} has no value", Place("links", index))
            self._links[bits[pair[0]]] |= bits[pair[1]]
            self._links[bits[pair[1]]] |= bits[pair[0]]

    def lots(self) -> Integers:
        """A row for each bundle."""
        return np.arange(1 << len(self.goods))[:, None] >> np.arange(len(self.goods)) & 1

    def sums(self, of_goods: Iterable[int]) -> Integers:
        """Each bundle's cost or points, from those of `goods`."""
        return reduce(lambda sums, each: np.r_[sums, sums + each], of_goods, np.zeros(1, np.int64))

    def bundle(self, number: int) -> Bundle:
        return {good: 1 for place, good in enumerate(self.goods) if number >> place & 1}

    def values(self) -> Integers:
        """Each group of linked goods is rounded down to the tick by itself."""
        sums, sizes, near = np.zeros((3, 1), np.int64)
        for alone, links in zip(self._alone, self._links.values(), strict=True):
            sums, sizes, near = np.r_[sums, sums + alone], np.r_[sizes, sizes + 1], np.r_[near, near | links]
        rest = np.arange(len(sums))
        first = rest & -rest
        while ((grown := (first | near[first]) & rest) != first).any():
            first = grown
        of_first, values = (
            sums[first] * np.array(self._factors)[sizes[first]] // self._parts,
            np.zeros_like(sums),
        )
        while rest.any():
            values, rest = values + of_first[rest], rest ^ first[rest]
        return values

    def worth(self, bundle: Bundle) -> int:
        """That of its best part."""
        held = sum(1 << place for place, good in enumerate(self.goods) if bundle.get(good, 0) > 0)
        parts = np.arange(1 << len(self.goods))
        return int(self.values()[(parts & ~held == 0) & (np.bitwise_count(parts) <= self.limit)].max())
