"""Demand sets as bidders write them, and the checks that one must pass."""

from typing import Self

from pydantic import Field, model_validator

from auctioneer.market import UNLIMITED, Bundle, Market
from auctioneer.market.demand.choice import Choice, Pick, between
from auctioneer.market.demand.cut import Cut, crowded, cut
from auctioneer.market.demand.direction import NOTHING, with_nothing
from auctioneer.market.demand.listed import Listed
from auctioneer.market.demand.sets import DemandSet, from_points, total
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Json, Whole, quoted, unless_set
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money


class ChoiceDocument(Document):
    """A range of lots for each good, and for their total."""

    goods: dict[str, tuple[Whole, Whole]]
    total: tuple[Whole, Whole] | None = None


class SetDocument(Document):
    """Every best bundle: either listed, or a base plus one pick from each choice, perhaps `within` bounds."""

    bundles: list[dict[str, Whole]] | None = Field(
        default=None, min_length=1, max_length=limits.TABLE_ENTRIES, fail_fast=True
    )
    base: dict[str, Whole] = Field(default_factory=dict)
    choices: list[ChoiceDocument] = Field(default_factory=list, fail_fast=True)
    cancels: list[ChoiceDocument] = Field(default_factory=list, fail_fast=True)
    within: ChoiceDocument | None = unless_set()

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.bundles is not None and (self.base or self.choices or self.cancels or self.within):
            raise ValueError('give either "bundles" or "base" and "choices", not both')
        return self


def read_set(market: Market, written: SetDocument) -> DemandSet:
    """The set that a document stands for, whether or not a bidder may answer with it."""
    whole = _read_whole(market, written)
    return _within(market, whole, written.within) if written.within else whole


def _read_whole(market: Market, written: SetDocument) -> DemandSet:
    if written.bundles:
        bundles = (market.bundle_in(bundle) for bundle in written.bundles)
        distinct = {frozenset(bundle.items()): bundle for bundle in bundles}
        return from_points([with_nothing(bundle) for bundle in distinct.values()])
    base: Pick = with_nothing(market.bundle_in(written.base)) if written.base else {}, None
    return total(
        [base, *_read_choices(market, written.choices, "choices")],
        _read_choices(market, written.cancels, "cancels"),
    )


def accept_set(market: Market, bidder: str, written: SetDocument) -> DemandSet:
    """Read a set, refusing one that no substitutes valuation gives or that `bidder` may not hold."""
    demand = _read_whole(market, written)
    if written.within:
        _check_size(market, demand)
        _check_cancels(market, demand)
        demand = _within(market, demand, written.within)
    ranges = demand.ranges
    if not market.plainly_allows(bidder, ranges):
        _check_size(market, demand)
        for good, (low, high) in ranges.items():
            (market.check_caps if good == NOTHING else market.check_holding)(bidder, good, low, high)
    market.check_total(-ranges.get(NOTHING, (0, 0))[0])
    if isinstance(demand.listed, Listed):
        _check_exchange(market, demand.base, demand.listed)
    _check_cancels(market, demand)
    return demand


def _check_exchange(market: Market, base: Bundle, listed: Listed) -> None:
    # This and Difference are imported on demand, since they need numpy and most auctions do not.
    from auctioneer.market.demand.exchange import failed_exchange

    if pair := failed_exchange(dict.fromkeys(listed.rows, 0)):
        one, other = (base | dict(zip(listed.places, row, strict=True)) for row in pair)
        raise WalrasError(
            f"not a substitutes set: if {describe(market, one)} and {describe(market, other)} are both best, "
            "so are bundles between them, one lot at a time, and some of those are not listed"
        )


def _check_size(market: Market, demand: DemandSet) -> None:
    for good, (low, high) in demand.ranges.items():
        if good != NOTHING and max(-low, high) > limits.LOTS:
            raise WalrasError(f"{quoted(market.names[good])} is past the limit of {limits.LOTS:,} lots")


