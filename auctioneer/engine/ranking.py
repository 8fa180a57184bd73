"""Give out places by the bidders' `ranks`: as many as can be, and then with the least sum of ranks.

That is the efficient allocation when each rank is scored in points, so a bot bids those points for each
bidder. The prices and payments that follow are points too, and are shown to nobody.

>>> from auctioneer.engine.admission import parse_scenario
>>> ann, bob = {"name": "Ann", "ranks": {"Art": 1, "Film": 2}}, {"name": "Bob", "ranks": {"Art": 1}}
>>> scenario = parse_scenario({"goods": [{"name": "Art"}, {"name": "Film"}], "bidders": [ann, bob]})
>>> scenario.bidders[0].valuation.to_json()["values"]
{'Art': '4', 'Film': '3'}
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from auctioneer.market import Market
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.model import Bidder, Scenario
from auctioneer.scenario.options import supply_curve
from auctioneer.scenario.valuations import BidsSpec, UnitDemandSpec
from auctioneer.scenario.written_bids import BidSpec


def implied_by_ranks(scenario: Scenario) -> Scenario:
    """The scenario with the valuations that its ranks stand for. Refuses what cannot go with ranks."""
    if all(bidder.ranks is None for bidder in scenario.bidders):
        return scenario
    market = Market(scenario)
    if place := next(_about_money(scenario), None):
        raise ScenarioError("the bidders have ranks, so nobody pays or sells; leave this out", place)
    if not market.traits.exact:
        raise ScenarioError(
            f"{scenario.format} need not find the best places by rank; use another", Place("format")
        )
    for index, bidder in enumerate(scenario.bidders):
        with at(Place("bidders", index, "ranks", name=bidder.name), ScenarioError):
            _check(market, bidder)
    top, bidders = _points_at_rank_0(scenario), []
    for index, bidder in enumerate(scenario.bidders):
        valuation = _valuation(bidder, top)
        if bidder.valuation not in (None, valuation):
            raise ScenarioError(
                "it follows from the ranks; leave it out",
                Place("bidders", index, "valuation", name=bidder.name),
            )
        bidders.append(bidder.model_copy(update={"valuation": valuation}))
    return scenario.model_copy(update={"bidders": bidders})


def _about_money(scenario: Scenario) -> Iterator[Place]:
    """The fields in use that have no meaning without money."""
    rules = {
        "total": scenario.total is not None,
        "currency": scenario.currency,
        "lot": scenario.lot != 1,
        "trades": scenario.trades,
    }
    yield from (Place(field) for field, used in rules.items() if used)
    for index, good in enumerate(scenario.goods):
        fields = ["reserve"] * (good.reserve != 0) + ["supply"] * (good.supply < 0)
        fields += [field for field in ("ceiling", "complement") if getattr(good, field)]
        fields += ["supply_curve"] * bool(supply_curve(good))
        yield from (Place("goods", index, field, name=good.name) for field in fields)
    for index, bidder in enumerate(scenario.bidders):
        fields = ["may_sell"] * bool(bidder.may_sell) + ["budget"] * (bidder.budget is not None)
        yield from (Place("bidders", index, field, name=bidder.name) for field in fields)


def _check(market: Market, bidder: Bidder) -> None:
    if bidder.ranks is None:
        raise ScenarioError("other bidders have ranks, so this one needs them too; {} asks for nothing")
    for good, rank in bidder.ranks.items():
        market.number(good)
        if rank < 1:
            raise ScenarioError(f"the rank of {quoted(good)} is below 1, which is the best")
        if rank.denominator > 1:
            market.ticks(rank, f"the rank of {quoted(good)}")


def _points_at_rank_0(scenario: Scenario) -> int:
    """To place one more may push a chain of others down their lists, one at each good at most."""
    goods, lists = len(scenario.goods), [bidder.ranks or {} for bidder in scenario.bidders]
    worst = ceil(max((rank for own in lists for rank in own.values()), default=1))
    takes_any = all(len(own) == goods for own in lists) and not any(b.may_buy for b in scenario.bidders)
    return worst * (1 if takes_any else goods) + 1


def _valuation(bidder: Bidder, top: int) -> UnitDemandSpec | BidsSpec:
    points = {good: Fraction(top - rank) for good, rank in (bidder.ranks or {}).items()}
    if bidder.max_lots in (None, 1) or not points:
        return UnitDemandSpec(kind="unit-demand", values=points)
    return BidsSpec(kind="bids", bids=[BidSpec(quantity=bidder.max_lots, values=points)])
