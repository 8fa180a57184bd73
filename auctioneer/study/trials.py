"""Run one draw of a market under each pairing of rules. This is the work that an executor is sent."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from auctioneer import solvers
from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import Answerer, simulate
from auctioneer.engine.welfare import value_of, welfare_of
from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import MarketError, ScenarioError, WalrasError, at
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.valuations import read_valuation
from auctioneer.study import efficiency
from auctioneer.study.draws import Sampler, drawn, sampled
from auctioneer.study.other_rules import under
from auctioneer.study.strategies import Strategy


class Pairing(NamedTuple):
    format: str
    payments: str
    step: str | None
    """In place of the scenario's."""
    without: int | None = None
    """The place in `rules` of one that is left out."""


@dataclass(frozen=True)
class Experiment:
    scenario: Scenario
    pairings: Sequence[Pairing]
    strategies: Mapping[str, Strategy]
    low: Fraction | None
    high: Fraction | None
    sampler: Sampler | None = None

    def draw(self, number: int | None) -> Scenario:
        """Draw None has the values as given."""
        if number is None:
            return self.scenario
        if self.sampler:
            return sampled(self.scenario, number, self.sampler)
        return drawn(self.scenario, number, self.low, self.high)


class Trial(NamedTuple):
    efficiency: float | None
    revenue: Fraction
    rounds: int
    questions: int
    sincere_revenue: Fraction
    gains: dict[str, Fraction]
    welfare: Fraction | None
    winners: int
    gap: Fraction
    result: Result | None
    """Only of the values as given."""


def run_draws(experiment: Experiment, numbers: Sequence[int | None]) -> list[list[Trial | str]]:
    """For each draw and each pairing, its trial or the reason for none."""
    outcomes = []
    for number in numbers:
        scenario = experiment.draw(number)
        best = _best_welfare(scenario)
        outcomes.append(
            [
                _trial(scenario, each, experiment.strategies, best, number is None)
                for each in experiment.pairings
            ]
        )
    return outcomes


def _best_welfare(scenario: Scenario) -> Fraction | None:
    if all(efficiency.has_money_values(bidder, scenario) for bidder in scenario.bidders):
        with suppress(WalrasError):
            return welfare_of(scenario, efficiency.best_allocation(scenario))
    return None


def _trial(
    given: Scenario,
    pairing: Pairing,
    strategies: Mapping[str, Strategy],
    best: Fraction | None,
    is_kept: bool,
) -> Trial | str:
    try:
        step = {} if pairing.step is None else {"step": pairing.step}
        document: Json = under(given, pairing.format, pairing.payments) | step
        if pairing.without is not None:
            del document["rules"][pairing.without]
        scenario = read_scenario(document)
        played = _strategic(scenario, strategies)
        result, questions = _play(*played)
        sincere = _play(scenario, {})[0] if strategies else result
        market, gains = Market(scenario), {}
        for bidder in scenario.bidders:
            if bidder.name in strategies:
                instead = (
                    _if_sincere(scenario, strategies, played, bidder) if len(strategies) > 1 else sincere
                )
                with_it, without = (
                    value_of(market, bidder, each.allocation[bidder.name]) - each.payments[bidder.name]
                    for each in (result, instead)
                )
                gains[bidder.name] = with_it - without
        welfare = None if best is None else welfare_of(given, result.allocation)
    except WalrasError as refusal:
        return str(refusal)
    return Trial(
        None if best is None or welfare is None else efficiency.efficiency(welfare, best),
        result.house_balance,
        result.rounds,
        questions,
        sincere.house_balance,
        gains,
        welfare,
        sum(map(bool, result.allocation.values())),
        result.gap or Fraction(0),
        result if is_kept else None,
    )


class _Played(NamedTuple):
    scenario: Scenario
    """With the valuations that are bid."""
    answerers: Mapping[str, Answerer]


def _strategic(scenario: Scenario, strategies: Mapping[str, Strategy]) -> _Played:
    market, bidders, answerers = Market(scenario), [], dict[str, Answerer]()
    for bidder in scenario.bidders:
        if bidder.name in strategies:
            assert bidder.valuation is not None
            brief = market.brief(bidder.name).model_dump(mode="json")
            with at(f"strategy of {quoted(bidder.name)}"):
                way = strategies[bidder.name](bidder.valuation.to_json(), brief)
                if callable(way):
                    answerers[bidder.name] = way
                elif way is None:
                    raise ScenarioError("it must return a valuation or an answerer")
                else:
                    bidder = bidder.model_copy(update={"valuation": read_valuation(way)})
        bidders.append(bidder)
    return _Played(scenario.model_copy(update={"bidders": bidders}), answerers)


def _if_sincere(
    scenario: Scenario, strategies: Mapping[str, Strategy], played: _Played, one: Bidder
) -> Result:
    """A result in which `one` bids its values, and the others keep to their strategies."""
    if played.answerers or not _is_decided_by_values(scenario):
        # An answerer may remember what it was asked, so each auction gets new ones.
        others = {name: each for name, each in strategies.items() if name != one.name}
        return _play(*_strategic(scenario, others))[0]
    bidders = [one if each.name == one.name else each for each in played.scenario.bidders]
    return solvers.solve(scenario.model_copy(update={"bidders": bidders}))


def _is_decided_by_values(scenario: Scenario) -> bool:
    """Whether a sincere bidder's surplus is what it adds to welfare, whatever the path and the ties."""
    traits = FORMATS[scenario.format]
    has_cuts = any(each.budget is not None for each in scenario.bidders) or any(
        good.ceiling is not None for good in scenario.goods
    )
    is_vickrey = scenario.payment_rule.truthful and scenario.total is None
    return traits.exact and traits.priced and is_vickrey and not has_cuts


def _play(scenario: Scenario, answerers: Mapping[str, Answerer]) -> tuple[Result, int]:
    """The result, and how many questions it took."""
    questions = 0

    def count(closed: Json) -> None:
        nonlocal questions
        questions += len(closed["asked"])

    result = simulate(scenario, answerers, on_round=count)
    if result.status != "finished":
        raise MarketError(f"the auction fails: {result.reason}")
    return result, questions
