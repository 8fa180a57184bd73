"""Winners and payments of packages, as if every bidder had handed in its valuation."""

from auctioneer.engine.welfare import state_welfare, value_kept
from auctioneer.formats.packages.admission import check_scenario
from auctioneer.formats.packages.book import Book
from auctioneer.formats.packages.clearing import find, outcome_of
from auctioneer.formats.packages.sincere_bids import sincere_bids
from auctioneer.market import Market
from auctioneer.market.result import Result, finished
from auctioneer.market.valuations.packages import build_packages
from auctioneer.scenario.errors import ScenarioError, at, valuation_of
from auctioneer.scenario.model import Scenario


def solve(scenario: Scenario) -> Result:
    check_scenario(scenario)
    market, lists = Market(scenario), {}
    for index, bidder in enumerate(scenario.bidders):
        with at(valuation_of(index, bidder.name), ScenarioError):
            if bidder.valuation is None:
                raise ScenarioError("has no valuation, so there is nothing to solve from")
            bids = sincere_bids(market, bidder.name, bidder.valuation)
            lists[bidder.name] = build_packages(market, bidder.name, bids)
    book = Book(market, lists)
    found = find(book)
    result = finished(market, outcome_of(book, found)).model_copy(update={"seed": scenario.seed})
    values = sum(lists[bidder][bid].parts[part].value * times for bidder, bid, part, times in found.accepted)
    return state_welfare(
        scenario, result, market.money_out(values) + value_kept(market, result.allocation), ()
    )
