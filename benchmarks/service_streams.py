"""What a bidder feels when every seat has its page open: `python -m benchmarks.service_streams [SEATS ...]`.

Each seat holds an event stream, and so does the operator. From the moment that a round's first question
arrives, one answer follows another, and so meets whatever else the server is doing. Once all have their
question, the rest answer `AT_ONCE` at a time. The first round lasts through the streams' keep-alives.
"""

import asyncio
import sys
import tempfile
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter
from urllib.parse import urlsplit

import uvloop

from benchmarks.service import heading, row, servers
from benchmarks.service_clients import Script, Socket
from benchmarks.service_pauses import longest
from server.open_files import raise_limit
from tests.live import ServerProcess

ROUNDS = 4
AT_ONCE = 50
QUIET_SECONDS = 18


class Room:
    """The seats of one auction, and the times that they saw."""

    def __init__(self, url: str, tokens: list[str], script: Script) -> None:
        self._url, self._tokens, self._script = url, tokens, script
        self._streams: list[asyncio.Task[None]] = []
        self._connections = [Socket(url, "") for _ in range(AT_ONCE)]
        self._asked: defaultdict[int, asyncio.Queue[int]] = defaultdict(asyncio.Queue)
        self.asked_at: defaultdict[int, list[float]] = defaultdict(list)
        self.last_sent: dict[int, float] = {}
        self.waits: list[float] = []

    async def enter(self) -> None:
        seats = iter(enumerate(self._tokens))

        async def admit() -> None:
            for seat, token in seats:
                stream = await self._open("/api/v1/seat/events", token)
                self._streams.append(asyncio.create_task(self._listen(seat, *stream)))

        await asyncio.gather(*(admit() for _ in range(AT_ONCE)))

    async def watch(self, auction: str, token: str) -> None:
        """Keep the operator's page open too."""
        reader, writer = await self._open(f"/api/v1/auctions/{auction}/events", token)

        async def read() -> None:
            with closing(writer):
                while await reader.read(2**24):
                    pass

        self._streams.append(asyncio.create_task(read()))

    async def play(self, number: int, quiet_seconds: float) -> None:
        asked, seats, end = self._asked[number], len(self._tokens), perf_counter() + quiet_seconds
        left = seats
        while left > 1 and (len(self.asked_at[number]) < seats or perf_counter() < end):
            await self._answer(self._connections[0], await asked.get(), number)
            left -= 1
            await asyncio.sleep(max(0.02, 2 * quiet_seconds / seats))
        turns = iter(range(left))

        async def hurry(connection: Socket) -> None:
            for _ in turns:
                await self._answer(connection, await asked.get(), number)

        await asyncio.gather(*map(hurry, self._connections))

    async def leave(self) -> None:
        for stream in self._streams:
            stream.cancel()
        await asyncio.gather(*(each.close() for each in self._connections))

    async def _open(self, path: str, token: str) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        """A stream whose first event has come."""
        address = urlsplit(self._url)
        reader, writer = await asyncio.open_connection(address.hostname, address.port, limit=2**24)
        headers = f"Host: {address.netloc}\r\nAuthorization: Bearer {token}\r\n"
        writer.write(f"GET {path} HTTP/1.1\r\n{headers}\r\n".encode())
        assert (await reader.readuntil(b"\n\n")).startswith(b"HTTP/1.1 200")
        return reader, writer

    async def _listen(self, seat: int, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        number = 1
        with closing(writer):
            while True:
                event = await reader.readuntil(b"\n\n")
                if b'"question":{' in event and b'"round":%d,' % number in event:
                    self.asked_at[number].append(perf_counter())
                    self._asked[number].put_nowait(seat)
                    number += 1

    async def _answer(self, connection: Socket, seat: int, number: int) -> None:
        connection.token = self._tokens[seat]
        self.last_sent[number] = began = perf_counter()
        await connection.send(
            "PUT", f"/api/v1/seat/answers/{number}", dict(self._script.answers[seat])[number]
        )
        self.waits.append(perf_counter() - began)


def crowd(seats: int) -> Script:
    """One item, which all want for longer than the benchmark lasts."""
    valuation = {"kind": "unit-demand", "values": {"item": ROUNDS + 1}}
    bidders = [{"name": f"b{index}", "valuation": valuation} for index in range(seats)]
    return Script.of({"seed": 1, "step": 1, "goods": [{"name": "item"}], "bidders": bidders})


def kilobytes(server: ServerProcess) -> int:
    return int(Path(f"/proc/{server.pid}/status").read_text().partition("VmRSS:")[2].split()[0])


async def measure(server: ServerProcess, script: Script, pauses: Path) -> list[str]:
    auction = server.create(script.scenario)
    room = Room(server.url, [seat["token"] for seat in auction["bidders"]], script)
    before = kilobytes(server)
    await room.enter()
    each = (kilobytes(server) - before) / len(script.answers)
    await room.watch(auction["id"], server.token)
    pauses.write_text("")
    starting = asyncio.to_thread(server.operator.post, f"/auctions/{auction['id']}/start")
    await asyncio.gather(starting, room.play(1, QUIET_SECONDS))
    for number in range(2, ROUNDS + 1):
        await room.play(number, 0)
    turn, collection = longest(pauses, "turn"), longest(pauses, "collection")
    await room.leave()
    changes = [room.asked_at[number + 1][-1] - room.last_sent[number] for number in range(1, ROUNDS)]
    waits = median(room.waits), quantiles(room.waits, n=100)[-1], max(room.waits)
    return [
        *(f"{1000 * seconds:,.0f}" for seconds in (median(changes), *waits, turn, collection)),
        f"{each:.0f}",
    ]


def main() -> None:
    raise_limit()
    times = "next question, ms", "median answer", "99th percentile", "slowest", "longest turn", "collection"
    heading("database", "seats", *times, "kB a stream")
    with tempfile.TemporaryDirectory() as folder:
        pauses = Path(folder) / "pauses"
        prelude = f"from benchmarks.service_pauses import note_pauses; note_pauses({str(pauses)!r})"
        for seats in map(int, sys.argv[1:] or (100, 1000, 10_000)):
            script = crowd(seats)
            for name, server in servers(prelude):
                row(name, f"{seats:,}", *uvloop.run(asyncio.wait_for(measure(server, script, pauses), 600)))


if __name__ == "__main__":
    main()
