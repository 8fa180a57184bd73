"""Post an event to the operator's own program, signed as Standard Webhooks (version 1.0.0) says."""

import asyncio
import hmac
import time
from base64 import b64encode
from collections.abc import Sequence

import httpx

from server.mail.failures import Failure
from server.settings import Settings

_PATIENCE = 30.0
_LONGEST_WAIT = 3600.0


def signatures(keys: Sequence[bytes], event: str, timestamp: int, body: bytes) -> str:
    signed = f"{event}.{timestamp}.".encode() + body
    return " ".join(f"v1,{b64encode(hmac.digest(key, signed, 'sha256')).decode()}" for key in keys)


class Receiver:
    def __init__(self, settings: Settings) -> None:
        self._url, self._keys = settings.webhook_url or "", settings.webhook_keys
        # With a transport of its own, it uses no proxy that the environment names for other purposes.
        self._http = httpx.AsyncClient(transport=httpx.AsyncHTTPTransport(), timeout=None)

    async def send(self, event: str, body: bytes) -> Failure | None:
        now = int(time.time())
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "Walras",
            "webhook-id": event,
            "webhook-timestamp": str(now),
            "webhook-signature": signatures(self._keys, event, now, body),
        }
        request = self._http.stream("POST", self._url, content=body, headers=headers)
        try:
            async with asyncio.timeout(_PATIENCE), request as reply:
                # Read, so that the connection can be used again; not kept, since it may be of any size.
                async for _ in reply.aiter_raw():
                    pass
        except TimeoutError:
            return Failure(f"the receiver did not reply within {_PATIENCE:.0f} seconds")
        except httpx.HTTPError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                return Failure("the receiver's certificate is not trusted")
            is_away = isinstance(error, httpx.ConnectError)
            return Failure("the receiver cannot be reached" if is_away else "the receiver gave no reply")
        if reply.is_success:
            return None
        asked = reply.headers.get("Retry-After", "")
        wait = min(float(asked), _LONGEST_WAIT) if asked.isdecimal() else 0
        advice = "; redirects are not followed" if reply.is_redirect else ""
        return Failure(f"the receiver replied {reply.status_code}{advice}", wait=wait)

    async def close(self) -> None:
        await self._http.aclose()
