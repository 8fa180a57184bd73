"""The sealed-bid solver beside OR-Tools' min-cost flow and scipy's linear_sum_assignment.

Walras is timed from a matrix of values to certified lowest prices and an allocation. A peer is timed from
arrays in the form that it likes best to an allocation, since neither gives prices. The two take turns on
the same markets, and must reach the same welfare. `--quick` leaves out the largest markets.
"""

import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product
from statistics import geometric_mean

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment

from auctioneer.formats.sealed.solver import dc
from auctioneer.formats.sealed.solver.bid_arrays import Equilibrium
from benchmarks.sealed_markets import TOPS, Bids, assignment, product_mix, ranked_alike, timed

Peer = Callable[[Bids], Callable[[], int]]
"""Prepares a market, untimed, and returns what solves it for its welfare."""

SIZES = [(1_000, 10), (1_000, 50), (10_000, 10), (10_000, 50), (100_000, 10), (100_000, 50)]


def walras(bids: Bids) -> Equilibrium:
    return dc.equilibrium(bids.arrays(), "lowest")


def or_tools(bids: Bids) -> Callable[[], int]:
    """Each bid sends its lots to the goods, or to one more node that takes what is not accepted."""
    count, goods = bids.values.shape
    tails = np.arange(count, dtype=np.int32).repeat(goods + 1)
    heads = np.tile(np.arange(count, count + goods + 1, dtype=np.int32), count)
    caps = bids.quantities.repeat(goods + 1)
    costs = -np.column_stack([bids.values, np.zeros(count, dtype=np.int64)]).ravel()
    supplies = np.concatenate([bids.quantities, -bids.supply, [bids.supply.sum() - bids.quantities.sum()]])
    nodes = np.arange(len(supplies), dtype=np.int32)

    def run() -> int:
        network = SimpleMinCostFlow()
        arcs = network.add_arcs_with_capacity_and_unit_cost(tails, heads, caps, costs)
        network.set_nodes_supplies(nodes, supplies)
        assert network.solve() == network.OPTIMAL
        network.flows(arcs)
        return int(-network.optimal_cost())

    return run


def scipy(bids: Bids) -> Callable[[], int]:
    costs = -bids.values.astype(float)
    return lambda: int(bids.values[linear_sum_assignment(costs)].sum())


def race(name: str, markets: list[Bids], peer: Peer) -> float:
    ours, theirs = 0.0, 0.0
    for bids in markets:
        our_time, found = timed(walras, bids)
        their_time, welfare = timed(peer(bids.positive()))
        assert bids.quantities.min() < 0 or bids.welfare(found) == welfare
        ours, theirs = ours + our_time / len(markets), theirs + their_time / len(markets)
    print(f"| {name} | {ours:,.1f} | {theirs:,.1f} | {ours / theirs:.2f} |", flush=True)
    return ours / theirs


def speed(sizes: list[tuple[int, int]]) -> None:
    print("| market | values to | Walras, ms | peer, ms | ratio |\n|---|--:|--:|--:|--:|")
    ratios = []
    for count, goods in sizes:
        seeds = range(min(20, max(1, 2_000_000 // (count * goods))))
        for top in TOPS:
            markets = [product_mix(seed, count, 0, goods, top) for seed in seeds]
            ratios.append(race(f"{count:,} bids × {goods} goods | {top:,}", markets, or_tools))
    print(f"| geometric mean of these | | | | {geometric_mean(ratios):.2f} |")
    for top in TOPS:
        markets = [product_mix(seed, 3_500, 500, 50, top) for seed in range(10)]
        race(f"3,500 positive and 500 negative × 50 | {top:,}", markets, or_tools)
    for count, top in product((1_000, 10_000), TOPS):
        markets = [ranked_alike(seed, count, 20, top) for seed in range(10_000 // count + 2)]
        race(f"{count:,} bids × 20 goods that all rank alike | {top:,}", markets, or_tools)
    for top in TOPS:
        race(f"assignment, 700 × 700 | {top:,}", [assignment(seed, 700, top) for seed in range(10)], scipy)


def memory(count: int, goods: int) -> None:
    print("\n| market | values to | peak, MB | matrix, MB | ratio |\n|---|--:|--:|--:|--:|")
    markets = {
        "1,000 bids × 10 goods": partial(product_mix, 0, 1_000, 0, 10),
        f"{count:,} bids × {goods} goods": partial(product_mix, 0, count, 0, goods),
        "3,500 positive and 500 negative × 50": partial(product_mix, 0, 3_500, 500, 50),
        "assignment, 700 × 700": partial(assignment, 0, 700),
    }
    for name, market in markets.items():
        for top in TOPS:
            bids = market(top)
            tracemalloc.start()
            walras(bids)
            peak, matrix = tracemalloc.get_traced_memory()[1] / 2**20, bids.values.nbytes / 2**20
            tracemalloc.stop()
            print(f"| {name} | {top:,} | {peak:.2f} | {matrix:.2f} | {peak / matrix:.2f} |")


def main(quick: bool) -> None:
    for warm_up in (product_mix(0, 30, 5, 3, 100), assignment(0, 100, 100)):
        walras(warm_up)
    sizes = SIZES[:3] if quick else SIZES
    speed(sizes)
    memory(*sizes[-1])


if __name__ == "__main__":
    main("--quick" in sys.argv)
