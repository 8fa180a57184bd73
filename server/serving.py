"""Run the service under uvicorn, in front or in the background."""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field

import uvicorn
from fastapi import FastAPI

from auctioneer.scenario.errors import WalrasError
from server import logs
from server.app import create_app
from server.open_files import raise_limit
from server.running.replica import Replica
from server.settings import Settings

HEADER_BYTES = 2**16

_GRACE_SECONDS = 2
_LAST_SECONDS = 3.0


@dataclass(frozen=True)
class Running:
    url: str
    admin_token: str | None = field(repr=False)
    """The token given, or the one just made. None if one was made at an earlier start."""
    task: Future[None]
    """Done once the server has stopped."""


def serve(
    settings: Settings,
    host: str = "127.0.0.1",
    port: int = 8000,
    on_ready: Callable[[Running], object] | None = None,
) -> None:
    """Serve until SIGINT or SIGTERM. Port 0 takes a free one. Raises WalrasError if it cannot start."""
    distrust_working_directory()
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    with background(settings, host, port) as running:
        if on_ready:
            on_ready(running)
        # Windows runs no handler during a wait that has no end.
        while not signals and not wait([running.task], 0.1).done:
            pass
        last_resort = threading.Timer(_LAST_SECONDS, _abandon_stuck_threads)
        last_resort.daemon = True
        last_resort.start()


@contextmanager
def background(settings: Settings, host: str = "127.0.0.1", port: int = 0) -> Iterator[Running]:
    """Serve from a thread while the block runs. Raises WalrasError if it cannot start."""
    with _bound(host, port) as listening, ThreadPoolExecutor(1, "walras-server") as thread:
        logs.configure(settings.log_level)
        app = create_app(settings)
        replica: Replica = app.state.replica
        server = uvicorn.Server(_configured(app))
        serving = thread.submit(server.run, [listening])
        try:
            while not server.started:
                if wait([serving], 0.005).done:
                    raise WalrasError("the server did not start; its log above says why")
            shown = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}.get(host, host)
            url = f"http://{f'[{shown}]' if ':' in shown else shown}:{listening.getsockname()[1]}"
            yield Running(url, replica.admin_token, serving)
        finally:
            replica.dismiss()
            server.should_exit = True


def distrust_working_directory() -> None:
    """For a process that serves. Its workers would otherwise take a select.py there for Python's own."""
    os.environ["PYTHONSAFEPATH"] = "1"


def _configured(app: FastAPI) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        # With httptools, a request that offers `Upgrade: h2c` loses its body.
        http="h11",
        h11_max_incomplete_event_size=HEADER_BYTES,
        ws="none",
        lifespan="on",
        backlog=4096,
        timeout_keep_alive=120,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


def _abandon_stuck_threads() -> None:
    """A thread inside a call to a silent database cannot be interrupted, and Python would wait for it.

    All that was acknowledged is on disk already.
    """
    if any(thread.name.startswith(("walras-reader", "walras-writer")) for thread in threading.enumerate()):
        os._exit(0)


def _bound(host: str, port: int) -> socket.socket:
    raise_limit()
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listening = socket.create_server((host, port), family=family, backlog=4096)
        # asyncio sets TCP_NODELAY only on sockets that say they are TCP. Without it each reply waits 40 ms.
        return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, listening.detach())
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise WalrasError(f"cannot listen on {host} port {port}: {cause}") from None
