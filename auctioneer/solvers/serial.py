"""The lowest equilibrium prices where budgets matter: the Serial Vickrey process, fed from the valuations."""

from typing import cast

from auctioneer.bots.indifference import truthful_prices
from auctioneer.errors import ScenarioError, at
from auctioneer.formats.serial_vickrey import FORMAT
from auctioneer.hall import Hall
from auctioneer.questions.indifference import IndifferenceQuestion
from auctioneer.result import Outcome
from auctioneer.scenario.model import Scenario
from auctioneer.serial.preferences import build_preference


def solve(scenario: Scenario) -> Outcome:
    """What the auction would end in, whichever format the scenario names. Raises WalrasError."""
    scenario = scenario.model_copy(update={"format": "serial-vickrey"})
    FORMAT.check(scenario)
    hall = Hall(scenario)
    preferences = {}
    for index, bidder in enumerate(scenario.bidders):
        with at(f"bidders[{index}] ({bidder.name})", ScenarioError):
            if bidder.valuation is None:
                raise ScenarioError("has no valuation, so there is nothing to solve from")
            preferences[bidder.name] = build_preference(hall.market, bidder.valuation)
    conversation = FORMAT.conduct(hall)
    while True:
        try:
            asked = next(conversation)
        except StopIteration as end:
            return cast(Outcome, end.value)
        for name, question in asked.questions.items():
            asked.answers[name] = truthful_prices(preferences[name], cast(IndifferenceQuestion, question))
        hall.history.append(asked)
        hall.report = {}
