"""A list of bids in the package formats, where a bid may be all or nothing, or exclude others."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from auctioneer.market import Bundle, Market
from auctioneer.market.tender_lists import check_slips
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.written_bids import BidSpec, PackageSpec, WrittenBids


class Part(NamedTuple):
    """Up to `most` times a bundle, at `value` each. A seller's lots and value are below 0."""

    bundle: Bundle
    value: int
    most: int


class PackageBid(NamedTuple):
    """From `fewest` to `most` of its parts in all, or none. A package is one part, once."""

    parts: tuple[Part, ...]
    fewest: int = 1
    most: int = 1
    groups: tuple[str, ...] = ()
    is_package: bool = True


def package(bundle: Bundle, value: int) -> PackageBid:
    """One of a bidder's packages, of which at most one wins."""
    return PackageBid((Part(bundle, value, 1),), groups=("",))


def most_in_all(bids: Iterable[PackageBid]) -> int:
    """What a list comes to if each bid is filled from its dearest parts. Of a group, its best bid counts."""
    best: dict[object, int] = {}
    for place, bid in enumerate(bids):
        left, amount = bid.most, 0
        for part in sorted(bid.parts, key=lambda part: -part.value):
            times = min(left, part.most)
            left, amount = left - times, amount + times * max(part.value, 0)
        best[bid.groups[:1] or place] = max(amount, best.get(bid.groups[:1] or place, 0))
    return sum(best.values())


def build_packages(market: Market, bidder: str, written: WrittenBids) -> list[PackageBid]:
    """The bids in their order. Each keeps to what `bidder` may sell, and no good is both bought and sold."""
    bids, sides = [], dict[int, bool]()
    check_slips(market, written)
    for index, spec in enumerate(written):
        with at(Place("bids", index)):
            bids.append(bid := _built(market, spec))
            for good, lots in _smallest_holdings(bid):
                if lots < 0:
                    market.check_sales(bidder, good, lots, lots)
                if sides.setdefault(good, lots > 0) != (lots > 0):
                    raise WalrasError(
                        f"the list both buys and sells {quoted(market.names[good])}; choose one"
                    )
    return bids


def amount_in(market: Market, value: Fraction) -> int:
    what = "this package" if market.lot == 1 else "this package, divided by the lot size,"
    return _sure(market.ticks(value / market.lot, what))


def _built(market: Market, spec: BidSpec | PackageSpec) -> PackageBid:
    side = 1 if spec.side == "buy" else -1
    groups = (spec.group,) if isinstance(spec.group, str) else tuple(dict.fromkeys(spec.group or ()))
    if isinstance(spec, PackageSpec):
        bundle = {good: side * _few(lots) for good, lots in market.bundle_in(spec.bundle).items()}
        if spec.value and not bundle:
            raise WalrasError("a package with a value needs at least one lot", Place("bundle"))
        _check_package_slips(market, spec)
        parts = (Part(bundle, side * amount_in(market, spec.value), 1),) if bundle else ()
        return PackageBid(parts, groups=groups)
    if spec.quantity < 0:
        raise WalrasError("with packages no bid cancels another; put alternatives in one group instead")
    if unvalued := spec.caps.keys() - spec.values.keys():
        raise WalrasError(f"there is a cap for {quoted(min(unvalued))}, but no value")
    offered = []
    for name, value in spec.values.items():
        if isinstance(value, str):
            raise WalrasError(f"{market.rules.format} has no prices for a market bid to take; name a price")
        good = market.number(name)
        if lots := min(_few(spec.quantity), spec.caps.get(name, spec.quantity)):
            offered.append(Part({good: side}, side * _sure(market.price_in(good, value)), lots))
    most = min(spec.quantity, sum(part.most for part in offered))
    if (spec.min_quantity or 0) > most:
        raise WalrasError(f"it is more than the {most:,} lots that the bid can take", Place("min_quantity"))
    _sure(most * max((abs(part.value) for part in offered), default=0), limits.PACKAGE_TOTAL)
    return PackageBid(tuple(offered), spec.min_quantity or 1, most, groups, is_package=False)


def _check_package_slips(market: Market, spec: PackageSpec) -> None:
    """A package has a band where each of its goods has one."""
    goods = [(market.goods[market.number(name)], lots) for name, lots in spec.bundle.items() if lots]
    for good, lots in goods:
        if lots < (good.min_bid or 0):
            given, least = (write_money(each * market.lot) for each in (lots, good.min_bid or 0))
            raise WalrasError(
                f"this is for {given} of {quoted(good.name)}, and the least bid is {least}",
                Place("bundle", good.name),
                code="below-min-bid",
            )
    bands = [(good.price_band, lots * market.lot) for good, lots in goods if good.price_band]
    if bands and len(bands) == len(goods):
        low, high = (sum((band[end] * quantity for band, quantity in bands), Fraction(0)) for end in (0, 1))
        if not low <= spec.value <= high:
            raise WalrasError(
                f"{write_money(spec.value)} looks like a slip: this package must come to between "
                f"{write_money(low)} and {write_money(high)}",
                Place("value"),
                code="outside-band",
            )


def _smallest_holdings(bid: PackageBid) -> Iterator[tuple[int, int]]:
    """Each good, with the fewest lots of it that the bid can win."""
    times = bid.fewest if len(bid.parts) == 1 else 1
    return ((good, lots * times) for part in bid.parts for good, lots in part.bundle.items())


def _few(lots: int) -> int:
    if lots > limits.PACKAGE_LOTS:
        raise WalrasError(f"with packages a bid takes at most {limits.PACKAGE_LOTS:,} lots; use a larger lot")
    return lots


def _sure(ticks: int, limit: int = limits.PACKAGE_TICKS) -> int:
    if abs(ticks) > limit:
        raise WalrasError(
            f"this comes to more than {limit:,} ticks, past which the solver cannot be sure of the "
            "winners; use a larger tick"
        )
    return ticks
