"""What a bidder feels when all seats wait at once: `python -m benchmarks.service_streams [SEATS] [WORDS]`.

The seats are `pages`, which hold event streams, or `bots`, which long-poll. The operator holds a stream too.
From the moment that a round's first question arrives, one timed answer follows another, and so meets whatever
else the server is doing. Once all have their question, the rest answer 50 at a time. Nine bots in ten are not
timed, and answer as soon as they are asked. With the most seats, the first round lasts through the streams'
keep-alives and the end of every long poll.

The market is one item. With `goods` it has six, and bidders with budgets. With `deadline`, half of the seats
miss the first round's.
"""

import asyncio
import random
import sys
import tempfile
from pathlib import Path
from statistics import median, quantiles

import uvloop

from auctioneer.scenario.documents import Json
from benchmarks.service import heading, row, servers
from benchmarks.service_clients import Script
from benchmarks.service_pauses import longest
from benchmarks.service_rooms import HOLD_SECONDS, Bot, Page, Room
from server.open_files import raise_limit
from tests.live import ServerProcess

ROUNDS = 4
QUIET_SECONDS = HOLD_SECONDS + 3
KINDS = {"pages": Page, "bots": Bot}
WORDS = {*KINDS, "goods", "deadline"}


def one_item(seats: int) -> Json:
    """All want it for longer than the benchmark lasts."""
    valuation = {"kind": "unit-demand", "values": {"item": ROUNDS + 1}}
    bidders = [{"name": f"b{index}", "valuation": valuation} for index in range(seats)]
    return {"seed": 1, "step": 1, "goods": [{"name": "item"}], "bidders": bidders}


def six_goods(seats: int) -> Json:
    rng, names = random.Random(1), [f"g{good}" for good in range(6)]

    def bidder(index: int) -> Json:
        values = ({name: rng.randint(100, 1000) for name in rng.sample(names, 2)} for _ in range(3))
        bids = [{"quantity": rng.randint(1, 3), "values": each} for each in values]
        return {"name": f"b{index}", "budget": 1500, "valuation": {"kind": "bids", "bids": bids}}

    goods = [{"name": name, "supply": seats // 3} for name in names]
    return {"seed": 1, "step": 10, "goods": goods, "bidders": list(map(bidder, range(seats)))}


def crowd(seats: int, words: set[str]) -> tuple[Json, list[dict[int, bytes]]]:
    """The scenario, and each seat's answers by round."""
    script = Script.of((six_goods if "goods" in words else one_item)(seats) | {"max_rounds": ROUNDS})
    answers = [dict(own) for own in script.answers]
    if "deadline" not in words:
        return script.scenario, answers
    present = [own if seat < seats / 2 else {} for seat, own in enumerate(answers)]
    return script.scenario | {"round_seconds": 5 + seats // 400, "binding": False}, present


def kilobytes(server: ServerProcess) -> int:
    return int(Path(f"/proc/{server.pid}/status").read_text().partition("VmRSS:")[2].split()[0])


async def measure(
    server: ServerProcess,
    scenario: Json,
    answers: list[dict[int, bytes]],
    kind: type[Page],
    quiet_seconds: float,
    pauses: Path,
) -> list[str]:
    auction = server.create(scenario, own_bots=True)
    room = Room(server.url, [seat["token"] for seat in auction["bidders"]], answers)
    before = kilobytes(server)
    await room.enter(kind)
    each = (kilobytes(server) - before) / len(answers)
    await room.watch(auction["id"], server.token)
    pauses.write_text("")
    starting = asyncio.to_thread(server.operator.post, f"/auctions/{auction['id']}/start")
    await asyncio.gather(starting, room.play(1, quiet_seconds))
    for number in range(2, ROUNDS + 1):
        await room.play(number, to_the_end=number < ROUNDS)
    stops = [longest(pauses, what) for what in ("turn", "collection", "write")]
    await room.leave()
    changes = [room.last_asked[number + 1] - room.last_sent[number] for number in range(1, ROUNDS)]
    waits = median(room.waits), quantiles(room.waits, n=100, method="inclusive")[-1], max(room.waits)
    return [*(f"{1000 * seconds:,.0f}" for seconds in (median(changes), *waits, *stops)), f"{each:.0f}"]


def main() -> None:
    sizes = [int(word) for word in sys.argv[1:] if word.isdecimal()] or [100, 1000, 10_000]
    words = {word for word in sys.argv[1:] if not word.isdecimal()}
    if not words <= WORDS:
        sys.exit(f"expected numbers of seats, and any of: {', '.join(sorted(WORDS))}")
    raise_limit()
    times = "next question, ms", "median answer", "99th percentile", "slowest answer"
    heading("database", "seats", *times, "longest turn", "collection", "write", "kB a seat")
    with tempfile.TemporaryDirectory() as folder:
        pauses = Path(folder) / "pauses"
        prelude = f"from benchmarks.service_pauses import note_pauses; note_pauses({str(pauses)!r})"
        for seats in sizes:
            auction = crowd(seats, words)
            quiet = QUIET_SECONDS if seats == max(sizes) and "deadline" not in words else 0
            for kind in [each for each in KINDS if each in words] or KINDS:
                for name, server in servers(prelude):
                    measuring = measure(server, *auction, KINDS[kind], quiet, pauses)
                    row(name, f"{seats:,} {kind}", *uvloop.run(asyncio.wait_for(measuring, 600)))


if __name__ == "__main__":
    main()
