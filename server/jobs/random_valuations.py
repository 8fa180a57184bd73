"""Deal random valuations to seats, for bots and for people to play with."""

import json
import random
from collections.abc import Sequence
from fractions import Fraction

from auctioneer.engine.bot import Bot
from auctioneer.engine.log import write_entry
from auctioneer.market import Market
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.study.dealing import Dealer, Kind


def deal(
    document: Json,
    numbers: Sequence[int],
    low: Fraction | None,
    high: Fraction | None,
    known: Sequence[str],
    kind: Kind | None,
) -> dict[int, str]:
    """A valuation for each seat numbered. Unless told, the range is like that of the `known` valuations."""
    scenario = Scenario.model_validate(document)
    dealer = Dealer(Market(scenario), low, high, [json.loads(each) for each in known], random.Random())
    dealt = {}
    for number in numbers:
        name = scenario.bidders[number].name
        valuation = dealer.valuation(name, kind)
        Bot(dealer.market, name, valuation)
        dealt[number] = write_entry(valuation)
    return dealt
