"""Windows beside legs: rounds, time, and how much of the winners' values their answers reveal.

An answer shows how a bidder's utility differs between the prices that it speaks of, and none is below 0.
So the dearest such prices put a floor under the value of a winner's bundle. "Revealed" is the sum of those
floors over the sum of the true values: for all that was sent, and for what the log keeps.
"""

import json
import time
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.engine.windows import steps_of
from auctioneer.market import Market, Prices
from auctioneer.market.payments import cost
from auctioneer.market.result import Result
from auctioneer.market.valuations.build import build_valuation
from auctioneer.scenario.documents import Json
from benchmarks.rounds import Kind, assignment
from benchmarks.whole_jobs import measure
from tests import markets

SEEDS, TURNS = range(3), 3
MARKETS = (
    Kind(markets.large, 6, 8, 10**6),
    Kind(markets.large, 6, 20, 10**6),
    Kind(markets.large, 20, 40, 10**6),
    Kind(markets.large, 50, 100, 10**6),
    Kind(assignment, 100, 120, 10**6),
)
WAYS: dict[str, Json] = {
    "legs": {},
    "windows": {"ask": "windows", "top_value": 10**6},
    "windows, no `top_value`": {"ask": "windows"},
}


class Run(NamedTuple):
    result: Result
    seconds: float
    sent: float
    logged: float


def run(document: Json) -> Run:
    scenario = read_scenario(document)
    began = time.process_time()
    result = simulate(scenario)
    seconds, entries = time.process_time() - began, list[Json]()
    simulate(scenario, on_entry=entries.append)
    market, rounds = Market(scenario), [entry for entry in entries if entry["type"] == "round"]
    final, values, floors = market.prices_in(result.prices), 0, [0, 0]
    for bidder in scenario.bidders:
        if bundle := market.bundle_in(result.allocation[bidder.name]):
            assert bidder.valuation is not None
            utility = build_valuation(market, bidder.name, bidder.valuation).utility
            value = cost(final, bundle) + utility(final)
            own = [entry for entry in rounds if bidder.name in entry["answers"]]
            sent = (farthest(market, entry) for entry in own)
            logged = (
                market.read_prices(step["report"]["prices"]) for entry in own for step in steps_of(entry)
            )
            values += value
            floors = [
                so_far + value - min(map(utility, (final, *at)))
                for so_far, at in zip(floors, (sent, logged), strict=True)
            ]
    return Run(result, seconds, floors[0] / values, floors[1] / values)


def farthest(market: Market, entry: Json) -> Prices:
    """The dearest prices that a round asked about."""
    asked = entry["question"]
    prices = market.read_prices(asked.get("high", asked["prices"]))
    rises = (max(0, asked.get("direction", {}).get(good, 0)) for good in market.names)
    return tuple(price + rise * asked.get("ticks", 0) for price, rise in zip(prices, rises, strict=True))


def in_one_process() -> None:
    print(f"`ausubel` with Vickrey payments; the mean of {len(SEEDS)} seeds.\n")
    print("| market | asked by | rounds | most | seconds | revealed | in the log |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for kind in MARKETS:
        drawn = [kind.make(seed, kind.goods, kind.bidders, kind.top) for seed in SEEDS]
        runs = {way: [run(each | rules) for each in drawn] for way, rules in WAYS.items()}
        for way, own in runs.items():
            for ours, theirs in zip(own, runs["legs"], strict=True):
                for field in ("prices", "allocation", "payments"):
                    assert getattr(ours.result, field) == getattr(theirs.result, field)
            rounds = [each.result.rounds for each in own]
            seconds, sent, logged = (mean(column) for column in zip(*(each[1:] for each in own), strict=True))
            figures = f"{mean(rounds):.0f} | {max(rounds)} | {seconds:.2f} | {sent:.1%} | {logged:.1%}"
            print(f"| {kind} | {way} | {figures} |", flush=True)


def over_http() -> None:
    print(f"\n`walras run` on 20 goods and 40 bidders, as a whole command; the least of {TURNS} turns.\n")
    print("| asked by | rounds | seconds | beside legs |\n|---|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        files = {way: Path(folder, f"{number}.json") for number, way in enumerate(WAYS)}
        for way, file in files.items():
            file.write_text(json.dumps(markets.large(0, 20, 40, 10**6) | WAYS[way]), encoding="utf-8")
        turns = [
            [measure(["-m", "walras", "run", file, "--json"]) for file in files.values()]
            for _ in range(TURNS)
        ]
    least = [min(costs, key=lambda each: each.seconds) for costs in zip(*turns, strict=True)]
    for way, (seconds, _, result) in zip(WAYS, least, strict=True):
        assert result["payments"] == least[0].result["payments"]
        print(f"| {way} | {result['rounds']} | {seconds:.1f} | {seconds / least[0].seconds:.2f} |")


if __name__ == "__main__":
    in_one_process()
    over_http()
