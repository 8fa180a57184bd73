"""Whole commands, from starting Python to the printed result, beside other solvers and the release.

Times are processor time, children included, and memory is the peak of the largest process. The two sides of
a row take turns and must agree. Arguments choose rows by name, and `--turns N` takes the least of N times.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.targets import verdict

ROOT = Path(__file__).parents[1]
RELEASE = "e2eaa18"
PACKAGES = ("auctioneer", "bidder_client", "server", "walras")


class Row(NamedTuple):
    command: str
    beside: str
    """`release`, a function of peers.py, or another command."""
    at_most: float | None


ROWS = {
    "json": Row("solve bids.json --payments clearing", "min_cost_flow", 1.5),
    "json-vickrey": Row("solve bids.json", "min_cost_flow", 1.5),
    "json-release": Row("solve bids.json", "release", None),
    "json-growth": Row("solve bids.json", "solve fewer-bids.json", 12),
    "matrix": Row("solve matrix.csv --numbers values", "assignment", 1.5),
    "matrix-fine": Row("solve fine-matrix.csv --numbers values", "assignment", 1.5),
    "matrix-release": Row("solve matrix.csv --numbers values", "release", None),
    "orders": Row("solve orders.csv", "release", 0.2),
    "orders-growth": Row("solve orders.csv", "solve fewer-orders.csv", 12),
    "rooms": Row("simulate rooms.json", "release", 0.25),
    "lots": Row("simulate lots.json", "release", 0.4),
    "run": Row("run lots.json", "release", 0.5),
    "start": Row("run five-licences.json", "release", None),
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    result: dict[str, Any]


def measure(arguments: Sequence[object], code: Path) -> Cost:
    """A process inherits its parent's peak of memory, so this one imports and reads nothing large."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("WALRAS_")}
    with TemporaryDirectory() as folder, Path(folder, "errors").open("w+") as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", *map(str, arguments)],
            cwd=folder,
            env=variables | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"},
            stdout=subprocess.PIPE,
            stderr=errors,
        )
        with process.stdout:
            output = process.stdout.read()
        _, process.returncode, used = os.wait4(process.pid, 0)
        assert not process.returncode, Path(errors.name).read_text()
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(used.ru_utime + used.ru_stime, megabytes, json.loads(output))


def prepare(folder: Path) -> None:
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "release", filter="data")
    for code in (ROOT, folder / "release"):
        for package in PACKAGES:
            compileall.compile_dir(code / package, quiet=1)
    subprocess.run([sys.executable, "-m", "benchmarks.job_files", folder], cwd=ROOT, check=True)


def compare(rows: Sequence[Row], folder: Path, turns: int) -> None:
    @cache
    def walras(command: str, code: Path, turn: int) -> Cost:
        verb, file, *flags = command.split()
        return measure(["-m", "walras", verb, folder / file, *flags, "--seed", 0, "--json"], code)

    def other(row: Row, turn: int) -> Cost:
        if row.beside == "release":
            # That release takes every matrix for values, and has no such flag.
            return walras(row.command.removesuffix(" --numbers values"), folder / "release", turn)
        if " " in row.beside:
            return walras(row.beside, ROOT, turn)
        return measure([ROOT / "benchmarks/peers.py", row.beside, folder / row.command.split()[1]], ROOT)

    print("| command | beside | seconds | its seconds | ratio | at most | MB | its MB |")
    print("|---|---|--:|--:|--:|---|--:|--:|")
    for row in rows:
        pairs = [(walras(row.command, ROOT, turn), other(row, turn)) for turn in range(turns)]
        ours, theirs = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*pairs, strict=True))
        for field in () if " " in row.beside else {"welfare", "prices", "payments"} & theirs.result.keys():
            assert ours.result[field] == theirs.result[field], f"{row}: they differ in {field}"
        ratio = ours.seconds / theirs.seconds
        larger = ": MISSED" if row.beside == "release" and ours.megabytes > theirs.megabytes else ""
        print(
            f"| `{row.command}` | {row.beside} | {ours.seconds:.2f} | {theirs.seconds:.2f} | {ratio:.2f} | "
            f"{verdict(ratio, row.at_most)} | {ours.megabytes:.0f}{larger} | {theirs.megabytes:.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; by default all")
    parser.add_argument("--turns", type=int, default=1)
    given = parser.parse_args()
    if unknown := [name for name in given.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}; choose from {', '.join(ROWS)}")
    with TemporaryDirectory() as folder:
        prepare(Path(folder))
        compare([ROWS[name] for name in given.rows or ROWS], Path(folder), given.turns)


if __name__ == "__main__":
    main()
