"""Refuse a list whose negative bids cancel demand that is not there, saying which bids and at what prices."""

from collections.abc import Sequence
from functools import lru_cache
from hashlib import blake2b
from itertools import compress

import numpy as np

from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.demand.facets import NegativeFacet, Values, negative_facet
from auctioneer.market.demand.wire import name_pair
from auctioneer.market.valuations.bids import BidList
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.money import write_money


def check_cancellations(market: Market, bids: BidList, positions: Sequence[int]) -> None:
    """`positions` says where each bid stands in the user's list.

    A negative bid may take only from bids without caps on its own side of the market.
    """
    quantities, sides, sizes = np.array([bids.quantities, bids.sides, bids.sizes])
    goods, amounts, caps = np.array([bids.goods, bids.values, bids.caps])
    signed, bid_of = np.where(bids.cancels, -quantities, quantities), np.arange(len(sizes)).repeat(sizes)
    for side in sorted(set(compress(bids.sides, bids.cancels))):
        is_plain = sides == side
        is_plain[bid_of[caps != quantities[bid_of]]] = False
        plain, offers = is_plain.nonzero()[0], is_plain[bid_of]
        places = [NOTHING, *sorted(set(goods[offers].tolist()))]
        values, weights = np.full((len(plain), len(places)), -np.inf), signed[plain]
        values[:, 0] = 0
        cells = plain.searchsorted(bid_of[offers]), np.searchsorted(places, goods[offers])
        values[cells] = side * amounts[offers]
        checks = _checks(values.shape, blake2b(values.tobytes() + weights.tobytes()).digest())
        if not checks:
            checks.append(negative_facet(values, weights))
        if facet := checks[0]:
            tied = [(positions[bid], bids.cancels[bid]) for bid in plain[facet.bids].tolist()]
            raise _refusal(market, places, tied, facet, side * _prices(facet, values))


@lru_cache(maxsize=4096)
def _checks(shape: tuple[int, ...], digest: bytes) -> list[NegativeFacet | None]:
    """Where one list's verdict is kept: it is needed at admission, by its bot, and when it is handed in."""
    return []


def _prices(facet: NegativeFacet, values: Values) -> Values:
    """Prices on the facet, with NOTHING at 0.

    A good that the bids there do not name is made cheap enough to draw away every bid that does.
    """
    prices = facet.corner - facet.corner[0]
    rivals = values[np.isfinite(values[:, facet.pair[0]])]
    drawing = rivals - (rivals[:, facet.pair[0], None] - prices[facet.pair[0]]) - 1
    cheap: Values = drawing.min(axis=0, where=np.isfinite(drawing), initial=0)
    return np.where(np.isfinite(prices), prices, cheap)


def _refusal(
    market: Market, places: list[int], tied: list[tuple[int, bool]], facet: NegativeFacet, prices: Values
) -> WalrasError:
    where = ", ".join(
        f"{quoted(market.names[good])} at {write_money(market.price_out(good, int(price)))}"
        for good, price in zip(places[1:], prices[1:], strict=True)
    )
    negative, positive = ([index for index, cancels in tied if cancels == each] for each in (True, False))
    place = Place("bids", negative[0], text=", ".join(f"bids[{index}]" for index in negative))
    pair = name_pair(market, (places[facet.pair[0]], places[facet.pair[1]]))
    cause, plainly = (
        f"not a valid list of bids. With {where}, this cancels {-facet.weight} more of the choice between "
        f"{pair} than {', '.join(names) or 'any positive bid'} can give, so demand for a good would rise "
        "with its price. Add a positive bid that is indifferent between the two there, or cancel less"
        for names in ([f"bids[{index}]" for index in positive], [f"bid {index + 1}" for index in positive])
    )
    return WalrasError(cause, place, plainly=plainly)
