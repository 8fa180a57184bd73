"""An auction in one process, with a bot for every bidder."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from auctioneer.auction import Auction
from auctioneer.bots import Bot
from auctioneer.documents import Json
from auctioneer.errors import ScenarioError, at
from auctioneer.log import Chain, outcome_entry, round_entry, scenario_entry
from auctioneer.market import Market
from auctioneer.money import shortened
from auctioneer.result import Result
from auctioneer.scenario.model import Scenario
from auctioneer.valuations.build import build_table, build_valuation

Answerer = Callable[[Json], Json]


def simulate(
    scenario: Scenario,
    answerers: Mapping[str, Answerer] | None = None,
    on_entry: Callable[[Json], object] | None = None,
) -> Result:
    """Run a scenario that has passed `read_scenario` to its end.

    `answerers` take the place of some bidders' bots. `on_entry` is given each entry of the log.
    """
    auction, chain = Auction(scenario), Chain()
    seats = dict(answerers or {})
    for index, bidder in enumerate(scenario.bidders):
        if bidder.name not in seats:
            with at(f"bidders[{index}] ({bidder.name})"):
                if bidder.valuation is None:
                    raise ScenarioError("has no valuation, so no bot can bid for it")
                seats[bidder.name] = Bot(auction.market, bidder.name, bidder.valuation, index).answer

    def log(body: Json) -> None:
        if on_entry:
            on_entry(chain.append(body))

    log(scenario_entry(None, auction.scenario))
    while auction.result is None:
        questions = ((bidder, auction.question(bidder)) for bidder in seats)
        log(round_entry(auction.close({name: seats[name](asked) for name, asked in questions if asked})))
    log(outcome_entry(auction.result, auction.evidence))
    return auction.result if answerers else with_welfare(scenario, auction.result)


def with_welfare(scenario: Scenario, result: Result) -> Result:
    """`result` with its welfare: the bidders' values for their bundles, and the house's for what it keeps.

    The bidders must have answered truthfully. Where a valuation is missing, or is not measured in money,
    the result is returned as it is.
    """
    kinds = {bidder.valuation.kind if bidder.valuation else None for bidder in scenario.bidders}
    if result.status != "finished" or kinds & {None, "indifference-curves", "income"}:
        return result
    market = Market(scenario)
    # Each bundle is best at the final prices, so its value is its cost plus the bidder's surplus.
    welfare = sum((result.prices[good.name] * good.supply for good in market.goods), Fraction(0))
    for good in market.goods:
        price = result.prices[good.name]
        welfare += sum(
            (step.price - price) * step.quantity for step in good.supply_curve if step.price > price
        )
    for bidder in scenario.bidders:
        if bidder.valuation is None or bidder.name in result.withdrawn:
            continue
        if bidder.valuation.kind == "unit-demand":
            # Read directly, since in serial-vickrey these values need not lie on a tick.
            values = bidder.valuation.values
            welfare += sum(values[name] - result.prices[name] for name in result.allocation[bidder.name])
        elif bidder.valuation.kind == "table":
            # Surpluses are reckoned from the empty bundle, which a table may give a value.
            empty = next(entry for entry in bidder.valuation.entries if not any(entry.bundle.values()))
            table = build_table(market, bidder.name, bidder.valuation)
            welfare += table.utility(market.prices_in(result.prices)) * market.tick + empty.value / market.lot
        else:
            valuation = build_valuation(market, bidder.name, bidder.valuation)
            welfare += valuation.utility(market.prices_in(result.prices)) * market.tick
    return result.model_copy(update={"welfare": shortened(welfare * market.lot)})
