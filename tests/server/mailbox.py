"""A real SMTP server on loopback, which keeps what it is sent."""

import asyncio
import re
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from server.api import sale_shapes
from tests.faults.deployment import free_port
from tests.live import eventually
from tests.server.playing import ok


class Mailbox:
    """Its address is known before it starts, so that it can be down at first."""

    def __init__(self, **options):
        self.port, self._options = free_port(), options
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages, self.secured = [], []
        self.offered = []
        """Every message that came, whether or not it was accepted."""
        self.refusals = {}
        """By command and address, the next replies. None hangs up."""
        self.slow = lambda message: 0

    def __enter__(self):
        self._server = Controller(
            self, "127.0.0.1", self.port, server_hostname="mail", ready_timeout=60, **self._options
        )
        self._server.start()
        return self

    def __exit__(self, *_):
        self._server.stop()

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if replies := self.refusals.get(("MAIL", address)):
            return replies.pop(0)
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if replies := self.refusals.get(("RCPT", address)):
            return replies.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        message = message_from_bytes(envelope.content, policy=policy.default)
        assert envelope.rcpt_tos == [message["To"]]
        self.offered.append(message)
        if replies := self.refusals.get(("DATA", message["To"])):
            if (reply := replies.pop(0)) is None:
                server.transport.abort()
            return reply or "250 unheard"
        self.messages.append(message)
        self.secured.append(server.transport.get_extra_info("ssl_object") is not None)
        await asyncio.sleep(self.slow(message))
        return "250 OK"

    def topics(self, address):
        return [each["Subject"].rpartition(": ")[2] for each in self.messages if each["To"] == address]

    def wait_for(self, address, topic, seconds=60):
        def found():
            return [each for each in self.messages if each["To"] == address and topic in each["Subject"]]

        return eventually(found, seconds)[-1]


def addressed(scenario):
    return scenario | {
        "bidders": [each | {"email": f"{each['name']}@example.org"} for each in scenario["bidders"]]
    }


def standing(server, table):
    return ok(server.operator.get(f"{table.path}/mail"), sale_shapes.Mail)["seats"]


def link_in(message):
    return re.search(r"http\S+#\S+", message.get_content())[0]


def token_in(message):
    return link_in(message).partition("#")[2]
