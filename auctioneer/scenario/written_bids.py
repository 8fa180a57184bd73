"""A list of bids as users write it. It is kept as columns, and reads like a list of its bids."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, repeat
from typing import Annotated, Any, Literal, overload

from pydantic import (
    Discriminator,
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    PlainSerializer,
    SerializationInfo,
    SkipValidation,
    Tag,
    ValidationError,
    WithJsonSchema,
)
from pydantic_core import CoreSchema, InitErrorDetails, core_schema

from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.documents import VARIANTS, Count, Document, Json, Lots, Name, unless_set
from auctioneer.scenario.money import Amount, write_money

MARKET: Literal["market"] = "market"
"""In place of a bid's value: at any price."""

_Value = Annotated[
    Fraction | Literal["market"],
    SkipValidation,
    PlainSerializer(lambda value: MARKET if type(value) is str else write_money(value), return_type=str),
    WithJsonSchema({"type": ["string", "number"], "format": "money", "examples": ["12.50", MARKET]}),
]
"""Left as it is written, for `Column.read`."""


def _uncopied(source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
    copied = handler(source)
    given = core_schema.union_schema(
        [core_schema.is_instance_schema(dict), copied], mode="left_to_right", custom_error_type="dict_type"
    )
    return core_schema.json_or_python_schema(copied, given)


_Values = Annotated[
    dict[str, _Value],
    GetPydanticSchema(_uncopied),
    PlainSerializer(lambda values: values, return_type=dict[str, _Value]),
]
"""A dict is taken as it is, since a copy costs more than all a bid's checks. `_names` checks its keys."""

Groups = Annotated[
    Name | list[Name] | None, Field(description="Of one bidder's bids in a group, at most one wins")
]


class BidSpec(Document):
    """Up to `quantity` lots in all, from the goods named. A negative quantity cancels other bids."""

    quantity: Lots
    values: _Values
    caps: dict[str, Count] = Field(default_factory=dict)
    side: Literal["buy", "sell"] = "buy"
    min_quantity: Annotated[Count | None, Field(description="At least so many lots, or none")] = unless_set()
    group: Groups = unless_set()


class PackageSpec(Document):
    """All of the `bundle` or nothing, for `value` in all."""

    bundle: dict[str, Count]
    value: Amount
    side: Literal["buy", "sell"] = "buy"
    group: Groups = unless_set()


WrittenBid = BidSpec | PackageSpec


def _variant(bid: object) -> str:
    return VARIANTS["bundle" in bid if isinstance(bid, dict) else isinstance(bid, PackageSpec)]


_Either = Annotated[
    Annotated[BidSpec, Tag(VARIANTS[False])] | Annotated[PackageSpec, Tag(VARIANTS[True])],
    Discriminator(_variant),
]


def _check_one_good(bids: Sequence[BidSpec], at_market: Sequence[int]) -> None:
    for index in (index for index in at_market if len(bids[index].values) > 1):
        error = ValueError("a market bid names one good")
        problem = InitErrorDetails(
            type="value_error", loc=(index, "values"), input=None, ctx={"error": error}
        )
        raise ValidationError.from_exception_data("bids", [problem])


def _names(bids: Sequence[BidSpec]) -> list[tuple[str, ...]]:
    """The goods of each. Most bids name the same ones, and then share one tuple."""
    known: dict[tuple[str, ...], tuple[str, ...]] = {}
    named = [known.setdefault(names := tuple(bid.values), names) for bid in bids]
    if not all(map(isinstance, chain.from_iterable(known), repeat(str))):
        index, name = next(
            (n, each) for n, own in enumerate(named) for each in own if not isinstance(each, str)
        )
        problem = InitErrorDetails(type="string_type", loc=(index, "values", str(name), "[key]"), input=name)
        raise ValidationError.from_exception_data("bids", [problem])
    return named


class WrittenBids(Sequence[WrittenBid]):
    def __init__(self, listed: Sequence[WrittenBid]) -> None:
        self.conditional = {
            index: bid
            for index, bid in enumerate(listed)
            if not isinstance(bid, BidSpec) or bid.min_quantity or bid.group
        }
        """By their places, the bids that only the package formats take. A package's columns are empty."""
        bids = [bid if isinstance(bid, BidSpec) else BidSpec(quantity=0, values={}) for bid in listed]
        self.quantities = [bid.quantity for bid in bids]
        self.sides = [bid.side for bid in bids]
        self.caps = [bid.caps for bid in bids]
        self.names = _names(bids)
        places = ((index, "values", name) for index, names in enumerate(self.names) for name in names)
        values: list[object] = list(chain.from_iterable(bid.values.values() for bid in bids))
        self.at_market: Sequence[int] = ()
        """The places of the bids that name no price."""
        if MARKET in values:
            self.at_market = [index for index, bid in enumerate(bids) if MARKET in bid.values.values()]
            values = [0 if value == MARKET else value for value in values]
            _check_one_good(bids, self.at_market)
        self.values = Column.read(values, places)
        """One for each name, bid after bid. A market bid has 0."""
        self.starts = [0, *accumulate(map(len, self.names))]
        """Where each bid's values start, and then the end."""

    @classmethod
    def of_columns(
        cls,
        quantities: list[int],
        names: list[tuple[str, ...]],
        values: Column,
        sides: list[Literal["buy", "sell"]] | None = None,
        caps: list[dict[str, int]] | None = None,
    ) -> "WrittenBids":
        """For bids that are made here, and need no check."""
        made = cls(())
        made.quantities, made.names, made.values = quantities, names, values
        made.sides, made.caps = sides or ["buy"] * len(names), caps or [{} for _ in names]
        made.starts = [0, *accumulate(map(len, names))]
        return made

    def priced(self, beyond: Fraction, way: int = 1, lots: Mapping[int, int] | None = None) -> "WrittenBids":
        """With each value times `way`. A market bid is for its `lots`, at `beyond` or minus that."""
        if way == 1 and not self.at_market:
            return self
        numerators = [way * each for each in self.values.numerators]
        denominators = [*self.values.denominators] or [1] * len(numerators)
        priced = copy(self)
        priced.at_market, priced.quantities = (), [*self.quantities]
        for index in self.at_market:
            value = beyond if self.sides[index] == "buy" else -beyond
            numerators[self.starts[index]], denominators[self.starts[index]] = value.as_integer_ratio()
            priced.quantities[index] = (lots or {}).get(index, self.quantities[index])
        priced.values = Column.of(numerators, denominators)
        return priced

    @cached_property
    def _unpriced(self) -> frozenset[int]:
        return frozenset(self.at_market)

    def __len__(self) -> int:
        return len(self.quantities)

    @overload
    def __getitem__(self, index: int) -> WrittenBid: ...
    @overload
    def __getitem__(self, index: slice) -> list[WrittenBid]: ...
    def __getitem__(self, index: int | slice) -> WrittenBid | list[WrittenBid]:
        if isinstance(chosen := range(len(self))[index], range):
            return [self[each] for each in chosen]
        if isinstance(conditional := self.conditional.get(chosen), PackageSpec):
            return conditional
        named = enumerate(self.names[chosen], self.starts[chosen])
        fields = {
            "quantity": self.quantities[chosen],
            "values": {name: self.values.amount(n) for n, name in named},
        }
        if self.at_market and chosen in self._unpriced:
            fields["values"] = dict.fromkeys(self.names[chosen], MARKET)
        if conditional:
            return conditional.model_copy(update=fields)
        optional = {"caps": self.caps[chosen], "side": self.sides[chosen]}
        return BidSpec(**fields, **{field: it for field, it in optional.items() if it not in ({}, "buy")})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    @classmethod
    def _read(cls, written: Any, shaped: Callable[[Any], list[WrittenBid]]) -> "WrittenBids":
        return written if isinstance(written, cls) else cls(shaped(written))

    def _write(self, asked: SerializationInfo) -> list[Json]:
        """Straight from the columns, since to make each bid's model first takes far longer."""
        texts, written = self.values.written(), list[Json]()
        no_defaults, no_unset = asked.exclude_defaults, asked.exclude_unset
        is_whole = not (no_defaults or no_unset)
        for index, (names, start) in enumerate(zip(self.names, self.starts, strict=False)):
            if index in self.conditional or index in self._unpriced:
                written.append(self[index].model_dump(exclude_defaults=no_defaults, exclude_unset=no_unset))
                continue
            values = dict(zip(names, texts[start : start + len(names)], strict=True))
            written.append(bid := {"quantity": self.quantities[index], "values": values})
            if self.caps[index] or is_whole:
                bid["caps"] = dict(self.caps[index])
            if self.sides[index] != "buy" or is_whole:
                bid["side"] = self.sides[index]
        return written

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        listed = Annotated[list[_Either], Field(max_length=limits.BIDS, fail_fast=True)]
        written = core_schema.plain_serializer_function_ser_schema(cls._write, info_arg=True)
        return core_schema.no_info_wrap_validator_function(cls._read, handler(listed), serialization=written)
