"""A relay between a client and a real server, which can lose replies and play a busy server."""

import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


@contextmanager
def relay(server_url, mishap=lambda method, path, attempt: None):
    """`mishap` gives None, "lose the request", "lose the reply", "cut the reply", or a status and headers.

    `attempt` counts equal requests in a row, from 0. Yields the relay's URL and a list of what it saw.
    """
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def pass_on(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            request = (self.command, self.path, body)
            attempt = seen[-1]["attempt"] + 1 if seen and seen[-1]["request"] == request else 0
            seen.append({"request": request, "attempt": attempt, "time": time.monotonic()})
            fate = mishap(self.command, self.path, attempt)
            if isinstance(fate, tuple):
                self.reply(*fate, b"")
            elif fate != "lose the request":
                path = httpx.URL(self.path).raw_path.decode()
                real = upstream.request(self.command, path, content=body, headers=dict(self.headers))
                if fate != "lose the reply":
                    headers = {"Content-Type": real.headers["Content-Type"]}
                    self.reply(real.status_code, headers, real.content, cut=fate == "cut the reply")

        def reply(self, status, headers, body, cut=False):
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(body)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if cut else body)

        def log_message(self, *arguments):
            pass

        do_GET = do_PUT = do_POST = do_DELETE = pass_on  # noqa: N815

    with (
        httpx.Client(base_url=server_url, trust_env=False, timeout=None) as upstream,
        ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listening,
    ):
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{listening.server_port}", seen
        finally:
            listening.shutdown()
