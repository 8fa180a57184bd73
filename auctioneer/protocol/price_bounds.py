"""Notice at once a price that would rise for ever."""

from auctioneer.market import Market
from auctioneer.market.demand.direction import Direction
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import a_few, quoted
from auctioneer.scenario.errors import MarketError


def check_bounded(proceedings: Proceedings, direction: Direction, drifts: bool, without: str | None) -> None:
    """Fail if a good about to rise is one of which no price could bring out enough.

    Nothing is known beforehand of how much bidders would buy, so a price that falls for ever is found
    only at the limit on prices.
    """
    market = proceedings.market
    for number in direction.moving:
        good = market.goods[number]
        if market.signs[number] != direction.sign or good.supply > 0 or good.ceiling is not None:
            continue
        sellable = sum(
            market.sellable(bidder, good.name) for bidder in proceedings.bidders if bidder != without
        )
        if good.supply + sellable < 0:
            raise MarketError(
                f"no price of {quoted(good.name)} clears the market: the house needs {-good.supply}, "
                f"and bidders may sell only {sellable}; give it a ceiling, at which the house does without",
                about=(),
            )
        if good.supply + sellable == 0 and drifts:
            raise MarketError(
                f"the price of {quoted(good.name)} has no upper bound, since no price leaves any of it over; "
                "aim for the other target",
                about=(),
            )


def moving_goods(market: Market, direction: Direction) -> str:
    """The subject of a sentence, such as `the prices of "low", "mid" are`."""
    names = [market.names[good] for good in direction.moving]
    return f"the price of {a_few(names)} is" if len(names) == 1 else f"the prices of {a_few(names)} are"
