"""Hand letters to an SMTP server, and tell from its replies whose fault a refusal is (RFC 5321)."""

import asyncio
import ipaddress
import os
import re
import ssl
from contextlib import suppress
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formatdate
from urllib.parse import unquote_to_bytes, urlsplit

import aiosmtplib
from aiosmtplib import SMTP, SMTPException, SMTPResponseException

from server.mail.failures import Failure
from server.mail.letters import Letter, written
from server.settings import Settings

# Section 4.5.3.2. A client that gives up sooner sends again what the server has already accepted.
_GREETING_SECONDS, _MESSAGE_SECONDS = 300.0, 600.0
_GOODBYE_SECONDS = 1.0

_SHORT_PAUSE = 1.0
_LONG_PAUSE = 60.0
"""After a refusal that somebody has to put right. Providers lock an account whose logins keep failing."""

_CHECK_SENDER = "check WALRAS_MAIL_FROM, and whether it needs a password"

_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


class MailServer:
    """Its connections are kept for as long as there is mail to send."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._url = settings, urlsplit(settings.smtp_url or "")
        self._is_local = self._url.scheme == "smtp" and _is_loopback(self._url.hostname or "")
        self._tls = ssl.create_default_context()
        if self._is_local:
            # Nothing leaves this machine, whose own mail server seldom has a certificate for "localhost".
            self._tls.check_hostname, self._tls.verify_mode = False, ssl.CERT_NONE
        self._idle: list[SMTP] = []
        self._turn = asyncio.Lock()
        self._refusal: Failure | None = None
        """What the latest attempt to connect came to, if it failed."""

    async def send(self, letter: Letter) -> Failure | None:
        server = await self._connection()
        if isinstance(server, Failure):
            return server
        message = _message(self._settings, letter).as_bytes()
        try:
            await server.sendmail(self._settings.sender, letter.address, message, timeout=_MESSAGE_SECONDS)
        except (SMTPException, OSError) as error:
            server.close()
            return _of_a_letter(error)
        self._idle.append(server)
        return None

    async def rest(self) -> None:
        while self._idle:
            server = self._idle.pop()
            with suppress(SMTPException, OSError):
                await server.quit(timeout=_GOODBYE_SECONDS)
            server.close()

    async def _connection(self) -> SMTP | Failure:
        """One is opened at a time, and those who waited share a refusal, so a password is tried once."""
        before = self._refusal
        async with self._turn:
            while self._idle:
                if (server := self._idle.pop()).is_connected:
                    return server
            if self._refusal and self._refusal is not before:
                return self._refusal
            server = SMTP(
                hostname=self._url.hostname,
                port=self._url.port or (465 if self._url.scheme == "smtps" else 25),
                local_hostname=self._settings.sender.partition("@")[2],
                timeout=_GREETING_SECONDS,
                use_tls=self._url.scheme == "smtps",
                tls_context=self._tls,
            )
            try:
                self._refusal = await self._introduce(server)
            except (SMTPException, OSError) as error:
                self._refusal = _of_the_server(error)
            if self._refusal:
                server.close()
            return self._refusal or server

    async def _introduce(self, server: SMTP) -> Failure | None:
        # This starts TLS if it is offered.
        await server.connect()
        if user := self._url.username:
            if not (self._is_local or server.get_transport_info("sslcontext")):
                return Failure("the mail server offers no way to send the password safely", pause=_LONG_PAUSE)
            if server.is_ehlo_or_helo_needed:
                await server.ehlo()
            if not server.supported_auth_methods:
                return Failure("the mail server offers no way to log in with a password", pause=_LONG_PAUSE)
            await server.login(unquote_to_bytes(user), unquote_to_bytes(self._url.password or ""))
        return None


def _message(settings: Settings, letter: Letter) -> EmailMessage:
    subject, text = written(letter, settings.public_url or letter.site)
    subject = " ".join(subject.split())
    message = EmailMessage(_POLICY)
    message["From"], message["To"] = settings.sender, letter.address
    # Set as usual, a name that looks like an encoded word would be decoded, line breaks and all.
    charset = "us-ascii" if subject.isascii() and "=?" not in subject else "utf-8"
    message.set_raw("Subject", Header(subject, charset, header_name="Subject").encode())
    message["Date"] = formatdate(letter.now, usegmt=True)
    message["Message-ID"] = f"<{letter.id}@{settings.sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(text, cte="quoted-printable")
    return message


def _of_the_server(error: BaseException) -> Failure:
    """A failure that comes before any letter is named."""
    if isinstance(error, SMTPResponseException):
        if error.code < 500:
            return Failure(f"the mail server takes no mail just now ({error.code})", pause=_SHORT_PAUSE)
        refused = {
            aiosmtplib.SMTPAuthenticationError: "the user name or the password in WALRAS_SMTP_URL",
            aiosmtplib.SMTPSenderRefused: f"the sender; {_CHECK_SENDER}",
        }.get(type(error), "the connection")
        return Failure(f"the mail server refused {refused} ({error.code})", pause=_LONG_PAUSE)
    while error.__cause__:
        error = error.__cause__
    if isinstance(error, ssl.SSLCertVerificationError):
        cause = f"the mail server's certificate is not trusted ({error.verify_message})"
        return Failure(cause, pause=_LONG_PAUSE)
    if isinstance(error, ssl.SSLError):
        cause = "TLS with the mail server failed; smtps:// is for port 465, and smtp:// for 25 and 587"
        return Failure(cause, pause=_LONG_PAUSE)
    number = getattr(error, "errno", None) or 0
    why = os.strerror(number) if number > 0 else getattr(error, "strerror", None) or "no reply"
    return Failure(f"the mail server cannot be reached ({why})", pause=_SHORT_PAUSE)


def _of_a_letter(error: Exception) -> Failure:
    if isinstance(error, aiosmtplib.SMTPRecipientsRefused):
        error = error.recipients[0]
    if not isinstance(error, SMTPResponseException):
        return Failure("the mail server did not say whether it took the message", may_have_arrived=True)
    code = error.code
    if code == 421 or isinstance(error, aiosmtplib.SMTPSenderRefused):
        return _of_the_server(error)
    if not isinstance(error, aiosmtplib.SMTPRecipientRefused):
        return Failure(f"the mail server refused the message ({code})", final=code >= 500)
    if code >= 500 and _blames_the_sender(code, error.message):
        return Failure(f"the mail server will not pass on mail from this sender ({code}); {_CHECK_SENDER}")
    # Section 4.5.3.1.10: here 552 is to be taken for 452.
    return Failure(f"the mail server refused the address ({code})", final=code >= 500 and code != 552)


def _blames_the_sender(code: int, said: str) -> bool:
    """Many servers judge the sender only once they know the recipient, and then reply as for a bad address.

    The detailed codes are those of RFC 3463. Where there is none, only the words tell.

    >>> _blames_the_sender(550, "Sender verify failed"), _blames_the_sender(550, "<sender@a.org> unknown")
    (True, False)
    >>> _blames_the_sender(550, "5.1.1 User unknown in relay recipient table")
    False
    """
    if re.match(r"5\.(1\.(1|2|3|6|10)|2\.\d+)\b", said):
        return False
    words = re.sub(r"\S*@\S*", "", said.lower())
    return code in (503, 530) or bool(re.search(r"^5\.(7\.|1\.[78]\b)|sender|relay|authenticat", words))


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
