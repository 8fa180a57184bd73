"""A receiver of webhooks on loopback. It checks them with the Standard Webhooks project's own library."""

import threading
import time
from base64 import b64encode
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from standardwebhooks import Webhook

from tests.faults.deployment import free_port
from tests.live import eventually

SECRET = "whsec_" + b64encode(b"the secret of the tests' webhooks").decode()


class Attempt(NamedTuple):
    id: str
    event: dict
    body: bytes
    headers: dict
    at: float


class Receiver:
    """Its address is known before it starts. `reply(attempt)` gives a status and any headers, or None."""

    def __init__(self, reply=lambda attempt: 204, tls=None):
        self.reply, self._tls, self._port = reply, tls, free_port()
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self._port}/hooks"
        self.settings = {"webhook_url": self.url, "webhook_secret": SECRET}
        self.attempts, self.taken = [], []

    def __enter__(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(length := int(self.headers["Content-Length"]))
                if len(body) < length:
                    return
                headers = {name.lower(): value for name, value in self.headers.items()}
                event = Webhook(SECRET).verify(body, headers)
                attempt = Attempt(headers["webhook-id"], event, body, headers, time.monotonic())
                receiver.attempts.append(attempt)
                if (reply := receiver.reply(attempt)) is None:
                    return
                status, more = reply if isinstance(reply, tuple) else (reply, {})
                if status < 300:
                    receiver.taken.append(attempt)
                with suppress(OSError):
                    self.send_response(status)
                    for name, value in more.items():
                        self.send_header(name, value)
                    self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", self._port), Handler)
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def of(self, auction):
        return [each.event for each in self.taken if each.event["data"]["id"] == auction]

    def until(self, auction, kind="auction.ended"):
        """The auction's events that have been taken, once one is of this `kind`."""
        eventually(lambda: any(event["type"] == kind for event in self.of(auction)))
        return self.of(auction)
