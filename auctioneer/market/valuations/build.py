"""From a valuation as users write it to one in the engine's terms, refusing what does not fit the market."""

from auctioneer.market import Bundle, Market
from auctioneer.market.demand.wire import describe
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.budget import fitted
from auctioneer.market.valuations.build_bids import build_bids
from auctioneer.market.valuations.limited import Written, limit
from auctioneer.market.valuations.table import Table
from auctioneer.market.valuations.worst_case import for_the_worst_case
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.valuations import (
    BidsSpec,
    MarginalSpec,
    SynergySpec,
    TableSpec,
    UnitDemandSpec,
    ValuationSpec,
)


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
        needed = "package-rounds" if isinstance(spec, SynergySpec) else "serial-vickrey"
        raise WalrasError(f"a valuation of the kind {spec.kind} needs the format {needed}")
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
            'apart, mark one side "complement": true, or use the format sealed-packages',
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
