"""The server that a command talks to: one that is running, or one of its own."""

import json
import os
import re
import secrets
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from auctioneer.scenario.errors import WalrasError

if TYPE_CHECKING:
    from server.settings import Settings

_STOPPING_SECONDS = 10


def settings(db: str | None, **fixed: Any) -> "Settings":
    """The environment's settings, under the `--db` flag and whatever the command has `fixed`."""
    from server.settings import Settings

    return Settings(**fixed, **({} if db is None else {"database_url": db}))


def token_for(server: str, db: str | None) -> str:
    """The operator's token on a server that is already running."""
    if db is not None:
        raise WalrasError("--db cannot go with --server, which has a database of its own")
    if not (token := os.environ.get("WALRAS_ADMIN_TOKEN", "").strip()):
        raise WalrasError(f"set WALRAS_ADMIN_TOKEN to the operator's token of {server}")
    return token


def passing_token() -> str:
    """An operator's token for a server of the command's own. It is not kept, so any database will do."""
    return os.environ.get("WALRAS_ADMIN_TOKEN", "").strip() or secrets.token_urlsafe(32)


def outward(link: str, host: str | None) -> str:
    """A link to a server that listens on `host`, as people at other machines must write it."""
    if host not in ("0.0.0.0", "::"):
        return link
    import ifaddr

    addresses = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    if host == "::":
        found = [f"[{each[0]}]" for each in addresses if isinstance(each, tuple)]
        found = [each for each in found if not each.startswith(("[::1]", "[fe80:"))]
    else:
        found = [
            each for each in addresses if isinstance(each, str) and not each.startswith(("127.", "169.254."))
        ]
        # Containers' bridges lie in 172, and nobody else in the room can reach those.
        found.sort(key=lambda each: each.startswith("172."))
    return re.sub(r"^http://(127\.0\.0\.1|\[::1\])", f"http://{found[0]}", link) if found else link


@contextmanager
def own_server(db: str | None, host: str, port: int, token: str) -> Iterator[Callable[[], str]]:
    """Start a server, and give a function that waits for its address.

    It is a process of its own, so that it has a core to itself and holds no valuation even in memory.
    It stops when its standard input closes, which happens however this process ends.
    """
    # -P, since a folder called `server` in the working directory must not be imported.
    command = [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.serve_parent()"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, start_new_session=True) as process:
        assert process.stdin and process.stdout
        replies = process.stdout

        def address() -> str:
            reply = json.loads(replies.readline() or '{"error": "the server stopped before it was ready"}')
            if "error" in reply:
                raise WalrasError(reply["error"])
            return str(reply["url"])

        try:
            print(json.dumps([db, host, port, token]), file=process.stdin, flush=True)
            yield address
        finally:
            process.stdin.close()
            try:
                process.wait(_STOPPING_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()


def serve_parent() -> None:
    """The child's side of `own_server`."""
    from server.serving import background

    db, host, port, token = json.loads(sys.stdin.readline())
    try:
        with background(settings(db, admin_token=token, workers=1, log_level="error"), host, port) as running:
            print(json.dumps({"url": running.url}), flush=True)
            sys.stdin.read()
    except WalrasError as error:
        print(json.dumps({"error": str(error)}), flush=True)
