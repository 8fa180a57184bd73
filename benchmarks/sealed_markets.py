"""Seeded product-mix markets as arrays, for the benchmarks and tests of the sealed-bid solvers."""

import time
from collections.abc import Callable
from math import isqrt
from typing import NamedTuple, TypeVar

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import BidArrays, Equilibrium
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario.documents import Json

Answer = TypeVar("Answer")

TOPS = (100, 10**6)


class Bids(NamedTuple):
    supply: Integers
    values: Integers
    quantities: Integers
    owners: Integers

    def arrays(self) -> BidArrays:
        return BidArrays.of_matrix(*self)

    def positive(self) -> "Bids":
        return Bids(self.supply, *(column[self.quantities > 0] for column in self[1:]))

    def welfare(self, found: Equilibrium) -> int:
        """By duality, the worth of the supply plus every bid's surplus."""
        prices = found.prices[1:]
        surplus = (self.values - prices).max(axis=1).clip(0)
        return int(prices @ self.supply + surplus @ self.quantities)

    def scenario(self, bidders: int | None = None) -> Json:
        """The same market as users write it, with the owners dealt out to `bidders` if that is given."""
        names = [f"g{good}" for good in range(len(self.supply))]
        lists: dict[int, list[Json]] = {}
        for values, quantity, owner in zip(*(column.tolist() for column in self[1:]), strict=True):
            bid = {"quantity": quantity, "values": dict(zip(names, values, strict=True))}
            lists.setdefault(owner % bidders if bidders else owner, []).append(bid)
        return {
            "format": "product-mix",
            "seed": 0,
            "goods": [{"name": name, "supply": int(self.supply[good])} for good, name in enumerate(names)],
            "bidders": [
                {"name": f"b{owner}", "valuation": {"kind": "bids", "bids": bids}}
                for owner, bids in lists.items()
            ],
        }


def product_mix(seed: int, positive: int, negative: int, goods: int, top: int) -> Bids:
    """A group of four bids for each negative one, then single bids; the supply is half of what is bid for.

    Each group, and each single bid, has an owner of its own. Values reach `top`, and quantities 10.
    """
    rng = np.random.default_rng(seed)
    single = positive - 3 * negative
    values = [*(_group(rng, goods, top) for _ in range(negative)), rng.integers(0, top + 1, (single, goods))]
    weights = rng.integers(1, 11, negative + single)
    quantities = np.concatenate([np.outer(weights[:negative], [1, 1, -1, 1]).ravel(), weights[negative:]])
    owners = np.arange(negative + single).repeat(np.repeat([4, 1], [negative, single]))
    supply = rng.multinomial(quantities.sum() // 2, np.full(goods, 1 / goods))
    return Bids(supply, np.vstack(values), quantities, owners)


def ranked_alike(seed: int, bids: int, goods: int, top: int) -> Bids:
    """A value is the bid's keenness times the good's quality, as with slots for advertisements."""
    rng, most = np.random.default_rng(seed), isqrt(top)
    values = np.outer(rng.integers(1, most + 1, bids), rng.integers(1, most + 1, goods))
    quantities = rng.integers(1, 11, bids)
    supply = rng.multinomial(quantities.sum() // 2, np.full(goods, 1 / goods))
    return Bids(supply, values, quantities, np.arange(bids))


def assignment(seed: int, size: int, top: int) -> Bids:
    values = np.random.default_rng(seed).integers(0, top + 1, (size, size))
    return Bids(np.ones(size, dtype=np.int64), values, np.ones(size, dtype=np.int64), np.arange(size))


def _group(rng: np.random.Generator, goods: int, top: int) -> Integers:
    """Algorithm 3 of Baldwin, Bichler, Fichtl and Klemperer (2022). The third bid is the negative one."""
    lift, steps = rng.integers(1, top // 3 + 1), rng.integers(1, top // 3 + 1, goods)
    chosen = rng.integers(0, 2, (2, goods))
    chosen[:, rng.permutation(goods)[:2]] = np.eye(2, dtype=np.int64)
    one, other = chosen * steps
    join = np.maximum(one, other)
    return np.array([one, other, join, join + lift * (one != other)]) + rng.integers(0, top // 3 + 1, goods)


def timed(run: Callable[..., Answer], *arguments: object) -> tuple[float, Answer]:
    """Milliseconds of CPU time, and the answer."""
    began = time.process_time()
    answer = run(*arguments)
    return 1000 * (time.process_time() - began), answer
