"""A small auction beside one whose every seat sends costly input: `python -m benchmarks.costly_input`.

The server and each of its workers may use 1 GB. PostgreSQL is measured too, as in `benchmarks.service`.
"""

import os
import socket
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPResponse
from statistics import median
from threading import Event
from typing import NamedTuple
from urllib.parse import urlsplit

from benchmarks.service import REPEATS, clock, heading, rest, row, run, servers
from benchmarks.service_clients import Script
from tests import markets
from tests.live import ServerProcess
from tests.server import costly

SEATS = 40
CAP = f"import resource; resource.setrlimit(resource.RLIMIT_DATA, ({10**9},) * 2)"


class Attack(NamedTuple):
    request: str
    body: bytes
    hangs_up: bool = False


@contextmanager
def crowded(server: ServerProcess, attack: Attack) -> Iterator[list[float]]:
    """Every seat of a new auction sends `attack`, again a second after each reply. Gives the waits."""
    created, url = server.create(costly.market(SEATS)), urlsplit(server.url)
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()
    done, refusals = Event(), []

    def send(token: str) -> None:
        headers = (
            f"Host: {url.netloc}\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(attack.body)}\r\n"
        )
        while not done.is_set():
            began = time.perf_counter()
            with socket.create_connection((url.hostname, url.port), timeout=300) as wire:
                wire.sendall(f"{attack.request} HTTP/1.1\r\n{headers}\r\n".encode() + attack.body)
                if not attack.hangs_up:
                    reply = HTTPResponse(wire)
                    reply.begin()
                    assert reply.status in (413, 422, 429), reply.read()
                    refusals.append(time.perf_counter() - began)
            done.wait(1)

    with ThreadPoolExecutor(SEATS) as threads:
        senders = [threads.submit(send, seat["token"]) for seat in created["bidders"]]
        try:
            time.sleep(1)
            yield refusals
        finally:
            done.set()
    for sender in senders:
        sender.result()
    rest(server)


def whole(server: ServerProcess, scripts: list[Script]) -> float:
    """The seconds from creating the first auction to the result of the last."""
    began = time.perf_counter()
    for script in scripts:
        run(server, [script])
    return time.perf_counter() - began


def main() -> None:
    bids = costly.negative_bids()
    valuation, importing = costly.as_body(kind="bids", bids=bids), "POST /api/v1/seat/valuation/import"
    attacks = {
        "2 MB valuation with negative bids": Attack("PUT /api/v1/seat/proxy", valuation),
        "the same, hanging up": Attack("PUT /api/v1/seat/proxy", valuation, hangs_up=True),
        "the same bids as an answer": Attack("PUT /api/v1/seat/answers/1", costly.as_body(bids=bids)),
        "workbook of 2.9 million cells": Attack(importing, costly.many_cells()),
    }
    # The sealed auction's answers need a judge, as the creation of both does.
    small = [clock(5, 100), Script.of(markets.negative_bids(1) | {"format": "product-mix"})]
    heading("database", "input", "alone, s", "ratio", "slowest refusal, s", "load")
    for name, server in servers(prelude=CAP):
        whole(server, small)
        for what, attack in attacks.items():
            pairs, slowest = [], 0.0
            for _ in range(REPEATS):
                alone = whole(server, small)
                with crowded(server, attack) as refusals:
                    pairs.append((alone, whole(server, small)))
                slowest = max([slowest, *refusals])
            ratio = median(beside / alone for alone, beside in pairs)
            figures = (median(alone for alone, _ in pairs), ratio, slowest, os.getloadavg()[0])
            row(name, what, *(f"{each:.1f}" for each in figures))


if __name__ == "__main__":
    main()
