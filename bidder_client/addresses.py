"""A server's address, and the way to it."""

import functools
import ipaddress
import ssl
import urllib.request
from collections.abc import Container
from contextlib import suppress
from typing import TypeVar

import httpx

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import WalrasError

_KEPT_SECONDS = 60.0
_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")
_Client = TypeVar("_Client", bound=httpx.Client | httpx.AsyncClient)


def read_url(written: str) -> httpx.URL:
    if url := _as_url(written.strip(), ("http", "https")):
        return url
    shown = quoted(written.partition("#")[0])
    raise WalrasError(f"{shown} is not a web address; expected one like http://127.0.0.1:8000")


def proxies_for(server: httpx.URL) -> dict[str, str]:
    """The environment's, by variable. None for loopback, which a proxy would take for its own machine."""
    named = {} if _is_loopback(server.host) else urllib.request.getproxies()
    return {
        f"{scheme.upper()}_PROXY": named[scheme] for scheme in ("http", "https", "all") if scheme in named
    }


def open_client(kind: type[_Client], server: httpx.URL) -> _Client:
    """A client for one seat or operator: a pool's every request takes time in the square of its size."""
    proxies, tls = proxies_for(server), _tls(server.scheme)
    for variable, address in proxies.items():
        # The refusal must not show the address, which may hold a password.
        if not _as_url(address if "://" in address else f"http://{address}", _PROXY_SCHEMES):
            raise WalrasError(f"{variable} is not a proxy's address; expected one like http://proxy:3128")
    # With a limit on connections, requests that the server holds would keep out the one that they wait for.
    limits = httpx.Limits(max_connections=None, keepalive_expiry=_KEPT_SECONDS)
    try:
        return kind(verify=tls, trust_env=bool(proxies), limits=limits)
    except ImportError:
        cause = f"{' or '.join(proxies)} names a SOCKS proxy, which needs `pip install 'httpx[socks]'`"
    except (ValueError, httpx.InvalidURL):
        cause = "NO_PROXY is not a list of hosts; expected one like example.org,10.0.0.1"
    raise WalrasError(cause)


def _as_url(written: str, schemes: Container[str]) -> httpx.URL | None:
    with suppress(httpx.InvalidURL, ValueError):
        url = httpx.URL(written)
        if url.scheme in schemes and url.host and (url.port or 0) in range(2**16):
            return url
    return None


@functools.cache
def _tls(scheme: str) -> ssl.SSLContext:
    """Shared, and empty for plain HTTP: to load the certificates takes longer than many a round."""
    return httpx.create_ssl_context() if scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return f".{host}".endswith(".localhost")
    return address.is_loopback or address.is_unspecified
