"""Every format and feature through every interface, at a usual size and ten times that; worst cells first.

A cell is one command, run in a fork of a process that has loaded Walras and run nothing. Its time is
processor time, children included, and its memory is how far the peak rose. Creation over REST is timed in a
server on loopback, and has no figure for memory. It needs Linux.

Words choose cells: `ausubel product-mix plain windows solve bids` runs those of either format, with either
feature, through `solve`, at the usual size and with ten times the bids. `run` comes only by name.
"""

import argparse
import gc
import json
import os
import pkgutil
import resource
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import yaml
from openpyxl import Workbook

import auctioneer
import walras.cli
from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import BUILT_IN
from benchmarks.cell_markets import CASES, SIZES, scenario
from benchmarks.service import processor_seconds
from tests.live import ServerProcess

COMMANDS = {
    "solve": "solve market.json --json",
    "simulate": "simulate market.json --json --log log.jsonl",
    "replay": "replay log.jsonl --json",
    "export-csv": "export log.jsonl -o export.csv",
    "export-xlsx": "export log.jsonl -o export.xlsx",
    "export-svg": "export log.jsonl -o export.svg",
    "compare": "compare market.json --format {format} --json",
    "import-json": "import market.json",
    "import-yaml": "import market.yaml",
    "import-csv": "import market.csv --supply 5 --numbers values",
    "import-xlsx": "import market.xlsx --supply 5 --numbers values",
    "run": "run market.json --json",
}
INTERFACES = [*COMMANDS, "create"]
_LEAST_SECONDS, _LEAST_MEGABYTES = 0.05, 5
"""Ratios are taken against no less, since below this the figures are noise."""


class Cell(NamedTuple):
    format: str
    feature: str
    interface: str
    size: str


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    is_cut_short: bool = False

    def __str__(self) -> str:
        return (
            f"over {self.seconds:.1f} s"
            if self.is_cut_short
            else f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"
        )


def forked(command: str, folder: Path, limit: int) -> Cost | str:
    """The cost, or the words with which the command was refused."""
    sys.stdout.flush()
    if not (child := os.fork()):
        status = 1
        try:
            os.setsid()
            os.chdir(folder)
            Path("before").write_text(str(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss))
            for number, name in ((1, "printed"), (2, "errors")):
                os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), number)
            resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
            signal.alarm(20 * limit)
            status = walras.cli.app(command.split(), standalone_mode=False) or 0
        except Exception as error:
            print(repr(error), file=sys.stderr, flush=True)
        finally:
            os._exit(status)
    _, status, used = os.wait4(child, 0)
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    if os.WIFEXITED(status) and status:
        return (folder / "errors").read_text().strip().rpartition("\n")[2][:140]
    risen = (used.ru_maxrss - int((folder / "before").read_text())) / 1024
    return Cost(used.ru_utime + used.ru_stime, risen, os.WIFSIGNALED(status))


def created(server: ServerProcess, market: Json) -> Cost | str:
    before = processor_seconds([server.pid, *server.workers()])
    reply = server.operator.post("/auctions", json=market, timeout=300)
    seconds = processor_seconds([server.pid, *server.workers()]) - before
    return Cost(seconds, 0) if reply.is_success else reply.text[:140]


def write_sheets(market: Json, folder: Path) -> None:
    """The sheets have a row for each good of each bid, as orders of their own."""
    rows: list[list[object]] = [["bidder", "good", "side", "quantity", "price"]]
    for bidder in market["bidders"]:
        for bid in bidder["valuation"]["bids"]:
            rows += (
                [bidder["name"], good, "buy", bid["quantity"], price] for good, price in bid["values"].items()
            )
    lines = (",".join(map(str, row)) + "\n" for row in rows)
    (folder / "market.csv").write_text("".join(lines))
    sheet = (book := Workbook(write_only=True)).create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(folder / "market.xlsx")
    (folder / "market.yaml").write_text(yaml.dump(market, Dumper=yaml.CSafeDumper))


