"""How long it takes to solve a tender, and how much of that goes to its awards and statistics."""

from collections.abc import Callable
from functools import partial
from random import Random
from time import process_time

from auctioneer.engine.admission import parse_scenario
from auctioneer.market.result import Outcome
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import Json
from auctioneer.solvers import solve
from auctioneer.solvers.tenders import as_tender


def tender(bidders: int, bids: int, goods: int = 1, **rules: object) -> Json:
    """Each bid names every good, and about half of the lots that are bid for can be had."""
    rng, names = Random(1), [f"g{number}" for number in range(goods)]

    def bid() -> Json:
        values = {name: f"{rng.randint(9000, 9999) / 100}" for name in names}
        return {"quantity": rng.randint(1, 99), "values": values}

    lists = ({"kind": "bids", "bids": [bid() for _ in range(bids)]} for _ in range(bidders))
    return {
        "format": "product-mix",
        "payments": "as-bid",
        "tick": "0.01",
        "goods": [{"name": name, "supply": 25 * bidders * bids // goods} for name in names],
        "bidders": [{"name": f"b{number}", "valuation": each} for number, each in enumerate(lists)],
    } | rules


def seconds(work: Callable[[], object]) -> float:
    """The least processor time of three runs."""
    times = []
    for _ in range(3):
        start = process_time()
        work()
        times.append(process_time() - start)
    return min(times)


def row(what: str, document: Json) -> None:
    scenario = parse_scenario(document | {"seed": 1})
    result = solve(scenario)
    outcome = Outcome(result.allocation, result.payments, result.prices)

    def itemise() -> None:
        as_tender(Proceedings(scenario), scenario, functions=(), robust=False)[0].itemised(outcome)

    whole = seconds(partial(solve, scenario))
    share = "" if scenario.in_rates else f"{seconds(itemise) / whole:.0%}"
    print(f"| {what} | {whole:.2f} | {share} |")


def main() -> None:
    print("| tender | solve, s | of that, awards and statistics |\n|---|--:|--:|")
    row("80 bidders of 5 bids", tender(80, 5))
    row("1,000 bidders of 20 bids", tender(1000, 20))
    row("the same in rates", tender(1000, 20, quote="rate"))
    row("20,000 bidders of one bid", tender(20_000, 1))
    row("100 bidders of 100 bids, each for any of 20 goods", tender(100, 100, 20))


if __name__ == "__main__":
    main()
