"""Any valuation in money as a list of bids, in which each bid or entry of a table keeps its place."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, product
from math import comb, prod

from auctioneer.market import Market
from auctioneer.market.valuations.build_bids import build_bids
from auctioneer.market.valuations.synergy import Synergy
from auctioneer.scenario import limits
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.valuations import (
    BidsSpec,
    MarginalSpec,
    SynergySpec,
    TableSpec,
    UnitDemandSpec,
    ValuationSpec,
)
from auctioneer.scenario.written_bids import BidSpec, PackageSpec, WrittenBid, WrittenBids

_TABLE = "table"


def sincere_bids(market: Market, bidder: str, spec: ValuationSpec) -> WrittenBids:
    match spec:
        case BidsSpec():
            return spec.bids
        case UnitDemandSpec():
            return WrittenBids([BidSpec(quantity=1, values=dict(spec.values))])
        case MarginalSpec():
            build_bids(market, bidder, spec)
            return WrittenBids(list(_from_marginals(market, spec)))
        case TableSpec():
            return WrittenBids(list(_from_table(spec)))
        case SynergySpec():
            return WrittenBids(list(_from_synergy(market, Synergy(market, spec))))
    raise WalrasError(f"a valuation of the kind {spec.kind} needs the format serial-vickrey")


def _from_table(spec: TableSpec) -> Iterator[WrittenBid]:
    nothing = max((each.value for each in spec.entries if not any(each.bundle.values())), default=0)
    for index, entry in enumerate(spec.entries):
        sides = {1 if lots > 0 else -1 for lots in entry.bundle.values() if lots}
        with at(Place("entries", index)):
            if len(sides) > 1:
                raise WalrasError("a package is either bought or sold, and this bundle does both")
        side = min(sides, default=0)
        yield PackageSpec(
            bundle={name: abs(lots) for name, lots in entry.bundle.items() if lots},
            value=side * (entry.value - nothing),
            side="sell" if side < 0 else "buy",
            group=_TABLE,
        )


def _from_synergy(market: Market, synergy: Synergy) -> Iterator[WrittenBid]:
    count = sum(comb(len(synergy.goods), size) for size in range(1, synergy.limit + 1))
    if count > limits.TABLE_ENTRIES:
        raise WalrasError(
            f"as a list this is {count:,} packages, past the limit of {limits.TABLE_ENTRIES:,}; use the "
            "format package-rounds, which asks for only a few"
        )
    for lots, value in zip(synergy.lots().tolist(), synergy.values().tolist(), strict=True):
        if 0 < sum(lots) <= synergy.limit:
            bundle = market.bundle_out(dict(zip(synergy.goods, lots, strict=True)))
            yield PackageSpec(bundle=bundle, value=market.money_out(value), group=_TABLE)


def _from_marginals(market: Market, spec: MarginalSpec) -> Iterator[WrittenBid]:
    values = {name: listed[: spec.limit] for name, listed in spec.values.items() if listed[: spec.limit]}
    runs = [(name, value, len([*run])) for name, listed in values.items() for value, run in groupby(listed)]
    if spec.limit is None or sum(lots for _, _, lots in runs) <= spec.limit:
        yield from (BidSpec(quantity=lots, values={name: value}) for name, value, lots in runs)
    elif len(runs) == len(values):
        caps = {name: lots for name, _, lots in runs}
        yield BidSpec(quantity=spec.limit, values={name: value for name, value, _ in runs}, caps=caps)
    elif prod(len(listed) + 1 for listed in values.values()) > limits.TABLE_ENTRIES:
        raise WalrasError(
            f"as packages these values are more than {limits.TABLE_ENTRIES:,} bids; give the bidder "
            "max_lots in place of the limit",
            Place("limit"),
        )
    else:
        for counts in product(*(range(len(listed) + 1) for listed in values.values())):
            if 0 < sum(counts) <= spec.limit:
                bundle = {name: lots for name, lots in zip(values, counts, strict=True) if lots}
                worth = sum((sum(values[name][:lots]) for name, lots in bundle.items()), Fraction(0))
                yield PackageSpec(bundle=bundle, value=worth * market.lot, group=_TABLE)
