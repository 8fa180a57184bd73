"""The seats of one large auction, as pages or as bots, and the times that they see.

A connection is a bare protocol, so that this process has no long garbage collections of its own, which
would be counted against the server.
"""

import asyncio
from collections import Counter, defaultdict
from time import perf_counter
from typing import Any
from urllib.parse import urlsplit

from benchmarks.service_clients import Socket

AT_ONCE = 50
HOLD_SECONDS = 15
"""As long as a stream is silent."""

_TIMED_BOTS = 10
"""One bot in so many answers without `wait`, since only then does the reply say when that was taken."""


class Page(asyncio.Protocol):
    """It holds a stream. Its answers go over other connections, as a browser's do."""

    def __init__(self, room: "Room", seat: int, token: str) -> None:
        self.room, self.seat, self.token = room, seat, token
        self._round, self._unread = 1, b""

    @property
    def is_timed(self) -> bool:
        return True

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        self._begin()

    def data_received(self, data: bytes) -> None:
        *events, self._unread = (self._unread + data).split(b"\n\n")
        for event in events:
            self._read(event)

    def has_answered(self) -> None:
        pass

    def _begin(self) -> None:
        self._send("GET", "/seat/events")

    def _send(self, method: str, path: str, body: bytes = b"", headers: str = "") -> None:
        headers += f"Host: walras\r\nAuthorization: Bearer {self.token}\r\nContent-Length: {len(body)}\r\n"
        self.transport.write(f"{method} /api/v1{path} HTTP/1.1\r\n{headers}\r\n".encode() + body)

    def _read(self, state: bytes) -> bool:
        """Says whether it has a new question."""
        self.room.arrive(self.seat)
        is_asked = b'"question":{' in state and b'"round":%d,' % self._round in state
        if is_asked:
            self.room.ask(self, self._round)
            self._round += 1
        return is_asked


class Bot(Page):
    """It long-polls, and answers the moment that it is asked, as `bidder_client` does."""

    @property
    def is_timed(self) -> bool:
        return self.seat % _TIMED_BOTS == 0

    def data_received(self, data: bytes) -> None:
        self._unread += data
        head, gap, state = self._unread.partition(b"\r\n\r\n")
        if not gap or len(state) < int(head.partition(b"content-length:")[2].split()[0]):
            return
        assert head.startswith(b"HTTP/1.1 200"), state
        self._unread, number = b"", self._round
        if not self._read(state):
            self.has_answered()
        elif not self.is_timed and (answer := self.room.answer_of(self.seat, number)):
            self.room.last_sent[number] = perf_counter()
            path = f"/seat/answers/{number}?wait={HOLD_SECONDS}"
            self._send("PUT", path, answer, "Prefer: return=minimal\r\n")

    def has_answered(self) -> None:
        self._send("GET", f"/seat?wait={HOLD_SECONDS}")

    def _begin(self) -> None:
        self._send("GET", "/seat")


class Room:
    def __init__(self, url: str, tokens: list[str], answers: list[dict[int, bytes]]) -> None:
        """`answers` are each seat's, by round. One that has none for a round stays silent in it."""
        self._address, self._tokens, self._answers = urlsplit(url), tokens, answers
        self._seats: list[Page] = []
        self._arriving: dict[int, asyncio.Event] = {}
        self._watching: asyncio.Task[None] | None = None
        self._connections = [Socket(url, "") for _ in range(AT_ONCE)]
        self._to_time: defaultdict[int, asyncio.Queue[Page]] = defaultdict(asyncio.Queue)
        self._unasked = Counter(number for own in answers for number in own)
        self.last_asked: dict[int, float] = {}
        self.last_sent: dict[int, float] = {}
        self.waits: list[float] = []

    async def enter(self, kind: type[Page]) -> None:
        seats = (kind(self, *each) for each in enumerate(self._tokens))
        connect = asyncio.get_running_loop().create_connection

        async def admit() -> None:
            for seat in seats:
                self._seats.append(seat)
                self._arriving[seat.seat] = arrived = asyncio.Event()
                await connect(lambda seat=seat: seat, self._address.hostname, self._address.port)
                await arrived.wait()

        await asyncio.gather(*(admit() for _ in range(AT_ONCE)))

    async def watch(self, auction: str, token: str) -> None:
        """Keep the operator's page open too."""
        reader, writer = await asyncio.open_connection(self._address.hostname, self._address.port)
        headers = f"Host: walras\r\nAuthorization: Bearer {token}\r\n"
        writer.write(f"GET /api/v1/auctions/{auction}/events HTTP/1.1\r\n{headers}\r\n".encode())
        assert (await reader.readline()).startswith(b"HTTP/1.1 200")

        async def read() -> None:
            try:
                while await reader.read(2**24):
                    pass
            finally:
                writer.close()

        self._watching = asyncio.create_task(read())

    def arrive(self, seat: int) -> None:
        if arrived := self._arriving.pop(seat, None):
            arrived.set()

    def answer_of(self, seat: int, number: int) -> bytes | None:
        return self._answers[seat].get(number)

    def ask(self, seat: Page, number: int) -> None:
        if self.answer_of(seat.seat, number):
            self._unasked[number] -= 1
            self.last_asked[number] = perf_counter()
            if seat.is_timed:
                self._to_time[number].put_nowait(seat)

    async def play(self, number: int, quiet_seconds: float = 0, *, to_the_end: bool = True) -> None:
        """Answer one by one until all have their question and `quiet_seconds` are over, and then in haste."""
        timed = left = sum(seat.is_timed and number in self._answers[seat.seat] for seat in self._seats)
        end = perf_counter() + quiet_seconds
        while self._unasked[number] or perf_counter() < end:
            if left > 1:
                await self._answer(self._connections[0], number)
                left -= 1
            await asyncio.sleep(max(0.02, 2 * quiet_seconds / timed))
        turns = iter(range(left if to_the_end else 0))

        async def hurry(connection: Socket) -> None:
            for _ in turns:
                await self._answer(connection, number)

        await asyncio.gather(*map(hurry, self._connections))

    async def leave(self) -> None:
        for seat in self._seats:
            seat.transport.close()
        if self._watching:
            self._watching.cancel()
        await asyncio.gather(*(each.close() for each in self._connections))

    async def _answer(self, connection: Socket, number: int) -> None:
        seat = await self._to_time[number].get()
        connection.token = seat.token
        self.last_sent[number] = began = perf_counter()
        await connection.send("PUT", f"/api/v1/seat/answers/{number}", self._answers[seat.seat][number])
        self.waits.append(perf_counter() - began)
        seat.has_answered()
