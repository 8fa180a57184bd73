"""Refusals. The class says whose mistake it was: a scenario's, an answer's, a log's or the market's.

A refusal is data beside its sentence, so that no code has to read the sentence:

>>> try:
...     with at(Place("goods", 0, name="low"), ScenarioError):
...         raise WalrasError("must be above 0", Place("ceiling"))
... except ScenarioError as refusal:
...     print(refusal)
...     print(refusal.code, refusal.path, refusal.cause)
goods[0] (low): ceiling: must be above 0
invalid-scenario ('goods', 0, 'ceiling') must be above 0
"""

from collections.abc import Collection
from typing import Any

Path = tuple[str | int, ...]


class Place:
    """A field of a document. `name` is that of the path's first item, as in `bidders[3] (south).budget`.

    A sentence shows `text` for it, if that is given.
    """

    def __init__(self, *path: str | int, name: str | None = None, text: str | None = None) -> None:
        self.path, self._name, self._text = path, name, text

    def __truediv__(self, field: str) -> "Place":
        return Place(*self.path, field, name=self._name)

    def __str__(self) -> str:
        if self._text is not None:
            return self._text
        steps = [f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path]
        if self._name is not None:
            steps[1] += f" ({self._name})"
        return "".join(steps).removeprefix(".")


def valuation_of(index: int, bidder: str) -> Place:
    """A sentence names only the bidder."""
    return Place("bidders", index, "valuation", text=f"bidders[{index}] ({bidder})")


class WalrasError(Exception):
    """A refusal. As text it names the place and the cause, and is fit to show to a user."""

    code = "invalid"
    """What kind of refusal it is, for programs. docs/reference/http-api.md lists the codes."""

    def __init__(
        self, cause: str, place: Place | str = "", *, code: str | None = None, plainly: str | None = None
    ) -> None:
        """A `place` that is no field is text. `plainly` says the cause to someone who sees only a page."""
        super().__init__(cause)
        self.cause = plainly or cause
        self.path: Path = ()
        if code:
            self.code = code
        self._locate(place)

    def details(self) -> dict[str, Any]:
        """All but the sentence, as JSON."""
        return {"code": self.code, "cause": self.cause} | ({"path": list(self.path)} if self.path else {})

    def placed(self, place: Place | str = "", kind: "type[WalrasError] | None" = None) -> "WalrasError":
        """The same refusal inside `place`, and as a `kind` if one is given."""
        placed = (kind or type(self))(str(self))
        vars(placed).update(vars(self))
        placed._locate(place)
        return placed

    def _locate(self, place: Place | str) -> None:
        if text := str(place):
            self.args = (f"{text}: {self}",)
        if isinstance(place, Place):
            self.path = (*place.path, *self.path)


class ScenarioError(WalrasError):
    """A scenario or valuation that cannot be used."""

    code = "invalid-scenario"


class AnswerError(WalrasError):
    """An answer that cannot be accepted. The question stays open."""

    code = "invalid-answer"


class LogError(WalrasError):
    """A log that cannot be read, or that disagrees with itself."""

    code = "invalid-log"


class MarketError(WalrasError):
    """The market has no result: no prices clear it, a price has no bound, or the answers allow none."""

    code = "no-result"

    def __init__(self, cause: str, *, about: Collection[str] | None = None) -> None:
        """A seat may see it only if it is `about` no other bidder. Unless that is said, no seat may."""
        super().__init__(cause)
        self.about = about


class at:  # noqa: N801
    """Put `place` in front of any refusal raised inside, and make it a `kind` if one is given.

    A class, since it stands around every answer and every bid, and a generator takes five times as long.
    """

    __slots__ = ("_kind", "_place")

    def __init__(self, place: Place | str = "", kind: type[WalrasError] | None = None) -> None:
        self._place, self._kind = place, kind

    def __enter__(self) -> None:
        pass

    def __exit__(self, raised: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, WalrasError):
            raise error.placed(self._place, self._kind) from None
