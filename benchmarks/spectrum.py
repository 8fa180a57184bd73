"""The spectrum clock at the size of a national sale: `python -m benchmarks.spectrum`."""

import random
import resource
import sys
import time
from collections.abc import Callable
from statistics import mean

import walras
from auctioneer.engine.auction import Auction
from auctioneer.scenario.documents import Json

GOODS, BIDDERS = 3_000, 250


def national_sale() -> Json:
    """A few bidders want most licences, and the rest those of one region. A fifth have a limit in all."""
    rng = random.Random(0)
    reserves = [rng.randint(10, 1_000) for _ in range(GOODS)]
    goods = [
        {
            "name": f"area {number}",
            "supply": rng.randint(1, 7),
            "reserve": reserve,
            "points": 1 + reserve // 100,
        }
        for number, reserve in enumerate(reserves)
    ]

    def bidder(number: int) -> Json:
        size = 2_000 if number < 4 else rng.randint(20, 150)
        first = rng.randrange(GOODS - size)
        values = {
            f"area {good}": sorted(
                (rng.randint(reserves[good], 8 * reserves[good]) for _ in range(rng.randint(1, 3))),
                reverse=True,
            )
            for good in range(first, first + size)
        }
        limit = {"limit": size // 3} if number % 5 == 4 else {}
        return {"name": f"bidder {number}", "valuation": {"kind": "marginal", "values": values, **limit}}

    return {
        "format": "spectrum-clock",
        "seed": 0,
        "goods": goods,
        "bidders": list(map(bidder, range(BIDDERS))),
    }


def round_of_switches(bids: int) -> Callable[[], float]:
    """A round in which each change frees a bid earlier in the queue, so that rescanning would be quadratic.

    Every lot is held, and one good is held twice. Each holder switches to the next good at a lower price
    than the one before it, so the spare lot travels from the back of the queue to its front.
    """
    width = bids // 2
    goods = [{"name": str(good), "reserve": 10**6} for good in range(width + 1)]
    names = [f"bidder {number}" for number in range(width)]
    scenario = walras.read_scenario(
        {
            "format": "spectrum-clock",
            "goods": [*goods, {"name": "contested"}],
            "bidders": [{"name": name} for name in (*names, "first", "second")],
        }
    )
    opening: dict[str, list[Json]] = {
        name: [{"good": "contested", "lots": 1}] for name in ("first", "second")
    }
    opening["first"].append({"good": "0", "lots": 1})
    opening |= {name: [] for name in names}
    switches: dict[str, list[Json]] = {name: [] for name in opening}
    for good in range(width):
        name, price = names[good], 10**6 + 2 * (width - good)
        opening[name].append({"good": str(good), "lots": 1})
        switches[name] += [
            {"good": str(good), "lots": 0, "price": price},
            {"good": str(good + 1), "lots": 1, "price": price - 1},
        ]

    def timed() -> float:
        auction = Auction(scenario)
        auction.close({name: {"bids": listed} for name, listed in opening.items()})
        began = time.process_time()
        closed = auction.close({name: {"bids": listed} for name, listed in switches.items()})
        seconds = time.process_time() - began
        assert (
            sum(bid["applied"] for news in closed["report"]["private"].values() for bid in news["bids"])
            == bids
        )
        return seconds

    return timed


def round_at_random(bids: int) -> Callable[[], float]:
    """Each bidder holds as many goods as it switches away from, among goods that are about fully demanded."""
    rng, each = random.Random(0), bids // BIDDERS // 2
    goods = [
        {"name": str(good), "supply": max(1, bids // GOODS // 2), "reserve": 1_000} for good in range(GOODS)
    ]
    chosen = {f"bidder {number}": rng.sample(range(GOODS), 2 * each) for number in range(BIDDERS)}
    scenario = walras.read_scenario(
        {"format": "spectrum-clock", "goods": goods, "bidders": [{"name": name} for name in chosen]}
    )
    opening = {
        name: {"bids": [{"good": str(g), "lots": 1} for g in own[:each]]} for name, own in chosen.items()
    }
    switches = {
        name: {
            "bids": [
                {"good": str(good), "lots": int(place >= each), "price": rng.randint(1_000, 1_100)}
                for place, good in enumerate(own)
            ]
        }
        for name, own in chosen.items()
    }

    def timed() -> float:
        auction = Auction(scenario)
        auction.close(opening)
        began = time.process_time()
        auction.close(switches)
        return time.process_time() - began

    return timed


def main() -> None:
    document, began = national_sale(), time.process_time()
    result = walras.simulate(document)
    assert result.status == "finished", result.reason
    seconds = time.process_time() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(
        f"{GOODS:,} goods and {BIDDERS} bidders: {result.rounds} rounds, {seconds:.0f} s of CPU, "
        f"{megabytes:.0f} MB at most.\n",
        flush=True,
    )
    del document, result
    print("| round | bids | seconds | ten times the bids | ratio |\n|---|--:|--:|--:|--:|")
    for name, bids, make in (
        ("switches at random", 5_000, round_at_random),
        ("one chain of switches", 600, round_of_switches),
    ):
        small, large = make(bids), make(10 * bids)
        # Ten small rounds last as long as a large one, so a quiet moment favours neither.
        turns = [(mean(small() for _ in range(10)), large()) for _ in range(3)]
        few, many = map(min, zip(*turns, strict=True))
        print(f"| {name} | {bids:,} | {few:.2f} | {many:.2f} | {many / few:.1f} |", flush=True)


if __name__ == "__main__":
    main()
