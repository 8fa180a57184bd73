"""Refuse a list whose negative bids cancel demand that is not there, saying which bids and at what prices."""

from collections.abc import Sequence

import numpy as np

from auctioneer.demand.direction import NOTHING
from auctioneer.demand.facets import NegativeFacet, Values, negative_facet
from auctioneer.demand.wire import name_pair
from auctioneer.documents import quoted
from auctioneer.errors import WalrasError
from auctioneer.market import Market
from auctioneer.valuations.bids import Bid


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
        if facet := negative_facet(values, weights):
            tied = [plain[row] for row in facet.bids]
            raise WalrasError(_explain(market, places, tied, facet, side * _prices(facet, values)))


def _prices(facet: NegativeFacet, values: Values) -> Values:
    """Prices on the facet, with NOTHING at 0. A good that no negative bid there names draws all other bids away."""
    prices = facet.corner - facet.corner[0]
    margin = -prices[facet.pair[0]] + values[:, facet.pair[0]]
    rivals = np.isfinite(values) & np.isfinite(margin)[:, None]
    drawing = np.where(
        rivals, np.nan_to_num(values, neginf=0) - np.nan_to_num(margin, neginf=0)[:, None] - 1, 0
    )
    return np.where(np.isfinite(prices), prices, drawing.min(axis=0))


def _explain(
    market: Market, places: list[int], tied: list[tuple[int, Bid]], facet: NegativeFacet, prices: Values
) -> str:
    written = market.written_prices(
        [int(prices[places.index(g)]) if g in places else 0 for g in range(len(market.goods))]
    )
    where = ", ".join(f"{quoted(market.names[good])} at {written[market.names[good]]}" for good in places[1:])
    negative, positive = (
        ", ".join(f"bids[{index}]" for index, bid in tied if bid.cancels == cancels)
        for cancels in (True, False)
    )
    pair = name_pair(market, (places[facet.pair[0]], places[facet.pair[1]]))
    against = f"than {positive} can give" if positive else "than any positive bid gives there"
    return (
        f"{negative}: not a valid list of bids. With {where}, the choice between {pair} has {-facet.weight} more "
        f"cancelled {against}, so demand for a good would rise with its price. Add a positive bid that is "
        "indifferent between the two at those prices, or cancel less"
    )
