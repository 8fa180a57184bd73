"""The two styles of client, awaited and blocking, from one copy of the logic.

That logic is written as coroutines over a `Connection`. Over a `BlockingConnection` they never suspend, so
`blocking` turns each into a plain method that needs no event loop.
"""

import functools
from collections.abc import AsyncGenerator, Callable, Coroutine, Generator
from contextlib import suppress
from typing import Any, ClassVar, Concatenate, ParamSpec, Self, TypeVar

from bidder_client.connection import BlockingConnection, Connection

_Arguments = ParamSpec("_Arguments")
_Reply = TypeVar("_Reply")


def blocking(
    method: Callable[Concatenate[Any, _Arguments], Coroutine[Any, Any, _Reply]],
) -> Callable[Concatenate[Any, _Arguments], _Reply]:
    """`method` as a plain one, for a class that holds a `BlockingConnection`."""

    @functools.wraps(method)
    def call(self: Any, /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Reply:
        return _finished(method(self, *arguments, **keywords), type(self).__name__)

    return call


def iterating(
    method: Callable[Concatenate[Any, _Arguments], AsyncGenerator[_Reply]],
) -> Callable[Concatenate[Any, _Arguments], Generator[_Reply]]:
    """As `blocking`, for a method that yields."""

    @functools.wraps(method)
    def call(self: Any, /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Generator[_Reply]:
        items = method(self, *arguments, **keywords)
        try:
            with suppress(StopAsyncIteration):
                while True:
                    yield _finished(items.asend(None), type(self).__name__)
        finally:
            _finished(items.aclose(), type(self).__name__)

    return call


def _finished(coroutine: Coroutine[Any, Any, _Reply], client: str) -> _Reply:
    try:
        coroutine.send(None)
    except StopIteration as end:
        reply: _Reply = end.value
        return reply
    coroutine.close()
    raise TypeError(f"{client} cannot await anything; use Async{client}")


class Awaited:
    _connect: ClassVar[type[Connection]] = Connection
    _connection: Connection

    async def close(self) -> None:
        await self._connection.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()


class Blocking:
    _connect: ClassVar[type[Connection]] = BlockingConnection

    close = blocking(Awaited.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
