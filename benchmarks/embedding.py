"""What webhooks cost an auction, how quickly they and mail go out, and what frames and `POST /solve` add."""

import random
import time
from collections.abc import Callable
from statistics import median
from tempfile import TemporaryDirectory

import pandas as pd

import walras
from benchmarks.service import processor_seconds
from bidder_client import Operator
from tests.live import ServerProcess, eventually
from tests.server.mailbox import Mailbox, addressed
from tests.server.playing import one_item, without_valuations
from tests.server.receiver import Receiver

ROUNDS, SEATS, TRIES = 300, 500, 3


def timed(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    """The median, after one run that loads what is needed."""
    work()
    times = []
    for _ in range(TRIES):
        began = clock()
        work()
        times.append(clock() - began)
    return median(times)


def auction(receiver: Receiver | None) -> tuple[float, float]:
    """The seconds until an auction among proxies has ended, and until its last event has been taken."""
    with (
        TemporaryDirectory() as folder,
        ServerProcess(folder, **(receiver.settings if receiver else {}), log_level="error") as server,
        Operator(server.url, server.token) as operator,
    ):
        ended, told = [], []
        for _ in range(1 + TRIES):
            created = operator.create(one_item(ROUNDS + 9, ROUNDS, step=1))["id"]
            began = time.monotonic()
            operator.start(created)
            operator.result(created)
            ended.append(time.monotonic() - began)
            if receiver and receiver.reply(None) == 204:
                receiver.until(created)
                told.append(receiver.taken[-1].at - began)
        return median(ended[1:]), median(told[1:] or [float("nan")])


def invitations() -> float:
    with (
        TemporaryDirectory() as folder,
        Mailbox() as mailbox,
        ServerProcess(folder, smtp_url=mailbox.url) as server,
    ):
        server.create(without_valuations(addressed(one_item(*range(SEATS)))))
        began = time.monotonic()
        eventually(lambda: len(mailbox.messages) == SEATS, 600)
        return time.monotonic() - began


def frames(rows: int, server: ServerProcess, operator: Operator) -> None:
    def on_both_sides() -> float:
        return time.process_time() + processor_seconds([server.pid, *server.workers()])

    rng = random.Random(rows)
    bids = [(f"b{row // 5}", rng.randint(1, 9), rng.randint(100, 9999) / 100) for row in range(rows)]
    frame = pd.DataFrame(bids, columns=["bidder", "quantity", "price"])
    sheet, options = frame.to_csv(index=False).encode(), {"numbers": "values", "supply": rows}
    scenario = walras.read_scenario(frame, **options, tick="0.01").to_json() | {"payments": "clearing"}
    result = walras.solve(scenario)
    seconds = [
        timed(lambda: walras.read_scenario(sheet, **options)),
        timed(lambda: walras.read_scenario(frame, **options)),
        timed(lambda: walras.solve(scenario)),
        timed(lambda: operator.solve(scenario), on_both_sides),
        timed(result.to_frame),
        timed(result._repr_html_),
    ]
    print(f"| {rows:,} | " + " | ".join(f"{1000 * each:,.0f}" for each in seconds) + " |")


def main() -> None:
    print(f"| receiver | {ROUNDS} rounds end after, s | the last event is taken after, s |\n|---|--:|--:|")
    print(f"| none is set | {auction(None)[0]:.2f} | |")
    for name, status in (("replies 500", 500), ("replies 204", 204)):
        with Receiver(lambda _, status=status: status) as receiver:
            print("| {} | {:.2f} | {:.2f} |".format(name, *auction(receiver)).replace("nan ", ""))
    print(f"\n{SEATS} invitations have arrived after {invitations():.1f} s\n")
    print(
        "| bids | read CSV, ms | read a frame | `solve` | `Operator.solve` | `to_frame` | show in Jupyter |"
    )
    print("|--:" * 7 + "|")
    with (
        TemporaryDirectory() as folder,
        ServerProcess(folder) as server,
        Operator(server.url, server.token) as operator,
    ):
        for rows in (50, 50_000):
            frames(rows, server, operator)


if __name__ == "__main__":
    main()
