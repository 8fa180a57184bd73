"""From a valuation as users write it to one in the engine's terms, refusing what does not fit the market."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import compress

from auctioneer.market import Bundle, Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.demand.wire import describe
from auctioneer.market.valuations.bids import Bid, BidList, Offer, extremes
from auctioneer.market.valuations.budget import fitted
from auctioneer.market.valuations.limited import Written, limit
from auctioneer.market.valuations.table import Table
from auctioneer.market.valuations.worst_case import for_the_worst_case
from auctioneer.scenario import limits
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.valuations import (
    BidsSpec,
    MarginalSpec,
    TableSpec,
    UnitDemandSpec,
    ValuationSpec,
)
from auctioneer.scenario.written_bids import WrittenBids


def build_valuation(market: Market, bidder: str, spec: ValuationSpec, *, budgeted: bool = False) -> Written:
    """A substitutes valuation, within the limits of `bidder` and, if `budgeted`, its budget at any prices."""
    return restricted(market, bidder, build_whole(market, bidder, spec), budgeted=budgeted)


def restricted(market: Market, bidder: str, whole: BidList | Table, *, budgeted: bool) -> Written:
    if not budgeted:
        return limit(whole, market.caps(bidder))
    is_as_bid = market.rules.payment_rule.as_bid and isinstance(whole, BidList)
    return for_the_worst_case(market, bidder, whole if is_as_bid else fitted(market, bidder, whole))


def build_whole(market: Market, bidder: str, spec: ValuationSpec) -> BidList | Table:
    """A substitutes valuation as it was written."""
    if isinstance(spec, UnitDemandSpec | MarginalSpec | BidsSpec):
        return build_bids(market, bidder, spec)
    if not isinstance(spec, TableSpec):
        raise WalrasError(f"a valuation of the kind {spec.kind} needs the format serial-vickrey")
    table = build_table(market, bidder, spec)
    if pair := table.complements():
        named = {n: describe(market, table.entries[n][0]) for n in sorted(pair)}
        one, other = (
            f"{text} (entries[{n}], {write_money(spec.entries[n].value)})" for n, text in named.items()
        )
        raise WalrasError(
            f"the table is not one of substitutes: look at {one} and {other}. Moving one lot from one to the "
            "other, or swapping two, must be able to give listed bundles worth as much in all, and here it "
            "cannot. Add those bundles or raise their values; if the goods are worth more together than "
            'apart, mark one side "complement": true',
            plainly=f"the values of {' and of '.join(named.values())} do not go together. Moving one item "
            "from one to the other, or swapping two, must be able to give listed combinations worth as much "
            "in all. Add those combinations, or raise their values",
        )
    return table


def build_as_written(market: Market, bidder: str, spec: ValuationSpec) -> BidList | Table:
    """As `build_whole`, but a table need not be one of substitutes."""
    return (
        build_table(market, bidder, spec)
        if isinstance(spec, TableSpec)
        else build_whole(market, bidder, spec)
    )


def build_table(market: Market, bidder: str, spec: TableSpec) -> Table:
    """A table that sells only what `bidder` may, whether or not it is one of substitutes."""
    values: dict[frozenset[tuple[int, int]], tuple[Bundle, int]] = {}
    for index, entry in enumerate(spec.entries):
        with at(Place("entries", index)):
            bundle = market.bundle_in(entry.bundle)
            for good, lots in bundle.items():
                market.check_sales(bidder, good, lots, lots)
            market.check_total(sum(bundle.values()))
            if (key := frozenset(bundle.items())) in values:
                raise WalrasError(f"{describe(market, bundle)} is listed twice")
            what = "this bundle" if market.lot == 1 else "this bundle, divided by the lot size,"
            values[key] = bundle, market.ticks(entry.value / market.lot, what)
    if frozenset() not in values:
        raise WalrasError('the empty bundle is required; add {"bundle": {}, "value": 0}', Place("entries"))
    return Table(tuple((bundle, value - values[frozenset()][1]) for bundle, value in values.values()))


def build_any_table(market: Market, bidder: str, spec: TableSpec, *, budgeted: bool) -> Table:
    """As `build_valuation`, for a table that need not be one of substitutes."""
    table = restricted(market, bidder, build_table(market, bidder, spec), budgeted=budgeted)
    assert isinstance(table, Table)
    return table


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
    goods, ticks, numbered = array("q"), market.whole_ticks(amounts), dict[tuple[str, ...], "array[int]"]()
    for index, names in enumerate(named):
        if (numbers := numbered.get(names)) is None or ticks is None:
            with at(place(index)):
                numbers = numbered[names] = array("q", map(market.number, names))
                for offer, good in enumerate(numbers, len(goods)) if ticks is None else ():
                    # For the refusal.
                    market.price_in(good, amounts.amount(offer))
        goods += numbers
    assert ticks is not None
    if not market.is_plain:
        ticks = [market.signs[good] * each for good, each in zip(goods, ticks, strict=True)]
    return goods, ticks


def _listed(market: Market, written: WrittenBids) -> BidList:
    goods, ticks = _offered(market, written.names, written.values, partial(Place, "bids"))
    lots, sizes, caps = [*map(abs, written.quantities)], [*map(len, written.names)], array("q")
    for quantity, size in zip(lots, sizes, strict=True):
        caps += array("q", (quantity,)) * size
    sides = [1 if side == "buy" else -1 for side in written.sides]
    bids = BidList(lots, sides, [each < 0 for each in written.quantities], sizes, goods, ticks, caps)
    if market.is_plain and all(lots) and all(sizes) and not any(written.caps) and not any(bids.cancels):
        # The rest would leave every bid as it is.
        return bids
    numbered = []
    for index, bid in enumerate(bids):
        with at(Place("bids", index)):
            numbered += [
                (index, part) for part in _separated(market, _capped(market, bid, written.caps[index]))
            ]
    if any(bid.cancels for _, bid in numbered):
        # Imported on demand, since it needs numpy and most lists do not.
        from auctioneer.market.valuations.validity import check_cancellations

        check_cancellations(market, numbered)
    return BidList.of(bid for _, bid in numbered)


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
            "complement good; bid for them separately, or use a table"
        )
    return [bid._replace(side=side * market.signs[goods[0]])]


def _check_holdings(market: Market, bidder: str, bids: BidList) -> None:
    # Bids to buy that are few lots in all can pass no limit.
    buying = market.is_plain and -1 not in bids.sides and not any(bids.cancels)
    harmless = buying and sum(bids.quantities) <= limits.LOTS
    for good, (fewest, most) in () if harmless else extremes(bids).items():
        if good != NOTHING:
            if max(-fewest, most) > limits.LOTS:
                raise WalrasError(
                    f"the bids for {quoted(market.names[good])} pass the limit of {limits.LOTS:,} lots"
                )
            market.check_sales(bidder, good, fewest, most)
    market.check_total(sum(bids.quantities) - 2 * sum(compress(bids.quantities, bids.cancels)))
