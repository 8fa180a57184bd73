"""A list of bids as users write it. It is kept as columns, and reads like a list of `BidSpec`."""

from collections.abc import Callable, Sequence
from itertools import accumulate, chain
from typing import Annotated, Any, Literal, overload

from pydantic import Field, GetCoreSchemaHandler, PlainSerializer, WrapValidator
from pydantic_core import CoreSchema

from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Column, Unread
from auctioneer.scenario.documents import Count, Document, Lots


class BidSpec(Document):
    """Up to `quantity` lots in all, from the goods named. A negative quantity cancels other bids."""

    quantity: Lots
    values: Unread
    caps: dict[str, Count] = Field(default_factory=dict)
    side: Literal["buy", "sell"] = "buy"


class WrittenBids(Sequence[BidSpec]):
    def __init__(self, bids: Sequence[BidSpec]) -> None:
        self.quantities = [bid.quantity for bid in bids]
        self.sides = [bid.side for bid in bids]
        self.caps = [bid.caps for bid in bids]
        # Most bids name the same goods, and then share one tuple.
        known: dict[tuple[str, ...], tuple[str, ...]] = {}
        self.names = [known.setdefault(names := tuple(bid.values), names) for bid in bids]
        places = ((index, "values", name) for index, names in enumerate(self.names) for name in names)
        self.values = Column.read(list(chain.from_iterable(bid.values.values() for bid in bids)), places)
        """One for each name, bid after bid."""
        self.starts = [0, *accumulate(map(len, self.names))]
        """Where each bid's values start, and then the end."""

    def __len__(self) -> int:
        return len(self.quantities)

    @overload
    def __getitem__(self, index: int) -> BidSpec: ...
    @overload
    def __getitem__(self, index: slice) -> list[BidSpec]: ...
    def __getitem__(self, index: int | slice) -> BidSpec | list[BidSpec]:
        if isinstance(chosen := range(len(self))[index], range):
            return [self[each] for each in chosen]
        named = enumerate(self.names[chosen], self.starts[chosen])
        fields = {
            "quantity": self.quantities[chosen],
            "values": {name: self.values.amount(n) for n, name in named},
        }
        optional = {"caps": self.caps[chosen], "side": self.sides[chosen]}
        return BidSpec(**fields, **{field: it for field, it in optional.items() if it not in ({}, "buy")})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    @classmethod
    def _read(cls, written: Any, shaped: Callable[[Any], list[BidSpec]]) -> "WrittenBids":
        return written if isinstance(written, cls) else cls(shaped(written))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        listed = Annotated[list[BidSpec], Field(max_length=limits.BIDS, fail_fast=True)]
        written = PlainSerializer(lambda bids: list(bids), return_type=listed)
        return handler(Annotated[listed, WrapValidator(cls._read), written])
