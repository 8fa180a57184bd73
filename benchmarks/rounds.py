"""Rounds and questions for every format on the same markets.

A question is one thing for one bidder to answer: a demand set, a leg, one set of prices in a `bundle`
question, one good in an `indifference` question, or its list of bids. All formats must agree on the prices.
"""

import random
import time
from collections.abc import Callable
from itertools import product
from statistics import mean
from typing import NamedTuple

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.formats import FORMATS
from tests import markets

SEEDS = range(5)
_FALLING = ("descending", "vickrey-dutch")


def assignment(seed: int, goods: int, bidders: int, top: int) -> Json:
    """One lot of each good, and bidders who take one lot at most."""
    rng = random.Random(seed)
    scenario: Json = markets.large(seed, goods, bidders, top, supply=1)
    for bidder in scenario["bidders"]:
        values = {good["name"]: rng.randint(1, top) for good in scenario["goods"]}
        bidder["valuation"] = {"kind": "unit-demand", "values": values}
    return scenario


class Kind(NamedTuple):
    make: Callable[[int, int, int, int], Json]
    goods: int
    bidders: int
    top: int

    def __str__(self) -> str:
        lots = "one lot each" if self.make is assignment else "several lots"
        return f"{self.goods} goods, {self.bidders} bidders, {lots}, values to {self.top:,}"


COMPARED = (
    Kind(assignment, 6, 20, 3_000),
    Kind(markets.large, 6, 20, 3_000),
    Kind(markets.large, 6, 20, 10**6),
    Kind(markets.large, 20, 40, 10**6),
)


class Run(NamedTuple):
    result: Result
    questions: float
    """For each bidder."""


def run(name: str, kind: Kind, seed: int) -> Run:
    scenario = kind.make(seed, kind.goods, kind.bidders, kind.top) | {"format": name, "payments": "vickrey"}
    if name in _FALLING:
        scenario["goods"] = [good | {"start": kind.top} for good in scenario["goods"]]
    questions = 0

    def count(entry: Json) -> None:
        nonlocal questions
        for answer in entry.get("answers", {}).values():
            questions += len(answer.get("bundles") or answer.get("prices") or [answer])

    result = simulate(read_scenario(scenario), on_entry=count)
    assert result.status == "finished", result.reason
    return Run(result, questions / kind.bidders)


def main() -> None:
    done: dict[tuple[str, Kind], list[Run]] = {}

    def runs(name: str, kind: Kind) -> list[Run]:
        if (name, kind) not in done:
            done[name, kind] = [run(name, kind, seed) for seed in SEEDS]
        return done[name, kind]

    def cell(name: str, kind: Kind) -> str:
        try:
            own = runs(name, kind)
        except ScenarioError:
            return "–"
        assert [each.result.prices for each in own] == [each.result.prices for each in runs("ausubel", kind)]
        return f"{mean(each.result.rounds for each in own):.0f} / {mean(each.questions for each in own):.0f}"

    print(f"Rounds / questions for each bidder, with Vickrey payments; the mean of {len(SEEDS)} seeds.\n")
    print(f"| format | {' | '.join(map(str, COMPARED))} |\n|---|{'--:|' * len(COMPARED)}")
    for name in (name for name, traits in FORMATS.items() if traits.exact):
        print(f"| `{name}` | {' | '.join(cell(name, kind) for kind in COMPARED)} |", flush=True)

    print("\nThree bidders with negative bids, tied across 200 goods, where bids do not bind.\n")
    print("| format | payments | rounds | seconds of CPU |\n|---|---|--:|--:|")
    for name, payments in product(("ausubel", "singleton"), ("clearing", "vickrey")):
        rules = {"format": name, "payments": payments, "binding": False}
        scenario = read_scenario(markets.wide_tie(0, 200, 3, 4) | rules)
        began = time.process_time()
        result = simulate(scenario)
        assert result.status == "finished", result.reason
        print(
            f"| `{name}` | `{payments}` | {result.rounds} | {time.process_time() - began:.1f} |", flush=True
        )


if __name__ == "__main__":
    main()
