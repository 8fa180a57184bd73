"""A reply may hold tokens or bids, so nothing may keep it, unless the reply itself says otherwise."""

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PRIVATE = ((b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff"))


class KeepPrivate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                named = {name for name, _ in message["headers"]}
                message["headers"] = [
                    *message["headers"],
                    *(each for each in _PRIVATE if each[0] not in named),
                ]
            await send(message)

        await self._app(scope, receive, marked)
