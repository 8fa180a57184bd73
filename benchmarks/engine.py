"""How the engine's cost grows with bidders and with the range of prices, and how it copes with wide ties.

Each figure is a whole `simulate` run, bots and Vickrey payments included, summed over three seeds. The
two sizes of a ratio take turns, so that a busy machine slows both alike.
"""

import time
import tracemalloc
from typing import NamedTuple

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.scenario.documents import Json
from tests import markets

SEEDS = range(3)


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    rounds: int


def measure(documents: list[Json], *, memory: bool = False) -> Cost:
    scenarios = [read_scenario(document) for document in documents]
    began = time.process_time()
    results = [simulate(scenario) for scenario in scenarios]
    seconds = time.process_time() - began
    assert all(result.status == "finished" for result in results)
    peak = 0
    if memory:
        # Apart from the timing, since tracing slows everything down.
        tracemalloc.start()
        simulate(scenarios[0])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return Cost(seconds, peak / 2**20, max(result.rounds for result in results))


def compare(small: list[Json], large: list[Json], *, memory: bool = False) -> list[Cost]:
    turns = [
        [measure([document], memory=memory and not turn) for document in pair]
        for turn, pair in enumerate(zip(small, large, strict=True))
    ]
    return [Cost(*map(sum, zip(*costs, strict=True))) for costs in zip(*turns, strict=True)]


def market(bidders: int, top: int, supply: int) -> list[Json]:
    return [markets.large(seed, 6, bidders, top, supply) for seed in SEEDS]


def row(what: str, small: float, large: float, unit: str) -> None:
    ratio = large / small
    print(f"| {what} | {small:.2f} {unit} | {large:.2f} {unit} | {ratio:.1f} |")


def main() -> None:
    measure(market(20, 1000, 3))
    print("| 6 goods | from | to | ratio |\n|---|--:|--:|--:|")
    for what, supplies in (("same supply", (15, 15)), ("ten times the supply", (15, 150))):
        few, many = compare(market(100, 10**4, supplies[0]), market(1000, 10**4, supplies[1]), memory=True)
        row(f"100 to 1,000 bidders, {what}: time", few.seconds, many.seconds, "s")
        row(f"100 to 1,000 bidders, {what}: memory", few.megabytes, many.megabytes, "MB")
    narrow, wide = compare(market(100, 10**3, 15), market(100, 10**6, 15))
    row("values to 10³, then to 10⁶: time", narrow.seconds, wide.seconds, "s")

    bound = market(100, 10**4, 3)
    free, binding = compare([document | {"binding": False} for document in bound], bound)
    row("100 bidders, without and with binding bids: time", free.seconds, binding.seconds, "s")

    rounds = measure(
        [markets.large(seed, 6, 20, 10**6, supply) for seed in range(10) for supply in (1, 3, 6)]
    ).rounds
    print(f"\n6 goods, 20 bidders, values to 10⁶, 30 markets: at most {rounds} rounds")
    for groups in (20, 100):
        seconds = measure([markets.wide_tie(0, 200, 5, groups // 5)]).seconds
        print(f"A tie across 200 goods with {groups} negative bids, cleared and allocated: {seconds:.1f} s")


if __name__ == "__main__":
    main()
