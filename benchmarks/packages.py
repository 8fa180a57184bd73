"""`walras solve` with core payments on CATS files, beside `plain_packages.py`. The two must agree.

Arguments are CATS files. Without any, markets of three kinds are generated from `--seed`. Seconds are by the
clock, so run it on an idle machine.
"""

import argparse
import random
from collections.abc import Callable
from math import isclose
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.whole_jobs import ROOT, Cost, measure

_SIDE, _BIDS = 7, 700


def _region(chance: random.Random) -> set[int]:
    held = {chance.randrange(_SIDE**2)}
    while chance.random() < 0.85:
        row, column = divmod(chance.choice(sorted(held)), _SIDE)
        down, across = chance.choice([(0, 1), (0, -1), (1, 0), (-1, 0)])
        held.add((row + down) % _SIDE * _SIDE + (column + across) % _SIDE)
    return held


def _scattered(chance: random.Random) -> set[int]:
    return set(chance.sample(range(_SIDE**2), min(2 + int(chance.expovariate(0.25)), 20)))


def _span(chance: random.Random) -> set[int]:
    return set(range(start := chance.randrange(_SIDE**2), min(start + chance.randint(1, 8), _SIDE**2)))


def generated(folder: Path, shape: Callable[[random.Random], set[int]], seed: int) -> Path:
    """Bidders have up to five alternatives, each worth its goods' common values, their own and a synergy."""
    chance, goods, lines = random.Random(seed), _SIDE**2, list[str]()
    common, dummy = [chance.uniform(1, 100) for _ in range(goods)], goods
    while len(lines) < _BIDS:
        own = [max(each + chance.uniform(-50, 50), 1) for each in common]
        for held in [shape(chance) for _ in range(chance.randint(1, 5))]:
            value = sum(own[good] for good in held) * (1 + 0.02 * len(held))
            lines.append("\t".join(map(str, [len(lines), f"{value:.2f}", *sorted(held), dummy, "#"])))
        dummy += 1
    file = folder / f"{shape.__name__.strip('_')}-{seed}.txt"
    file.write_text("\n".join([f"goods {goods}", f"bids {len(lines)}", f"dummy {dummy - goods}", *lines]))
    return file


def timed(*arguments: object) -> tuple[float, Cost]:
    began, cost = perf_counter(), measure(arguments)
    return perf_counter() - began, cost


def compare(files: list[Path]) -> None:
    print(
        "| file | seconds | processor seconds | MB | the script's seconds | its processor seconds | ratio |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    ratios = []
    for file in files:
        seconds, ours = timed("-m", "walras", "solve", file, "--json", "--solver-seconds", 3600)
        its_seconds, theirs = timed(ROOT / "benchmarks/plain_packages.py", file)
        for figure in ("welfare", "house_balance"):
            assert isclose(float(ours.result[figure]), theirs.result[figure], rel_tol=1e-4), (file, figure)
        ratios.append((seconds / its_seconds, ours.seconds / theirs.seconds))
        print(
            f"| {file.stem} | {seconds:.1f} | {ours.seconds:.1f} | {ours.megabytes:.0f} | "
            f"{its_seconds:.1f} | {theirs.seconds:.1f} | {ratios[-1][0]:.2f} |",
            flush=True,
        )
    by_clock, by_processor = map(geometric_mean, zip(*ratios, strict=True))
    print(f"\nThe geometric mean is {by_clock:.2f}, and {by_processor:.2f} in processor time.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    with TemporaryDirectory() as folder:
        shapes = () if given.files else (_region, _scattered, _span)
        compare(
            [*map(Path.resolve, given.files), *(generated(Path(folder), each, given.seed) for each in shapes)]
        )


if __name__ == "__main__":
    main()
