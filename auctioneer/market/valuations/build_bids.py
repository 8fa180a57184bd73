"""From bids, unit demand or marginal values as users write them to a `BidList` that fits the market."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, compress, repeat
from operator import mul
from struct import Struct
from typing import NoReturn

from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.valuations.bids import Bid, BidList, Offer, extremes
from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.valuations import (
    BidsSpec,
    MarginalSpec,
    UnitDemandSpec,
)
from auctioneer.scenario.written_bids import PackageSpec, WrittenBids


def build_bids(market: Market, bidder: str, spec: UnitDemandSpec | MarginalSpec | BidsSpec) -> BidList:
    """A valid list of bids that sells only what `bidder` may."""
    if isinstance(spec, UnitDemandSpec):
        goods, ticks = _offered(market, [spec.values.names], spec.values.column, lambda index: "")
        bids = BidList.of(_separated(market, Bid(1, tuple(goods), tuple(ticks), (1,) * len(goods))))
    elif isinstance(spec, MarginalSpec):
        offers = [offer for name, values in spec.values.items() for offer in _marginals(market, name, values)]
        bids = BidList.of(
            _separated(market, Bid.of(limits.LOTS if spec.limit is None else spec.limit, offers))
        )
    else:
        bids = _listed(market, spec.bids)
    _check_holdings(market, bidder, bids)
    return bids


def _offered(
    market: Market, named: Sequence[tuple[str, ...]], amounts: Column, place: Callable[[int], Place | str]
) -> tuple[Sequence[int], Sequence[int]]:
    """The number of each good that the bids name, and its amount in ticks. `place` is a bid's, by index."""
    goods = array("h")
    numbered: dict[tuple[str, ...], array[int]] = {}
    for index, names in enumerate(named):
        if (numbers := numbered.get(names)) is None:
            with at(place(index)):
                numbers = numbered[names] = array("h", map(market.number, names))
        goods += numbers
    if (ticks := market.whole_ticks(amounts)) is None:
        _refuse_an_amount(market, named, amounts, place)
    if not market.is_plain:
        ticks = [market.signs[good] * each for good, each in zip(goods, ticks, strict=True)]
    return goods, ticks


def _refuse_an_amount(
    market: Market, named: Sequence[tuple[str, ...]], amounts: Column, place: Callable[[int], Place | str]
) -> NoReturn:
    offers = ((index, name) for index, names in enumerate(named) for name in names)
    for offer, (index, name) in enumerate(offers):
        with at(place(index)):
            market.price_in(market.number(name), amounts.amount(offer))
    raise AssertionError("every amount fits")


def _listed(market: Market, written: WrittenBids) -> BidList:
    for index in written.at_market:
        raise WalrasError(
            f"a market bid names no price, and {market.rules.format} needs one; use the format product-mix",
            Place("bids", index),
            plainly="this auction takes no market bids; name a price",
        )
    for index, conditional in written.conditional.items():
        what = "a package" if isinstance(conditional, PackageSpec) else "a group or a min_quantity"
        raise WalrasError(
            f"no prices need clear a market with {what}, so {market.rules.format} takes none; "
            "use the format sealed-packages",
            Place("bids", index),
            plainly=f"this auction does not take {what}",
        )
    goods, ticks = _offered(market, written.names, written.values, partial(Place, "bids"))
    lots, sizes = [*map(abs, written.quantities)], [*map(len, written.names)]
    caps = array("i", b"".join(map(mul, map(Struct("i").pack, lots), sizes)))
    sides = [1 if side == "buy" else -1 for side in written.sides]
    bids = BidList(lots, sides, [each < 0 for each in written.quantities], sizes, goods, ticks, caps)
    positions: Sequence[int] = range(len(lots))
    # Otherwise this would leave every bid as it is.
    if not (market.is_plain and all(lots) and all(sizes)) or any(written.caps):
        numbered = []
        for index, bid in enumerate(bids):
            with at(Place("bids", index)):
                parts = _separated(market, _capped(market, bid, written.caps[index]))
            numbered += [(index, part) for part in parts]
        positions, bids = [index for index, _ in numbered], BidList.of(bid for _, bid in numbered)
    if any(bids.cancels):
        # Imported on demand, since it needs numpy and most lists do not.
        from auctioneer.market.valuations.validity import check_cancellations

        check_cancellations(market, bids, positions)
    return bids


