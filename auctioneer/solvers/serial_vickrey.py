"""The lowest equilibrium prices where budgets matter: the Serial Vickrey process, fed from the valuations."""

from dataclasses import replace
from fractions import Fraction
from typing import cast

import numpy as np

from auctioneer.engine.house_rules import check_offered
from auctioneer.formats.sealed.solver import dc
from auctioneer.formats.sealed.solver.bid_arrays import HOUSE, BidArrays
from auctioneer.formats.serial_vickrey.bot import sincere_prices
from auctioneer.formats.serial_vickrey.questions import IndifferenceQuestion
from auctioneer.formats.serial_vickrey.rules import reserves_of
from auctioneer.formats.serial_vickrey.sale import in_order_of_ties
from auctioneer.formats.serial_vickrey.serial_vickrey import FORMAT
from auctioneer.market.result import Effort, Outcome
from auctioneer.numerics.common_units import in_common_units
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario import limits
from auctioneer.scenario.errors import ScenarioError, at, valuation_of
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import is_compulsory
from auctioneer.scenario.valuations import UnitDemandSpec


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
    if (outcome := _as_an_assignment(proceedings, scenario)) is not None:
        return outcome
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


def _as_an_assignment(proceedings: Proceedings, scenario: Scenario) -> Outcome | None:
    """Where money has a fixed worth to everyone, the lots need not be introduced one by one.

    Each bidder's values lose a sliver of a unit by its place in the draw. So ties between bidders go as in
    the auction, and nobody wins by offering just the reserve.
    """
    specs = {each.name: each.valuation for each in scenario.bidders}
    values = {name: spec.values for name, spec in specs.items() if isinstance(spec, UnitDemandSpec)}
    if len(values) < len(specs) or proceedings.budgets or is_compulsory(scenario):
        return None
    market, bidders = proceedings.market, in_order_of_ties(proceedings)
    reserves, slivers = reserves_of(market), len(bidders) + 1
    gains = [values[each].get(good, low) - low for each in bidders for good, low in reserves.items()]
    units, parts = in_common_units(gains)
    if (max(map(abs, units)) + 1) * slivers > limits.TICKS:
        return None
    table = np.reshape(units, (len(bidders), -1)) * slivers - np.arange(1, slivers)[:, None]
    ones, supply = np.ones(len(bidders), np.int64), np.array(market.supply)
    found = dc.equilibrium(BidArrays.of_matrix(supply, table, ones, np.arange(len(bidders))), "lowest")
    above = (Fraction(-(-price // slivers), parts) for price in found.prices[1:].tolist())
    prices = {good: low + more for (good, low), more in zip(reserves.items(), above, strict=True)}
    held = zip(found.bundles.owner.tolist(), found.bundles.good.tolist(), strict=True)
    won = {bidders[row]: market.names[good] for row, good in held if row != HOUSE}
    return Outcome(
        {bidder: {good: 1} for bidder, good in won.items()},
        {bidder: prices[good] for bidder, good in won.items()},
        prices,
        effort=Effort(method="dc", iterations=found.iterations, queries=found.queries),
    )