def _check_cancels(market: Market, demand: DemandSet) -> None:
    if not demand.cancels:
        return
    from auctioneer.market.demand.difference import Difference

    if any(cap > limits.LOTS * limits.GOODS for cancel in demand.cancels for _, cap in cancel.caps):
        raise WalrasError(f"past the limit of {limits.LOTS:,} lots", Place("cancels"))
    for term in demand.terms:
        if isinstance(term, Difference) and (places := term.flaw()):
            raise WalrasError(
                f"more of the tie between {name_pair(market, places)} is cancelled than chosen",
                Place("cancels"),
            )


def write_set(market: Market, demand: DemandSet) -> Json:
    if isinstance(demand.listed, Cut):
        bounds = dict(demand.listed.bounds)
        goods = {market.names[g]: list(market.range_across(g, *bounds[g])) for g in bounds if g != NOTHING}
        in_all = {"total": [-lots for lots in reversed(bounds[NOTHING])]} if NOTHING in bounds else {}
        return write_set(market, demand.listed.whole) | {"within": {"goods": goods} | in_all}
    if demand.listed:
        return {"bundles": [market.bundle_out(demand.base | point) for point in demand.listed.points()]}
    document: Json = {"base": market.bundle_out(demand.base)}
    if demand.choices:
        document["choices"] = [_write_choice(market, choice) for choice in demand.choices]
    if demand.cancels:
        document["cancels"] = [_write_choice(market, choice) for choice in demand.cancels]
    return document


def describe(market: Market, bundle: Bundle) -> str:
    """A bundle for a message, such as `2 × "low" + 1 × "mid"`. It says so where a lot is not one unit."""
    of = "×" if market.lot == 1 else f"× {write_money(market.lot)} of"
    parts = (f"{lots:,} {of} {quoted(name)}" for name, lots in market.bundle_out(bundle).items())
    return " + ".join(parts) or "nothing"


def name_pair(market: Market, pair: tuple[int, int]) -> str:
    """Two coordinates for a message."""
    places = sorted(pair, key=lambda place: place == NOTHING)
    return " and ".join("nothing" if place == NOTHING else quoted(market.names[place]) for place in places)


def _read_choices(market: Market, choices: list[ChoiceDocument], field: str) -> list[Pick]:
    picks: list[Pick] = []
    try:
        for choice in choices:
            picks.append(_read_choice(market, choice))
    except WalrasError as error:
        raise error.placed(Place(field, len(picks))) from None
    return picks


def _within(market: Market, whole: DemandSet, written: ChoiceDocument) -> DemandSet:
    with at(Place("within")):
        fewest, most = written.total or (-UNLIMITED, UNLIMITED)
        box = _read_ranges(market, written) | {NOTHING: (-most, -fewest)}
        if fewest > most or crowded(whole, box) is not None:
            raise WalrasError("no bundle of the set lies within these ranges")
    return cut(whole, box)


def _read_ranges(market: Market, written: ChoiceDocument) -> dict[int, tuple[int, int]]:
    ranges = {}
    for name, (low, high) in written.goods.items():
        if low > high:
            raise WalrasError(f"the range of {quoted(name)} runs backwards; write [fewest, most]")
        good = market.number(name)
        ranges[good] = market.range_across(good, low, high)
    return ranges


def _read_choice(market: Market, written: ChoiceDocument) -> Pick:
    ranges = _read_ranges(market, written)
    fewest, most = written.total or (sum(ends[end] for ends in ranges.values()) for end in (0, 1))
    if fewest > most:
        raise WalrasError("the range of the total runs backwards; write [fewest, most]")
    ranges[NOTHING] = -most, -fewest
    if (pick := between(ranges)) is None:
        raise WalrasError("no bundle within the goods' ranges has a total in the range given")
    return pick


def _write_choice(market: Market, choice: Choice) -> Json:
    names, signs, goods, fewest = market.names, market.signs, {}, choice.lots
    for place, cap in choice.caps:
        if place == NOTHING:
            fewest -= cap
        else:
            goods[names[place]] = [0, cap] if signs[place] > 0 else [-cap, 0]
    return {"goods": goods, "total": [fewest, choice.lots]}
