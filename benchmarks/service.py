"""The service under load, on loopback: `python -m benchmarks.service [rate] [load] [growth] [neighbours]`.

PostgreSQL is measured too if WALRAS_TEST_POSTGRES holds the URL of one to make a database in. Memory and
processor time are read from Linux, and include the server's workers.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

import uvloop
from sqlalchemy import make_url

from benchmarks.service_clients import Httpx, Script, Socket, bid
from tests import markets
from tests.live import ServerProcess, eventually

REPEATS = 3


class Cost(NamedTuple):
    seconds: float
    processor: float


def clock(bidders: int, rounds: int) -> Script:
    """One item, whose price rises a tick a round."""
    values = [rounds - 1 - index % (rounds - 1) for index in range(bidders - 1)] + [rounds]
    listed = [
        {"name": f"b{index}", "valuation": {"kind": "unit-demand", "values": {"item": value}}}
        for index, value in enumerate(values)
    ]
    return Script.of({"seed": 1, "step": 1, "goods": [{"name": "item"}], "bidders": listed})


def processor_seconds(processes: list[int]) -> float:
    """By the clocks that Linux's clock_getcpuclockid names, since /proc counts only hundredths."""
    return sum(time.clock_gettime(~each << 3 | 2) for each in processes)


def peak_megabytes(server: ServerProcess) -> float:
    statuses = (Path(f"/proc/{each}/status").read_text() for each in (server.process.pid, *server.workers()))
    return sum(int(status.partition("VmHWM:")[2].split()[0]) for status in statuses) / 1024


def run(server: ServerProcess, scripts: list[Script], client: type[Httpx | Socket] = Socket) -> Cost:
    """Run the auctions side by side, and check each result."""
    created = [server.create(script.scenario) for script in scripts]
    seats = []
    for auction, script in zip(created, scripts, strict=True):
        server.operator.post(f"/auctions/{auction['id']}/start").raise_for_status()
        seats += zip((seat["token"] for seat in auction["bidders"]), script.answers, strict=True)
    before = processor_seconds([server.process.pid, *server.workers()])
    seconds = uvloop.run(bid(client, server.url, seats))
    cost = Cost(seconds, processor_seconds([server.process.pid, *server.workers()]) - before)
    for auction, script in zip(created, scripts, strict=True):
        result = server.finish(auction["id"])["result"]
        assert all(result[field] == script.result[field] for field in ("prices", "allocation", "payments"))
    return cost


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*cells: str) -> None:
    print(f"\n| {' | '.join(cells)} |\n|{'---|' * len(cells)}")


def rate() -> None:
    """Whole auctions of 200 bidders: each answer is judged and on disk, and each round is computed."""
    heading("database", "clients", "bare, answers/s", "Walras", "ratio", "by processor time")
    with bare() as (url, process):

        def plain(script: Script, client: type[Httpx | Socket]) -> Cost:
            before = processor_seconds([process])
            seconds = uvloop.run(bid(client, url, [("token", answers) for answers in script.answers]))
            return Cost(seconds, processor_seconds([process]) - before)

        for name, server in servers():
            for client, script in ((Httpx, clock(200, 15)), (Socket, clock(200, 40))):
                pairs = [(plain(script, client), run(server, [script], client)) for _ in range(REPEATS)]
                ratios = [median(theirs[at] / ours[at] for theirs, ours in pairs) for at in (0, 1)]
                rates = [len(script) / median(pair[side].seconds for pair in pairs) for side in (0, 1)]
                cells = [*(f"{each:,.0f}" for each in rates), *(f"{each:.2f}" for each in ratios)]
                row(name, client.__name__.lower(), *cells)


def load() -> None:
    heading("database", "remote bidders", "answers", "seconds", "peak MB")
    loads = {
        "1 auction of 1,000, 6 goods": [Script.of(markets.large(0, 6, 1000, 10**4, supply=15))],
        "100 auctions of 10, 3 goods": [Script.of(markets.large(seed, 3, 10, 10**4)) for seed in range(100)],
    }
    for what, scripts in loads.items():
        for name, server in servers():
            seconds, peak = run(server, scripts).seconds, peak_megabytes(server)
            row(name, what, f"{sum(map(len, scripts)):,}", f"{seconds:.1f}", f"{peak:.0f}")


def growth() -> None:
    heading("database", "ten times the", "time", "processor time")
    sizes = {
        "bidders (100 to 1,000; 20 rounds)": (clock(100, 20), clock(1000, 20)),
        "rounds (100 to 1,000; 10 bidders)": (clock(10, 100), clock(10, 1000)),
    }
    for name, server in servers():
        for what, scripts in sizes.items():
            pairs = [[run(server, [script]) for script in scripts] for _ in range(REPEATS)]
            seconds, processor = (median(large[at] / small[at] for small, large in pairs) for at in (0, 1))
            row(name, what, f"{seconds:.1f}", f"{processor:.1f}")


def neighbours() -> None:
    """The heavy auction is 2,000 proxies on 20 goods, which keeps a processor busy throughout."""
    heading("database", "a round of 5 bidders alone, ms", "beside a heavy auction, ms", "ratio")
    small, heavy = clock(5, 200), markets.large(0, 20, 2000, 10**6, supply=100)
    for name, server in servers():
        pairs = []
        for _ in range(REPEATS):
            alone = run(server, [small]).seconds
            path = f"/auctions/{server.create(heavy)['id']}"
            server.operator.post(f"{path}/start")
            pairs.append((alone, run(server, [small]).seconds))
            assert server.operator.post(f"{path}/cancel").is_success, "the heavy auction ended too soon"
            rest(server)
        ratio = median(beside / alone for alone, beside in pairs)
        each = (f"{1000 * median(side) / small.result['rounds']:.1f}" for side in zip(*pairs, strict=True))
        row(name, *each, f"{ratio:.1f}")


def rest(server: ServerProcess) -> None:
    """Wait until no worker is computing."""

    def state(process: int) -> str:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]

    eventually(lambda: all(state(worker) == "S" for worker in server.workers()), 300)


def servers(prelude: str = "") -> Iterator[tuple[str, ServerProcess]]:
    """A new, warmed-up server on each database in turn."""
    for name, database in (("SQLite", tempfile.TemporaryDirectory), ("PostgreSQL", postgres)):
        if name == "SQLite" or os.environ.get("WALRAS_TEST_POSTGRES"):
            with database() as place, ServerProcess(place, prelude) as server:
                run(server, [clock(5, 10)])
                yield name, server
                # One that is killed leaves a warning about its workers among the figures.
                server.terminate()


@contextmanager
def postgres() -> Iterator[str]:
    import psycopg

    url, name = os.environ["WALRAS_TEST_POSTGRES"], f"walras_benchmark_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield make_url(url).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def bare() -> Iterator[tuple[str, int]]:
    with socket.create_server(("127.0.0.1", 0), backlog=4096) as listening:
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        command = [sys.executable, "-m", "benchmarks.service_clients", str(listening.fileno())]
        with subprocess.Popen(command, pass_fds=[listening.fileno()]) as process:
            try:
                yield f"http://127.0.0.1:{listening.getsockname()[1]}", process.pid
            finally:
                process.kill()


def main() -> None:
    from server.open_files import raise_limit

    raise_limit()
    parts = {part.__name__: part for part in (rate, load, growth, neighbours)}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
