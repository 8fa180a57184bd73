"""What a server is told through its environment."""

import re
from base64 import b64decode
from contextlib import suppress
from typing import Annotated, Literal
from urllib.parse import unquote, urlsplit

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.particulars import Address

_MAKE_SECRET = 'make one with: echo "whsec_$(openssl rand -base64 32)"'
_ORIGIN = re.compile(r"(https?)://([a-z0-9_-]+(?:\.[a-z0-9_-]+)*|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?/?")


class Settings(BaseSettings):
    """Each field can be set by a variable, such as `WALRAS_DATABASE_URL`. Raises WalrasError."""

    model_config = SettingsConfigDict(env_prefix="WALRAS_", env_ignore_empty=True, frozen=True)

    database_url: Annotated[str, Field(repr=False)] = "sqlite:///walras.db"
    admin_token: Annotated[str | None, Field(repr=False)] = None
    """The operator's token. Without it the server uses the one kept in the database."""
    public_url: str | None = None
    """Where people reach the server, for the links it makes. By default, wherever the request went."""
    workers: Annotated[int, Field(ge=1, le=256)] = 4
    """The most processes that compute auctions. One starts at once, and others when it is held up."""
    step_seconds: Annotated[float, Field(gt=0)] = 900
    """The longest that one round may take to compute."""
    input_seconds: Annotated[float, Field(gt=0, le=10**5)] = 6
    """The processor time for checking one thing that a seat sends."""
    smtp_url: Annotated[str | None, Field(repr=False)] = None
    """The server that takes mail to bidders. Without it none is sent."""
    mail_from: Address | None = None
    mail_delay_seconds: Annotated[float, Field(ge=0, le=10**6)] = 10
    """How long a question must have waited before its bidder is told by mail."""
    webhook_url: Annotated[str | None, Field(repr=False)] = None
    """Where events are posted. Without it none is."""
    webhook_secret: Annotated[str | None, Field(repr=False)] = None
    """`whsec_` and a key in base64. While a secret is being replaced, both, with a space between them."""
    allowed_origins: Annotated[tuple[str, ...], NoDecode] = ()
    """The sites that may call the API from a browser, and frame a seat's page."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    def __init__(self, **values: object) -> None:
        try:
            super().__init__(**values)  # type: ignore[arg-type]
        except ValidationError as error:
            first = error.errors()[0]
            cause = first["msg"].removeprefix("Value error, ")
            raise WalrasError(f"WALRAS_{str(first['loc'][0]).upper()}: {cause}") from None
        if self.webhook_url and not self.webhook_secret:
            raise WalrasError(f"WALRAS_WEBHOOK_SECRET: webhooks are signed, so they need one; {_MAKE_SECRET}")

    @property
    def prefix(self) -> str:
        """The path under which people reach the server, such as `/auctions`; empty at the root."""
        return unquote(urlsplit(self.public_url or "").path).rstrip("/")

    @property
    def sender(self) -> str:
        host = urlsplit(self.public_url or "").hostname or ""
        return self.mail_from or f"walras@{host if re.fullmatch('[a-z0-9.-]*[a-z]', host) else 'localhost'}"

    @property
    def webhook_keys(self) -> list[bytes]:
        return [_key(secret) for secret in (self.webhook_secret or "").split()]

    @field_validator("webhook_url")
    @classmethod
    def _is_a_receiver(cls, url: str | None) -> str | None:
        if url is None:
            return None
        with suppress(ValueError):
            parts = urlsplit(url)
            is_plain = url.isprintable() and " " not in url
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and is_plain:
                return url
        raise ValueError("expected an address such as https://example.org/hooks/walras")

    @field_validator("webhook_secret")
    @classmethod
    def _holds_keys(cls, secrets: str | None) -> str | None:
        with suppress(ValueError):
            if secrets is None or min(len(_key(secret)) for secret in secrets.split()) >= 24:
                return secrets
        raise ValueError(f"expected whsec_ and at least 24 random bytes in base64; {_MAKE_SECRET}")

    @field_validator("allowed_origins", mode="before")
    @classmethod
    def _as_browsers_write_them(cls, given: str | list[str]) -> list[str]:
        origins = []
        for written in given.replace(",", " ").split() if isinstance(given, str) else given:
            if not (found := _ORIGIN.fullmatch(written.lower())):
                expected = "expected sites such as https://example.org, each with no path and no *"
                raise ValueError(f"{quoted(written)} is not an origin; {expected}")
            scheme, host, port = found.groups()
            is_usual = port in (None, {"http": "80", "https": "443"}[scheme])
            origins.append(f"{scheme}://{host}" + ("" if is_usual else f":{port}"))
        return origins

    @field_validator("smtp_url")
    @classmethod
    def _is_a_mail_server(cls, url: str | None) -> str | None:
        if url is None:
            return None
        # Python's own refusal of a port would quote what may be a part of the password.
        with suppress(ValueError):
            parts = urlsplit(url)
            plain = parts.path in ("", "/") and not (parts.query or parts.fragment)
            if parts.scheme in ("smtp", "smtps") and parts.hostname and parts.port != 0 and plain:
                return url
        raise ValueError("expected smtp://HOST:PORT or smtps://HOST:PORT, perhaps with USER:PASSWORD@")

    @field_validator("admin_token")
    @classmethod
    def _fits_a_header(cls, token: str | None) -> str | None:
        if token is not None and not (token and all("!" <= letter <= "~" for letter in token)):
            raise ValueError("use letters, digits and punctuation from ASCII, and no spaces")
        return token

    @field_validator("public_url")
    @classmethod
    def _is_a_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        if not url.startswith(("http://", "https://")):
            raise ValueError("must begin with http:// or https://")
        parts = urlsplit(url)
        if not parts.hostname or parts.port == 0 or re.search(r"[?#\s]", url):
            raise ValueError("expected a host and at most a path, as in https://example.org/auctions")
        if first := re.match(r"/(join|new|seat|static)(/|$)|.*/(/|\.\.?(/|$))", parts.path):
            raise ValueError(f"Walras cannot be served under the path {first[0]}; choose another")
        return url

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_any_case(cls, level: object) -> object:
        return level.lower() if isinstance(level, str) else level


def _key(secret: str) -> bytes:
    return b64decode(secret.removeprefix("whsec_"), validate=True)
