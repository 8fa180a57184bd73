"""Real servers on loopback, for tests and benchmarks."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx

TOKEN = "the-operator-of-the-tests-0123456789"
ROOT = Path(__file__).resolve().parent.parent

_SERVE = """
import os, sys
from server.serving import serve
from server.settings import Settings
{prelude}
def tell(running):
    print(os.getpid(), running.url, running.admin_token or "", flush=True)
serve(Settings(), port=int(sys.argv[1]), on_ready=tell)
"""


def eventually(condition, seconds=60):
    """The first true value of `condition()`, which is asked less often the longer it takes."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "the condition never came true"
        time.sleep(min(0.02 + waited / 10, 0.2))
    return value


def _database_url(place):
    """`place` is a URL, or a folder to keep a SQLite file in."""
    return place if "://" in str(place) else f"sqlite:///{Path(place) / 'walras.db'}"


class Server:
    def __init__(self, database_url, url=None, token=TOKEN):
        self.database_url, self.url, self.token = database_url, url, token
        self._clients = ExitStack()
        self._operator = None

    @property
    def operator(self):
        self._operator = self._operator or self.seat(self.token)
        return self._operator

    def seat(self, token):
        """A client for the routes under /api/v1 that sends `token`."""
        # It speaks plain HTTP, and loading the certificates would take longer than most tests do.
        client = httpx.Client(
            base_url=f"{self.url}/api/v1",
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=90,
            verify=False,
            trust_env=False,
        )
        return self._clients.enter_context(client)

    def create(self, scenario, **parameters):
        reply = self.operator.post("/auctions", json=scenario, params=parameters)
        assert reply.status_code == 201, reply.text
        return reply.json()

    def finish(self, auction):
        """The auction's state once it has ended."""

        def ended():
            state = self.operator.get(f"/auctions/{auction}", params={"wait": 10}).raise_for_status().json()
            return state if state["result"] else None

        return eventually(ended, 240)

    def close(self):
        self._clients.close()


@contextmanager
def live_server(place, port=0, **settings):
    """A server in a thread of this process."""
    from server.serving import background
    from server.settings import Settings

    settings = {"database_url": _database_url(place), "admin_token": TOKEN, "log_level": "warning"} | settings
    with background(Settings(**settings), port=port) as running:
        server = Server(settings["database_url"], running.url, running.admin_token)
        try:
            yield server
        finally:
            server.close()


class ServerProcess(Server):
    """A server in a process of its own, which first runs the Python in `prelude`."""

    def __init__(self, place, prelude="", stderr=None, **settings):
        super().__init__(_database_url(place))
        settings = {
            "database_url": self.database_url,
            "admin_token": TOKEN,
            "log_level": "warning",
        } | settings
        self._environment = os.environ | {
            f"WALRAS_{name.upper()}": str(each) for name, each in settings.items()
        }
        self._program, self._stderr = _SERVE.format(prelude=prelude), stderr
        self.process = self.pid = None

    def start(self):
        """Start, on the same port as before."""
        port = self.url.rpartition(":")[2] if self.url else "0"
        self.process = subprocess.Popen(
            [sys.executable, "-c", self._program, port],
            cwd=ROOT,
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
            text=True,
        )
        with self.process.stdout:
            said = self.process.stdout.readline().split()
        assert said, "the server did not start"
        pid, self.url, *made = said
        self.pid, self.token = int(pid), made[0] if made else self.token
        return self

    def kill(self):
        self.process.kill()
        return self.process.wait()

    def terminate(self):
        self.process.terminate()
        return self.process.wait()

    def workers(self):
        """The ids of the server's worker processes. It needs Linux."""
        tasks = Path(f"/proc/{self.pid}/task").glob("*/children")
        return [int(child) for task in tasks for child in task.read_text().split()]

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.close()
        self.kill()
