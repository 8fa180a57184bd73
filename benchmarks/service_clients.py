"""Bidders for the service's benchmarks, and the bare endpoint to set it beside.

Their answers are worked out beforehand, so that a figure measures the server and not the bots.
"""

import asyncio
import json
import ssl
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import urlsplit

import httpx

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.scenario.documents import Json

_UNUSED_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


@dataclass
class Script:
    """An auction without its valuations, each bidder's answers by round, and the right result."""

    scenario: Json
    answers: list[list[tuple[int, bytes]]]
    result: Json

    @classmethod
    def of(cls, scenario: Json) -> "Script":
        said = defaultdict(list)

        def note(entry: Json) -> None:
            for name, answer in entry.get("answers", {}).items():
                said[name].append((entry["round"], json.dumps(answer).encode()))

        result = simulate(read_scenario(scenario), on_entry=note).to_json()
        names = [bidder["name"] for bidder in scenario["bidders"]]
        bare = scenario | {"bidders": [{"name": name} for name in names]}
        return cls(bare, [said[name] for name in names], result)

    def __len__(self) -> int:
        return sum(map(len, self.answers))


class Httpx:
    """A connection by the library that `bidder_client.Seat` uses."""

    def __init__(self, url: str, token: str) -> None:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self._client = httpx.AsyncClient(
            base_url=url, headers=headers, timeout=120, verify=_UNUSED_TLS, trust_env=False
        )

    async def send(self, method: str, path: str, body: bytes = b"") -> Json:
        return (await self._client.request(method, path, content=body)).raise_for_status().json()

    async def close(self) -> None:
        await self._client.aclose()


class Socket:
    """A connection that costs next to nothing, so that the server alone sets the pace."""

    def __init__(self, url: str, token: str) -> None:
        self._address, self.token = urlsplit(url), token
        self._streams = None

    async def send(self, method: str, path: str, body: bytes = b"") -> Json:
        self._streams = self._streams or await asyncio.open_connection(
            self._address.hostname, self._address.port
        )
        reader, writer = self._streams
        headers = f"Host: {self._address.netloc}\r\nAuthorization: Bearer {self.token}\r\n"
        sizes = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        writer.write(f"{method} {path} HTTP/1.1\r\n{headers}{sizes}".encode() + body)
        head = await reader.readuntil(b"\r\n\r\n")
        reply = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        assert head.startswith(b"HTTP/1.1 200"), reply
        return json.loads(reply)

    async def close(self) -> None:
        if self._streams:
            self._streams[1].close()


async def bid(
    client: type[Httpx | Socket], url: str, seats: list[tuple[str, list[tuple[int, bytes]]]]
) -> float:
    """The seconds that all the seats take to send their answers, once connected. Any error raises."""

    async def play(connection: Httpx | Socket, answers: list[tuple[int, bytes]]) -> None:
        for number, answer in answers:
            path = f"/api/v1/seat/answers/{number}?wait=60"
            state = await connection.send("PUT", path, answer)
            while not (state["question"] or state["result"]):
                state = await connection.send("GET", "/api/v1/seat?wait=60")

    connections = [client(url, token) for token, _ in seats]
    await asyncio.gather(*(each.send("GET", "/api/v1/seat") for each in connections))
    began = time.perf_counter()
    async with asyncio.timeout(1800):
        await asyncio.gather(*map(play, connections, (answers for _, answers in seats)))
    seconds = time.perf_counter() - began
    await asyncio.gather(*(each.close() for each in connections))
    return seconds


def serve_bare(listening: int) -> None:
    """FastAPI under uvicorn with the same two routes, which check nothing and store nothing."""
    from typing import Any

    import uvicorn
    from fastapi import FastAPI

    app = FastAPI()

    @app.put("/api/v1/seat/answers/{number}")
    async def answer(number: int, body: dict[str, Any], wait: float = 0) -> dict[str, Any]:
        return {"status": "running", "question": {"round": number + 1}, "result": None}

    @app.get("/api/v1/seat")
    async def seat() -> dict[str, Any]:
        return {"status": "running"}

    uvicorn.run(app, fd=listening, http="h11", log_level="warning", access_log=False, timeout_keep_alive=120)


if __name__ == "__main__":
    serve_bare(int(sys.argv[1]))
