"""What a bundle is worth by a valuation: the best choice of its bids that the bundle can fill."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import find
from auctioneer.formats.packages.sincere_bids import sincere_bids
from auctioneer.market import Bundle, Market
from auctioneer.market.valuations.packages import PackageBid, build_packages
from auctioneer.market.valuations.synergy import Synergy
from auctioneer.scenario.model import Bidder, Good, Scenario
from auctioneer.scenario.valuations import SynergySpec, ValuationSpec


def worth(market: Market, bidder: str, spec: ValuationSpec, bundle: Bundle) -> int:
    return valuer(market, bidder, spec)(bundle)


def valuer(market: Market, bidder: str, spec: ValuationSpec) -> Callable[[Bundle], int]:
    if isinstance(spec, SynergySpec):
        return Synergy(market, spec).worth
    return partial(_by_bids, build_packages(market, bidder, sincere_bids(market, bidder, spec)))


def _by_bids(bids: list[PackageBid], bundle: Bundle) -> int:
    """That is the outcome of an auction of just this bundle, in which nobody else bids."""
    bids = [bid for bid in bids if any(part.bundle.keys() <= bundle.keys() for part in bid.parts)]
    if (uncontested := _uncontested(bids, bundle)) is not None:
        return uncontested
    numbers = {good: number for number, good in enumerate(bundle)}
    inside = [
        bid._replace(parts=parts)
        for bid in bids
        if (
            parts := tuple(
                part._replace(bundle={numbers[good]: lots for good, lots in part.bundle.items()})
                for part in bid.parts
                if part.bundle.keys() <= numbers.keys()
            )
        )
    ]
    goods = [Good(name=str(good), supply=lots) for good, lots in bundle.items()]
    alone = Bidder(name="alone", may_sell={good.name: -good.supply for good in goods if good.supply < 0})
    rules = Scenario(format="sealed-packages", payments="as-bid", seed=0, goods=goods, bidders=[alone])
    book = Book(Market(rules), {alone.name: inside})
    return sum(inside[bid].parts[part].value * times for _, bid, part, times in find(book).accepted)


def _uncontested(bids: list[PackageBid], bundle: Bundle) -> int | None:
    """Where each bid of a buyer can have what it likes best of the bundle, nothing is to be chosen."""
    if min(bundle.values(), default=1) <= 0:
        return None
    if not bids:
        return 0
    best: dict[object, tuple[int, Counter[int]]] = {}
    for place, bid in enumerate(bids):
        left, amount, taken = bid.most, 0, Counter[int]()
        for part in sorted(bid.parts, key=lambda part: -part.value):
            if min(part.bundle.values()) < 0:
                return None
            fits = min(bundle.get(good, 0) // lots for good, lots in part.bundle.items())
            times = min(left, part.most, fits) if part.value > 0 else 0
            left, amount = left - times, amount + times * part.value
            taken.update({good: lots * times for good, lots in part.bundle.items()})
        if len(bid.groups) > 1 or 0 < bid.most - left < bid.fewest:
            return None
        if amount > best.get(key := bid.groups or place, (0,))[0]:
            best[key] = amount, taken
    wanted = sum((taken for _, taken in best.values()), Counter[int]())
    return sum(amount for amount, _ in best.values()) if wanted <= Counter(bundle) else None
