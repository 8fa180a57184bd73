"""The operator's own rules on who may win what, and the other options of the package formats."""

from contextlib import suppress
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Count, Document, Name, a_few, unless_set
from auctioneer.scenario.money import write_money
from auctioneer.scenario.optioned import Options
from auctioneer.scenario.quantities import Budget, Share, read_step, write_step


def _read_extent(written: object) -> Fraction | Share:
    if written in (0, "0") and not isinstance(written, bool):
        return Fraction(0)
    with suppress(ValueError):
        if isinstance(extent := read_step(written), Fraction | Share):
            return extent
    raise ValueError('expected an amount of 0 or more, or a share of the supply such as "40%"')


Extent = Annotated[
    Fraction | Share,
    PlainValidator(_read_extent),
    PlainSerializer(write_step, return_type=str),
    WithJsonSchema({"type": ["string", "number"], "examples": ["80", "40%"]}),
]


class _Rule(Document):
    bidders: Annotated[list[Name] | None, Field(description="It holds only for these")] = unless_set()
    goods: Annotated[list[Name] | None, Field(description="Only these count")] = unless_set()

    def _whom(self, anyone: str) -> str:
        return anyone if self.bidders is None else a_few(self.bidders)


class _Weighing(_Rule):
    weights: Annotated[
        dict[str, Budget] | None,
        Field(description="What a lot of each good counts; if left out, all count 1"),
    ] = unless_set()

    def _what(self, extent: Fraction | Share) -> str:
        amount = write_step(extent) if isinstance(extent, Share) else write_money(extent)
        named = self.goods if self.weights is None else self.goods or list(self.weights)
        is_plain = isinstance(extent, Share) or set((self.weights or {}).values()) <= {1}
        unit = "" if isinstance(extent, Share) else " lot" + "s" * (extent != 1) if is_plain else " by weight"
        return f"{amount}{unit} " + ("in all" if named is None else f"of {a_few(named)}")


class CapRule(_Weighing):
    """No bidder gets more than this."""

    kind: Literal["cap"]
    most: Extent

    def __str__(self) -> str:
        return f"at most {self._what(self.most)} for {self._whom('each bidder')}"


class MinimumRule(_Weighing):
    """Each bidder gets at least this, or none of these goods."""

    kind: Literal["minimum"]
    least: Extent

    def __str__(self) -> str:
        return f"at least {self._what(self.least)}, or none, for {self._whom('each bidder')}"


class WinnersRule(_Rule):
    """How many bidders win any of the goods."""

    kind: Literal["winners"]
    most: Count | None = unless_set()
    fewest: Count | None = unless_set()

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.most is None and self.fewest is None:
            raise ValueError('give "most", "fewest" or both')
        if self.most is not None and self.most < (self.fewest or 0):
            raise ValueError(f"fewest is {self.fewest:,}, which is more than most, {self.most:,}")
        return self

    def __str__(self) -> str:
        ends = {"at least": self.fewest, "at most": self.most}
        counts = " and ".join(f"{end} {count:,}" for end, count in ends.items() if count is not None)
        return (
            f"{counts} {'winner' if (self.fewest if self.most is None else self.most) == 1 else 'winners'}"
            + ("" if self.goods is None else f" of {a_few(self.goods)}")
            + ("" if self.bidders is None else f" among {a_few(self.bidders)}")
        )


Rule = CapRule | MinimumRule | WinnersRule
RuleList = Annotated[
    list[Annotated[Rule, Field(discriminator="kind")]], Field(max_length=limits.RULES, fail_fast=True)
]


class AllocationRules(Options):
    parts = ("scenario",)

    rules: RuleList = unless_set([])


def _read_credit(written: object) -> Share:
    with suppress(ValueError):
        share = read_step(written)
        if isinstance(share, Share) and share.of_price < 1 and (share.of_price * 1000).denominator == 1:
            return share
    raise ValueError('expected a share above 0 and below "100%", with one decimal at most, such as "5%"')


class Credit(Options):
    parts = ("bidder",)

    credit: (
        Annotated[
            Share,
            PlainValidator(_read_credit),
            PlainSerializer(write_step, return_type=str),
            WithJsonSchema({"type": "string", "examples": ["5%"]}),
        ]
        | None
    ) = unless_set()


class Blocks(Options):
    parts = ("bidder",)

    blocks: Annotated[Count | None, Field(description="How many blocks side by side it gets")] = unless_set()


class SolverSeconds(Options):
    parts = ("scenario",)
    harmless = ("solver_seconds",)

    solver_seconds: Annotated[float, Field(gt=0, le=10**6)] = unless_set(300)
