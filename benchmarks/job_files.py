"""Seeded files for whole commands to read. `python -m benchmarks.job_files FOLDER` writes them all."""

import json
import random
import sys
from pathlib import Path

from benchmarks.sealed_markets import assignment, product_mix
from tests import markets


def sealed_bids(bids: int) -> str:
    return json.dumps(product_mix(0, bids, 0, 50, 10**6).scenario(bids // 20))


def matrix(size: int, top: int) -> str:
    rows = enumerate(assignment(0, size, top).values.tolist())
    lines = [["bidder", *(f"room {good}" for good in range(size))], *([f"b{n}", *row] for n, row in rows)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def orders(count: int) -> str:
    """A hundred orders for each trader, half of whom sell, at prices in cents."""
    rng, lines = random.Random(0), ["trader,side,quantity,price\n"]
    for _ in range(count):
        trader, cents = rng.randrange(count // 100), rng.randint(1_000, 20_000)
        side = "sell" if trader % 2 else "buy"
        lines.append(f"t{trader},{side},{rng.randint(1, 100)},{cents // 100}.{cents % 100:02}\n")
    return "".join(lines)


def rooms(goods: int, bidders: int) -> str:
    rng, names = random.Random(0), [f"room {good}" for good in range(goods)]
    valuations = (
        {"kind": "unit-demand", "values": {name: rng.randint(1, 1_000) for name in names}}
        for _ in range(bidders)
    )
    listed = [{"name": f"b{number}", "valuation": each} for number, each in enumerate(valuations)]
    return json.dumps({"seed": 0, "goods": [{"name": name} for name in names], "bidders": listed})


def write(folder: Path) -> None:
    texts = {
        "bids.json": sealed_bids(50_000),
        "fewer-bids.json": sealed_bids(10_000),
        "matrix.csv": matrix(400, 1_000),
        "orders.csv": orders(100_000),
        "five-licences.json": (Path(__file__).parents[1] / "examples/five-licences.json").read_text("utf-8"),
        "rooms.json": rooms(100, 120),
        "lots.json": json.dumps(markets.large(0, 20, 40, 10**6)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
