"""How an auction that people played went, by the values that they were given."""

from collections.abc import Sequence
from fractions import Fraction

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.engine.welfare import Allocation, value_of, welfare_of
from auctioneer.market import Market
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, a_few
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.money import write_money
from auctioneer.study import efficiency
from auctioneer.study.shown_bids import bids_against_values


def debrief(scenario: Scenario, result: Result, rounds: Sequence[Json]) -> Json:
    """`scenario` holds those who took part, with their play values. What cannot be known is null."""
    market = Market(scenario)
    figures: Json = dict.fromkeys(("welfare", "best_welfare", "efficiency", "sincere_revenue", "reason"))
    best: Allocation = {}
    if unknown := [
        bidder.name for bidder in scenario.bidders if not efficiency.has_money_values(bidder, scenario)
    ]:
        figures["reason"] = f"there are no play values in money for {a_few(unknown)}"
    else:
        welfare = welfare_of(scenario, result.allocation)
        figures["welfare"] = write_money(welfare)
        try:
            best = efficiency.best_allocation(scenario)
            most = welfare_of(scenario, best)
            if welfare == most and result.status == "finished":
                # In a tie, what happened is as much the best as what the solver found.
                best = result.allocation
            figures |= {"best_welfare": write_money(most), "efficiency": efficiency.efficiency(welfare, most)}
            sincere = simulate(read_scenario(scenario))
            if sincere.status == "finished":
                figures["sincere_revenue"] = write_money(sincere.house_balance)
        except WalrasError as refusal:
            figures["reason"] = str(refusal)
    bidders = [
        _outcome(market, bidder, result, rounds) | {"best_bundle": best.get(bidder.name)}
        for bidder in scenario.bidders
    ]
    return figures | {"revenue": write_money(result.house_balance), "bidders": bidders}


def _outcome(market: Market, bidder: Bidder, result: Result, rounds: Sequence[Json]) -> Json:
    bundle, payment = result.allocation.get(bidder.name, {}), result.payments.get(bidder.name, Fraction(0))
    known = {"name": bidder.name, "bundle": bundle, "payment": write_money(payment)}
    if not efficiency.has_money_values(bidder, market.rules):
        return known | {"value": None, "gain": None, "bids": []}
    value = value_of(market, bidder, bundle)
    bids = bids_against_values(market, bidder, rounds, bundle)
    return known | {"value": write_money(value), "gain": write_money(value - payment), "bids": bids}
