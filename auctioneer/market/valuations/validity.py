"""Refuse a list whose negative bids cancel demand that is not there, saying which bids and at what prices."""

from collections.abc import Sequence
from functools import lru_cache
from hashlib import blake2b

import numpy as np

from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.demand.facets import NegativeFacet, Values, negative_facet
from auctioneer.market.demand.wire import name_pair
from auctioneer.market.valuations.bids import Bid
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.money import write_money


def check_cancellations(market: Market, numbered: Sequence[tuple[int, Bid]]) -> None:
    """`numbered` gives each bid with its position in the user's list.

    A negative bid may take only from bids without caps on its own side of the market.
    """
    for side in sorted({bid.side for _, bid in numbered if bid.cancels}):
        plain = [
            (index, bid)
            for index, bid in numbered
            if bid.side == side and all(offer.lots == bid.quantity for offer in bid.offers)
        ]
        places = [NOTHING, *sorted({offer.good for _, bid in plain for offer in bid.offers})]
        column = {place: index for index, place in enumerate(places)}
        values = np.full((len(plain), len(places)), -np.inf)
        values[:, 0] = 0
        for row, (_, bid) in enumerate(plain):
            values[row, [column[offer.good] for offer in bid.offers]] = [
                side * offer.value for offer in bid.offers
            ]
        weights = np.array([-bid.quantity if bid.cancels else bid.quantity for _, bid in plain])
        checks = _checks(values.shape, blake2b(values.tobytes() + weights.tobytes()).digest())
        if not checks:
            checks.append(negative_facet(values, weights))
        if facet := checks[0]:
            tied = [plain[row] for row in facet.bids]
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
    market: Market, places: list[int], tied: list[tuple[int, Bid]], facet: NegativeFacet, prices: Values
) -> WalrasError:
    where = ", ".join(
        f"{quoted(market.names[good])} at {write_money(market.price_out(good, int(price)))}"
        for good, price in zip(places[1:], prices[1:], strict=True)
    )
    negative, positive = ([index for index, bid in tied if bid.cancels == each] for each in (True, False))
    place = Place("bids", negative[0], text=", ".join(f"bids[{index}]" for index in negative))
    pair = name_pair(market, (places[facet.pair[0]], places[facet.pair[1]]))
    cause, plainly = (
        f"not a valid list of bids. With {where}, this cancels {-facet.weight} more of the choice between "
        f"{pair} than {', '.join(names) or 'any positive bid'} can give, so demand for a good would rise "
        "with its price. Add a positive bid that is indifferent between the two there, or cancel less"
        for names in ([f"bids[{index}]" for index in positive], [f"bid {index + 1}" for index in positive])
    )
    return WalrasError(cause, place, plainly=plainly)
