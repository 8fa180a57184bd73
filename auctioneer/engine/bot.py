"""Bidders that answer truthfully from a valuation. The engine sees only their answers."""

from auctioneer.engine.formats import format_named
from auctioneer.engine.kinds import question_to
from auctioneer.market import Brief, Market
from auctioneer.protocol.format import Responder
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import ScenarioError, WalrasError, at
from auctioneer.scenario.valuations import ValuationSpec, read_valuation


def responder(market: Market, bidder: str, valuation: Json | ValuationSpec, seed: int) -> Responder:
    """A bot for questions in the engine's terms. Raises ScenarioError."""
    with at(kind=ScenarioError):
        return format_named(market.rules.format).bot(market, bidder, read_valuation(valuation), seed)


class Bot:
    """Answers any question of its auction. It keeps no state, so it can take over a seat at any round."""

    def __init__(self, market: Market, bidder: str, valuation: Json | ValuationSpec, seed: int = 0) -> None:
        """Raises ScenarioError for a valuation that does not fit the market. `seed` breaks ties."""
        self._market, self._bidder = market, bidder
        self._respond = responder(market, bidder, valuation, seed)

    @classmethod
    def for_seat(cls, brief: Json, valuation: Json | ValuationSpec, seed: int = 0) -> "Bot":
        """A bot for the seat whose `auction` field is `brief`."""
        rules = validate(Brief, brief, WalrasError)
        return cls(Market(rules), rules.bidder, valuation, seed)

    def answer(self, question: Json) -> Json:
        return self._respond(question_to(self._market, self._bidder, question))
