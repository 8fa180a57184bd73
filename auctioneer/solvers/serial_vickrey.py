"""The lowest equilibrium prices where budgets matter: the Serial Vickrey process, fed from the valuations."""

from dataclasses import replace
from typing import cast

from auctioneer.engine.house_rules import check_offered
from auctioneer.formats.serial_vickrey.bot import sincere_prices
from auctioneer.formats.serial_vickrey.questions import IndifferenceQuestion
from auctioneer.formats.serial_vickrey.serial_vickrey import FORMAT
from auctioneer.market.result import Effort, Outcome
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.errors import ScenarioError, at, valuation_of
from auctioneer.scenario.model import Scenario


def solve(scenario: Scenario) -> Outcome:
    """What the auction would end in, whichever format the scenario names. Raises WalrasError."""
    scenario = scenario.model_copy(update={"format": "serial-vickrey"})
    proceedings = Proceedings(scenario)
    check_offered(proceedings.market)
    FORMAT.check(scenario)
    bidders = {}
    for index, bidder in enumerate(scenario.bidders):
        with at(valuation_of(index, bidder.name), ScenarioError):
            if bidder.valuation is None:
                raise ScenarioError("has no valuation, so there is nothing to solve from")
            bidders[bidder.name] = sincere_prices(proceedings.market, bidder.name, bidder.valuation)
    conversation = FORMAT.conduct(proceedings)
    while True:
        try:
            asked = next(conversation)
        except StopIteration as end:
            rounds, questions = (
                len(proceedings.history),
                sum(len(each.questions) for each in proceedings.history),
            )
            effort = Effort(method="serial-vickrey", iterations=rounds, queries=questions)
            return replace(cast(Outcome, end.value), effort=effort)
        for name, question in asked.questions.items():
            asked.answers[name], is_lowered = bidders[name](cast(IndifferenceQuestion, question))
            if is_lowered:
                asked.under_budget[name] = {"prices": asked.answers[name], "at_budget": True}
        proceedings.history.append(asked)
        proceedings.report = {}
