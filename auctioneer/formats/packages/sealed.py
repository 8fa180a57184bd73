"""`sealed-packages`: one round of bids, of which the best that fit together win."""

from collections.abc import Iterator

from auctioneer.formats.packages.admission import check_scenario
from auctioneer.formats.packages.audit import audit_clearing
from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import found_in, outcome_of
from auctioneer.formats.packages.lists import ListQuestion, lists_in, unheard
from auctioneer.formats.packages.sincere_bids import sincere_bids
from auctioneer.formats.packages.worth import worth
from auctioneer.market import Market
from auctioneer.market.result import Outcome
from auctioneer.market.valuations.packages import build_packages
from auctioneer.protocol.format import Format, Responder
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.protocol.sealed_bids import BidsAnswer
from auctioneer.scenario.valuations import ValuationSpec


def sealed_packages(proceedings: Proceedings) -> Conversation[Outcome]:
    yield from proceedings.ask(dict.fromkeys(unheard(proceedings), ListQuestion()))
    book = Book(proceedings.market, lists_in(proceedings))
    return outcome_of(book, found_in(proceedings, book))


def _audit(proceedings: Proceedings, outcome: Outcome) -> Iterator[str]:
    return audit_clearing(Book(proceedings.market, lists_in(proceedings)), outcome)


def _bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    bids = sincere_bids(market, bidder, spec)
    build_packages(market, bidder, bids)
    return lambda question: BidsAnswer(bids=bids).to_json()


KINDS = (ListQuestion,)
FORMAT = Format(sealed_packages, _audit, _bot, check_scenario, worth=worth)