def _marginals(market: Market, name: str, values: Sequence[Fraction]) -> list[Offer]:
    """An offer for each run of equal values."""
    good, offers = market.number(name), list[Offer]()
    for index, value in enumerate([market.price_in(good, amount) for amount in values]):
        if not offers or (fall := market.signs[good] * (offers[-1].value - value)) > 0:
            offers.append(Offer(good, value, 1))
        elif not fall:
            offers[-1] = Offer(good, value, offers[-1].lots + 1)
        else:
            raise WalrasError(
                f"the values for {quoted(name)} must not rise, but lot {index + 1} is worth "
                f"{write_money(values[index])} and lot {index} only {write_money(values[index - 1])}"
            )
    return offers


def _capped(market: Market, bid: Bid, caps: Mapping[str, int]) -> Bid:
    if not caps:
        return bid
    valued = {market.names[good] for good in bid.goods}
    for name in caps:
        if name not in valued:
            raise WalrasError(f"there is a cap for {quoted(name)}, but no value")
    smaller = {market.number(name): cap for name, cap in caps.items() if cap < bid.quantity}
    if smaller and bid.cancels:
        raise WalrasError("a negative bid cannot have caps")
    offers = [offer._replace(lots=smaller.get(offer.good, offer.lots)) for offer in bid.offers]
    return Bid.of(bid.quantity, [offer for offer in offers if offer.lots], bid.side, bid.cancels)


def _separated(market: Market, bid: Bid) -> list[Bid]:
    """The bid, or one for each offer where they do not compete for its lots. A complement turns its side."""
    quantity, goods, values, caps, side, cancels = bid
    if not quantity:
        return []
    if sum(caps) <= quantity:
        return [
            Bid(lots, (good,), (value,), (lots,), side * market.signs[good], cancels)
            for good, value, lots in zip(goods, values, caps, strict=True)
        ]
    if market.is_plain:
        return [bid]
    classes = {market.signs[good]: quoted(market.names[good]) for good in goods}
    if len(classes) > 1:
        raise WalrasError(
            f"{classes[1]} and {classes[-1]} compete for the same lots here, but {classes[-1]} is a "
            "complement good; bid for them separately, or use a table or the format sealed-packages"
        )
    return [bid._replace(side=side * market.signs[goods[0]])]


def _is_harmless(market: Market, bidder: str, bids: BidList) -> bool:
    """Whether they would pass no limit even if every offer were taken in full."""
    if not market.is_plain or sum(bids.quantities) > limits.LOTS:
        return False
    if -1 not in bids.sides:
        return True
    sold, rights = dict.fromkeys(bids.goods, 0), market.may_sell[bidder]
    sides = chain.from_iterable(map(repeat, bids.sides, bids.sizes))
    for good, lots, side in zip(bids.goods, bids.caps, sides, strict=True):
        sold[good] += lots * (side < 0)
    return all(lots <= rights.get(market.names[good], 0) for good, lots in sold.items())


def _check_holdings(market: Market, bidder: str, bids: BidList) -> None:
    for good, (fewest, most) in () if _is_harmless(market, bidder, bids) else extremes(bids).items():
        if good != NOTHING:
            if max(-fewest, most) > limits.LOTS:
                raise WalrasError(
                    f"the bids for {quoted(market.names[good])} pass the limit of {limits.LOTS:,} lots"
                )
            market.check_sales(bidder, good, fewest, most)
    market.check_total(sum(bids.quantities) - 2 * sum(compress(bids.quantities, bids.cancels)))
