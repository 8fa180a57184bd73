"""What a format in a package of its own is written with. docs/guides/plug-ins.md takes you through one."""

from auctioneer.market import Market
from auctioneer.market.result import Outcome
from auctioneer.protocol.cells import Record, amount
from auctioneer.protocol.format import Format
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.protocol.question import Question, QuestionDocument
from auctioneer.scenario.documents import Document
from auctioneer.scenario.errors import Place
from auctioneer.scenario.formats import Traits
from auctioneer.scenario.money import Amount as Money
from auctioneer.scenario.optioned import Options
from auctioneer.scenario.quantities import LotsByGood

__all__ = [
    "Conversation",
    "Document",
    "Format",
    "LotsByGood",
    "Market",
    "Money",
    "Options",
    "Outcome",
    "Place",
    "Proceedings",
    "Question",
    "QuestionDocument",
    "Record",
    "Traits",
    "amount",
]
