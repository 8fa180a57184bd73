"""Run the service under uvicorn, in front or in the background."""

import gc
import os
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FrameType

import uvicorn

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


def serve(
    settings: Settings,
    host: str = "127.0.0.1",
    port: int = 8000,
    on_ready: Callable[[Running], object] | None = None,
) -> None:
    """Serve until SIGINT or SIGTERM. Port 0 takes a free one. Raises WalrasError if it cannot start."""
    with _bound(host, port) as listening, _quick_turns():
        server = _Server(settings, listening, host, on_ready)
        # A thousand waiting requests are many objects, and the default would look them all over too often.
        gc.freeze()
        gc.set_threshold(20_000, 20, 20)
        server.run([listening])


@contextmanager
def background(settings: Settings, host: str = "127.0.0.1", port: int = 0) -> Iterator[Running]:
    """Serve from a thread while the block runs. Raises WalrasError if it cannot start."""
    ready: Future[Running] = Future()

    def run() -> None:
        try:
            server.run([listening])
        finally:
            if not ready.done():
                ready.set_exception(WalrasError("the server did not start; its log above says why"))

    with _bound(host, port) as listening, _quick_turns():
        server = _Server(settings, listening, host, ready.set_result)
        thread = threading.Thread(target=run, name="walras-server", daemon=True)
        thread.start()
        try:
            yield ready.result()
        finally:
            server.should_exit = True
            thread.join()


class _Server(uvicorn.Server):
    def __init__(
        self,
        settings: Settings,
        bound: socket.socket,
        host: str,
        on_ready: Callable[[Running], object] | None,
    ) -> None:
        logs.configure(settings.log_level)
        app = create_app(settings)
        self._replica: Replica = app.state.replica
        self._on_ready = on_ready
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}.get(host, host)
        self._url = f"http://{f'[{shown}]' if ':' in shown else shown}:{bound.getsockname()[1]}"
        super().__init__(
            uvicorn.Config(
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
        )

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started and self._on_ready:
            self._on_ready(Running(self._url, self._replica.admin_token))

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._replica.dismiss()
        await super().shutdown(sockets)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Stop in good order, but in any case soon. All that was acknowledged is on disk already."""
        self.force_exit, self.should_exit = self.should_exit, True
        last_resort = threading.Timer(_LAST_SECONDS, self._abandon_stuck_threads)
        last_resort.daemon = True
        last_resort.start()

    @staticmethod
    def _abandon_stuck_threads() -> None:
        """A thread inside a call to a silent database cannot be interrupted, and Python would wait for it."""
        if any(
            thread.name.startswith(("walras-reader", "walras-writer")) for thread in threading.enumerate()
        ):
            os._exit(0)


@contextmanager
def _quick_turns() -> Iterator[None]:
    """A thread back from the database would otherwise wait 5 ms for the interpreter, at every statement."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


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