def measured(
    case: tuple[str, str],
    size: str,
    interfaces: Sequence[str],
    seed: int,
    limit: int,
    server: Callable[[], ServerProcess],
) -> Iterator[tuple[Cell, Cost | str]]:
    market = scenario(*case, size, seed)
    with TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("market.json").write_text(json.dumps(market))
        if case != ("product-mix", "plain"):
            # Only the reading differs between kinds of file, so one case serves.
            interfaces = [each for each in interfaces if each == "import-json" or "import" not in each]
        else:
            write_sheets(market, folder)
        if not BUILT_IN[case[0]].priced and case[0] != "sealed-packages":
            interfaces = [each for each in interfaces if each != "solve"]
        logged = [each for each in interfaces if "log.jsonl" in COMMANDS.get(each, "")]
        has_log = True
        for interface in (
            each for each in INTERFACES if each in interfaces or (logged and each == "simulate")
        ):
            if interface == "create":
                cost = created(server(), market)
            elif has_log or interface not in (*logged, "compare", "run"):
                cost = forked(COMMANDS[interface].format(format=case[0]), folder, limit)
            else:
                continue
            if interface == "simulate":
                has_log = isinstance(cost, Cost) and not cost.is_cut_short
            yield Cell(*case, interface, size), cost


def report(costs: dict[Cell, Cost], rows: int) -> None:
    bases: dict[str, Callable[[Cell], Cell]] = {
        "against the format's plain case": lambda cell: cell._replace(feature="plain"),
        "against the usual size": lambda cell: cell._replace(size="usual"),
    }
    for cell in (cell for cell, cost in costs.items() if cost.is_cut_short):
        print("Past the limit, and so worse than its ratios show:", *cell)
    measures = (("Time", 0, _LEAST_SECONDS), ("Memory", 1, _LEAST_MEGABYTES))
    for (against, base), (measure, index, least) in product(bases.items(), measures):
        ratios = [
            (cost[index] / max(costs[base(cell)][index], least), cell)
            for cell, cost in costs.items()
            if base(cell) != cell and base(cell) in costs
        ]
        print(f"\n{measure} {against}\n\n| format | feature | interface | size | cost | beside | times |")
        print("|---|---|---|---|--:|--:|--:|")
        for ratio, cell in sorted(ratios, reverse=True)[:rows]:
            print(f"| {' | '.join(cell)} | {costs[cell]} | {costs[base(cell)]} | {ratio:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*", help="formats, features, interfaces and sizes; by default all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=int, default=10, help="processor seconds for one cell")
    parser.add_argument("--rows", type=int, default=12, help="of each table")
    given = parser.parse_args()
    axes = [*(list(dict.fromkeys(each)) for each in zip(*CASES, strict=True)), INTERFACES, list(SIZES)]
    if unknown := set(given.words).difference(*axes):
        parser.error(f"there is no {unknown.pop()}; choose from {', '.join(' '.join(each) for each in axes)}")
    formats, features, interfaces, sizes = (
        [each for each in axis if each in given.words] or [each for each in axis if each != "run"]
        for axis in axes
    )
    for package in (auctioneer, walras.cli):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    for name in ("walras.api", "scipy.optimize", "scipy.sparse.csgraph", "highspy", "clevercsv"):
        import_module(name)
    _warm_up()
    # Or each fork would copy every page that the collector looks at.
    gc.freeze()
    costs: dict[Cell, Cost] = {}
    with ExitStack() as stack:

        @cache
        def server() -> ServerProcess:
            started = ServerProcess(Path(stack.enter_context(TemporaryDirectory()))).start()
            stack.callback(started.terminate)
            started.create(scenario("ausubel", "plain", "usual", 0))
            return started

        cases = [case for case in CASES if case[0] in formats and case[1] in ("plain", *features)]
        for case, size in product(cases, dict.fromkeys(["usual", *sizes])):
            for cell, cost in measured(case, size, interfaces, given.seed, given.limit, server):
                print(*cell, cost, file=sys.stderr, flush=True)
                if isinstance(cost, Cost):
                    costs[cell] = cost
    report(costs, given.rows)


def _warm_up() -> None:
    """Schemas are built at their first use, which would otherwise be charged to every cell."""
    from pydantic import BaseModel

    waiting = [BaseModel]
    for model in waiting:
        waiting += model.__subclasses__()
        if model.__module__.startswith("auctioneer."):
            model.model_rebuild()


if __name__ == "__main__":
    main()
