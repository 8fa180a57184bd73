"""Whole commands, from starting Python to the printed result, beside scripts for other solvers.

Times are processor time, children included, and memory is the peak of the largest process. The two sides of
a row take turns and must agree. Arguments choose rows by name, and `--turns N` takes the least of N times.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]
PACKAGES = ("auctioneer", "bidder_client", "server", "walras")


class Row(NamedTuple):
    command: str
    peer: str | None = None
    """A function of peers.py."""


ROWS = {
    "json": Row("solve bids.json", "min_cost_flow"),
    "json-clearing": Row("solve bids.json --payments clearing", "min_cost_flow"),
    "fewer": Row("solve fewer-bids.json", "min_cost_flow"),
    "matrix": Row("solve matrix.csv --numbers values", "assignment"),
    "orders": Row("solve orders.csv"),
    "rooms": Row("simulate rooms.json"),
    "lots": Row("simulate lots.json"),
    "run": Row("run lots.json"),
    "start": Row("run five-licences.json"),
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes

    @property
    def result(self) -> dict[str, Any]:
        return json.loads(self.output)


def measure(arguments: Sequence[object]) -> Cost:
    """A process inherits its parent's peak of memory, so the caller must not have read anything large."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("WALRAS_")}
    with TemporaryDirectory() as folder, Path(folder, "errors").open("w+") as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", *map(str, arguments)],
            cwd=folder,
            env=variables | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"},
            stdout=subprocess.PIPE,
            stderr=errors,
        )
        with process.stdout:
            output = process.stdout.read()
        _, process.returncode, used = os.wait4(process.pid, 0)
        assert not process.returncode, Path(errors.name).read_text()
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(used.ru_utime + used.ru_stime, megabytes, output)


def prepare(folder: Path) -> None:
    for package in PACKAGES:
        compileall.compile_dir(ROOT / package, quiet=1)
    subprocess.run([sys.executable, "-m", "benchmarks.job_files", folder], cwd=ROOT, check=True)


def compared(row: Row, folder: Path, turns: int) -> str:
    verb, file, *flags = row.command.split()
    sides = [["-m", "walras", verb, folder / file, *flags, "--seed", 0, "--json"]]
    if row.peer:
        sides.append([ROOT / "benchmarks/peers.py", row.peer, folder / file])
    costs = zip(*([measure(side) for side in sides] for _ in range(turns)), strict=True)
    ours, *others = (min(each, key=lambda cost: cost.seconds) for each in costs)
    beside = "| | |"
    for theirs in others:
        assert ours.result["welfare"] == theirs.result["welfare"], f"{row.command}: the welfare differs"
        ratio = ours.seconds / theirs.seconds
        beside = f"{row.peer} | {theirs.seconds:.2f} | {theirs.megabytes:.0f} | {ratio:.2f}"
    return f"| `{row.command}` | {ours.seconds:.2f} | {ours.megabytes:.0f} | {beside} |"


def compare(rows: Sequence[Row], folder: Path, turns: int) -> None:
    print("| command | seconds | MB | beside | its seconds | its MB | ratio |\n|---|--:|--:|---|--:|--:|--:|")
    # Each row has a new process, or the memory that one result took to read would count in the next row.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for row in rows:
            print(pool.submit(compared, row, folder, turns).result(), flush=True)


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
