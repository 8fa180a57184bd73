"""The three live formats on the value models GSVM and LSVM, with sincere bots. Times are processor seconds.

    python -m benchmarks.package_rounds [DRAWS [MODEL]]

Efficiency is against a dynamic program over all sets of goods, which shares no code with the engine.
"""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random
from statistics import mean, median
from typing import NamedTuple

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.scenario.documents import Json
from auctioneer.study.value_models import MODELS, model_market
from tests.formats.packages.brute_force import best_of_model

RULES: dict[str, Json] = {
    "package-rounds": {"payments": "vickrey"},
    "combinatorial-clock": {"payments": "core"},
    "spectrum-clock": {"payments": "clearing"},
}


class Run(NamedTuple):
    efficiency: Fraction
    rounds: int
    all_rounds: int
    """With settlement."""
    bids: float
    """A bidder's, in the mean and before settlement: packages, or in spectrum-clock changes of quantity."""
    all_bids: float
    winners: int
    unsettled: int
    is_proved: bool
    seconds: float


def play(market: Json, name: str, best: Fraction) -> Run:
    rounds, bids = Counter[bool](), Counter[bool]()

    def count(entry: Json) -> None:
        if "answers" in entry:
            rounds[entry["settlement"]] += 1
            bids[entry["settlement"]] += sum(
                len(each["bids"]) if "bids" in each else bool(each["bundle"])
                for each in entry["answers"].values()
            )

    began = time.process_time()
    result = simulate(read_scenario(market | RULES[name] | {"format": name, "seed": 1}), on_entry=count)
    seconds, bidders = time.process_time() - began, len(market["bidders"])
    assert result.welfare is not None, result.reason
    return Run(
        result.welfare / best,
        rounds[False],
        rounds.total(),
        bids[False] / bidders,
        bids.total() / bidders,
        sum(map(bool, result.allocation.values())),
        len(result.unsettled or ()),
        not result.gap,
        seconds,
    )


def _spread(figures: Sequence[float]) -> str:
    return f"{median(figures):.3g} ({max(figures):.3g})"


def lines(model: str, runs: dict[str, list[Run]]) -> Iterator[str]:
    for name, own in runs.items():
        cells = [
            f"{float(mean(each.efficiency for each in own)):.2%}",
            f"{float(min(each.efficiency for each in own)):.2%}",
            str(sum(each.efficiency == 1 for each in own)),
            *(_spread([getattr(each, field) for each in own]) for field in ("rounds", "bids", "seconds")),
        ]
        yield f"| {model.upper()} | `{name}` | {' | '.join(cells)} |"
    own = runs["package-rounds"]
    winners = sum(each.winners for each in own)
    settled = sum(each.winners - each.unsettled for each in own)
    early = sum(each.winners - each.unsettled for each in own if each.all_rounds <= 100)
    yield (
        f"\n{model.upper()}, package-rounds: {sum(each.is_proved for each in own)} of {len(own)} proved; "
        f"{settled} of {winners} winners settled, {early} of them in auctions of up to 100 rounds in all; "
        f"with settlement {_spread([each.all_rounds for each in own])} rounds and "
        f"{_spread([each.all_bids for each in own])} bids a bidder.\n"
    )


def main() -> None:
    draws = int(sys.argv[1]) if sys.argv[1:] else 50
    print("Medians, with the most in brackets.\n")
    for model in sys.argv[2:] or MODELS:
        runs = defaultdict[str, list[Run]](list)
        for number in range(draws):
            market = model_market(model, Random(f"benchmark {number}"))
            best = best_of_model(market)
            for name in RULES:
                runs[name].append(play(market, name, best))
                print(model, number, name, *runs[name][-1], file=sys.stderr)
        print("| model | format | efficiency | least | best found | rounds | bids a bidder | seconds |")
        print("|---|---|--:|--:|--:|--:|--:|--:|", *lines(model, runs), sep="\n", flush=True)


if __name__ == "__main__":
    main()
