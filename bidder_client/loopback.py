"""Plain HTTP to this machine, for asyncio.

One process may hold a thousand seats at a server beside it, as `walras run` does. The client is then the
slow side, and most of its time would go into httpx's own pool, which also serves TLS, proxies and trio.
"""

import asyncio
from contextlib import suppress

import h11
import httpx

_Wire = tuple[asyncio.StreamReader, asyncio.StreamWriter, h11.Connection]


class LoopbackTransport(httpx.AsyncBaseTransport):
    """For one server, and for requests and replies that fit in memory."""

    def __init__(self) -> None:
        self._idle: list[_Wire] = []

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        try:
            async with asyncio.timeout(request.extensions["timeout"]["read"]):
                wire = await self._wire(request.url)
                try:
                    return await self._exchange(wire, request)
                except BaseException:
                    wire[1].close()
                    raise
        except TimeoutError as error:
            raise httpx.ReadTimeout(str(error)) from error
        except (OSError, h11.RemoteProtocolError) as error:
            raise httpx.ReadError("the connection was lost") from error

    async def aclose(self) -> None:
        while self._idle:
            _, writer, _ = self._idle.pop()
            writer.close()
            with suppress(OSError):
                await writer.wait_closed()

    async def _wire(self, url: httpx.URL) -> _Wire:
        while self._idle:
            reader, writer, _ = wire = self._idle.pop()
            if not (reader.at_eof() or writer.is_closing()):
                return wire
            writer.close()
        try:
            reader, writer = await asyncio.open_connection(url.host, 80 if url.port is None else url.port)
        except OSError as error:
            refused = isinstance(error, ConnectionRefusedError)
            raise httpx.ConnectError("connection refused" if refused else str(error)) from error
        return reader, writer, h11.Connection(h11.CLIENT)

    async def _exchange(self, wire: _Wire, request: httpx.Request) -> httpx.Response:
        reader, writer, protocol = wire
        heading = h11.Request(method=request.method, target=request.url.raw_path, headers=request.headers.raw)
        sent = (heading, h11.Data(request.content), h11.EndOfMessage())
        writer.write(b"".join(protocol.send(event) or b"" for event in sent))
        body = bytearray()
        while not isinstance(event := protocol.next_event(), h11.EndOfMessage):
            if event is h11.NEED_DATA:
                protocol.receive_data(await reader.read(2**16))
            elif isinstance(event, h11.Response):
                reply = event
            elif isinstance(event, h11.Data):
                body += event.data
            elif not isinstance(event, h11.InformationalResponse):
                raise ConnectionResetError
        if protocol.our_state is protocol.their_state is h11.DONE:
            protocol.start_next_cycle()
            self._idle.append(wire)
        else:
            writer.close()
        return httpx.Response(
            reply.status_code, headers=list(reply.headers), stream=httpx.ByteStream(bytes(body))
        )
