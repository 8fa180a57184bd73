"""What the Serial Vickrey auction asks of a scenario."""

from collections.abc import Iterator
from fractions import Fraction

from auctioneer.market import Market
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.model import Good, Scenario
from auctioneer.scenario.options import SerialOptions, is_compulsory, supply_curve

DEFAULT_TOLERANCE = Fraction(1, 100)


def tolerance_of(market: Market) -> Fraction:
    return SerialOptions.of(market.rules).tolerance or DEFAULT_TOLERANCE


def reserves_of(market: Market) -> dict[str, Fraction]:
    return {good.name: good.reserve or Fraction(0) for good in market.goods}


def check(scenario: Scenario) -> None:
    if scenario.target != "lowest":
        raise ScenarioError("serial-vickrey finds the lowest equilibrium prices only", Place("target"))
    if scenario.lot != 1:
        raise ScenarioError(
            "in serial-vickrey a price is all that a winner pays, so give prices for a whole lot and "
            "leave lot at 1",
            Place("lot"),
        )
    for index, good in enumerate(scenario.goods):
        with at(Place("goods", index, name=good.name)):
            _check_good(good)
    for index, bidder in enumerate(scenario.bidders):
        if 0 in (bidder.max_lots, *bidder.may_buy.values()):
            raise ScenarioError(
                "in serial-vickrey everyone prices every good, so a limit "
                "of 0 cannot be kept; use vickrey-english",
                Place("bidders", index, name=bidder.name),
            )
    lots = sum(good.supply for good in scenario.goods)
    if is_compulsory(scenario) and lots < len(scenario.bidders):
        raise ScenarioError(
            f"each of the {len(scenario.bidders):,} bidders must take a lot, but the supply is "
            f"{lots:,} in all",
            Place("compulsory"),
        )


def warnings(scenario: Scenario) -> Iterator[str]:
    if scenario.step != "auto" or any(good.start not in (None, good.reserve) for good in scenario.goods):
        yield "serial-vickrey uses no step and no start, since its prices jump to what bidders name."


def _check_good(good: Good) -> None:
    if good.supply < 0:
        raise ScenarioError("the supply cannot be negative, since nobody sells in serial-vickrey")
    if good.ceiling is not None:
        raise ScenarioError("serial-vickrey has no ceiling, since nobody sells in it")
    if supply_curve(good):
        raise ScenarioError("serial-vickrey has no supply curves; list each step as a good with its reserve")
    if good.reserve is None:
        raise ScenarioError(
            "serial-vickrey needs a reserve, from which the lowest price is reckoned; a negative one is the "
            "most that the house will pay someone to take the good"
        )
