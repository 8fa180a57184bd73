"""What a result is worth, by the valuations."""

from collections import Counter
from collections.abc import Container, Mapping
from fractions import Fraction

from auctioneer.engine.formats import format_named
from auctioneer.market import Bundle, Market
from auctioneer.market.result import Result
from auctioneer.market.valuations.bids import BidList
from auctioneer.market.valuations.build import build_any_table, build_as_written, build_valuation
from auctioneer.market.valuations.bundle_value import bundle_value
from auctioneer.market.valuations.limited import limit_bids
from auctioneer.scenario.model import Bidder, Good, Scenario
from auctioneer.scenario.money import shortened
from auctioneer.scenario.options import supply_curve
from auctioneer.scenario.valuations import BidsSpec, SynergySpec, TableSpec, UnitDemandSpec

Allocation = Mapping[str, Mapping[str, int]]


def with_welfare(scenario: Scenario, result: Result) -> Result:
    """`result` with its welfare: the bidders' values for their bundles, and the house's for what it keeps.

    The bidders must have answered truthfully. Where a valuation is missing or is not measured in money,
    or the house answered for somebody, the result is returned as it is.
    """
    kinds = {bidder.valuation.kind if bidder.valuation else None for bidder in scenario.bidders}
    if result.status != "finished" or result.left or kinds & {None, "indifference-curves", "income"}:
        return result
    if not has_welfare(scenario):
        return result
    market = Market(scenario)
    has_budgets = any(bidder.budget is not None for bidder in scenario.bidders)
    if not market.traits.exact or result.rationed or has_budgets or not scenario.clears:
        return state_welfare(scenario, result, welfare_of(scenario, result.allocation), result.withdrawn)
    # Each bundle is best at the final prices, so its value is its cost plus the bidder's surplus.
    welfare = sum((result.prices[good.name] * good.supply for good in market.goods), Fraction(0))
    for good in market.goods:
        price = result.prices[good.name]
        welfare += sum(
            (step.price - price) * step.quantity for step in supply_curve(good) if step.price > price
        )
    for bidder in scenario.bidders:
        if bidder.valuation is None or bidder.name in result.withdrawn:
            continue
        if bidder.valuation.kind == "unit-demand":
            # Read directly, since in serial-vickrey these values need not lie on a tick.
            values = bidder.valuation.values
            welfare += sum(values[name] - result.prices[name] for name in result.allocation[bidder.name])
        elif bidder.valuation.kind == "table":
            table = build_any_table(market, bidder.name, bidder.valuation, budgeted=False)
            welfare += table.utility(market.prices_in(result.prices)) * market.tick
        else:
            valuation = build_valuation(market, bidder.name, bidder.valuation)
            welfare += valuation.utility(market.prices_in(result.prices)) * market.tick
    return state_welfare(scenario, result, welfare * market.lot, result.withdrawn)


def has_welfare(scenario: Scenario) -> bool:
    """Rates are no values, and a market bid names none."""
    specs = (bidder.valuation for bidder in scenario.bidders)
    return not scenario.in_rates and not any(
        isinstance(each, BidsSpec) and each.bids.at_market for each in specs
    )


def value_of(market: Market, bidder: Bidder, bundle: Mapping[str, int]) -> Fraction:
    """Above that of getting nothing. Lots that the valuation has no use for, or no cost of, count as 0."""
    spec = bidder.valuation
    if not bundle:
        return Fraction(0)
    assert spec is not None
    if worth := format_named(market.rules.format).worth:
        return market.money_out(worth(market, bidder.name, spec, market.bundle_in(bundle)))
    if isinstance(spec, SynergySpec):
        from auctioneer.market.valuations.synergy import Synergy

        return market.money_out(Synergy(market, spec).worth(market.bundle_in(bundle)))
    if isinstance(spec, UnitDemandSpec):
        # Read directly, since in serial-vickrey these values need not lie on a tick.
        held = (spec.values[name] for name, lots in bundle.items() if lots > 0 and name in spec.values)
        return market.lot * max(held, default=Fraction(0))
    valuation, numbered = build_as_written(market, bidder.name, spec), market.bundle_in(bundle)
    # Where the format is not exact nobody sells, and there may be thousands of goods.
    if isinstance(valuation, BidList) and market.traits.exact:
        return market.money_out(_value_of_bids(valuation, numbered, len(market.goods)))
    return market.money_out(bundle_value(valuation, numbered))


def _value_of_bids(bids: BidList, bundle: Bundle, goods: int) -> int:
    """Offer a bonus above all values for each lot of the bundle, bought or sold, and allow no other lot."""
    bonus = 4 * sum(abs(offer.value) * offer.lots for bid in bids.bids for offer in bid.offers) + 2
    lots = [bundle.get(good, 0) for good in range(goods)]
    box = {good: (min(each, 0), max(each, 0)) for good, each in enumerate(lots)}
    prices = tuple(bonus * ((each < 0) - (each > 0)) for each in lots)
    return (limit_bids(bids, box).utility(prices) + bonus // 2) % bonus - bonus // 2


def welfare_of(scenario: Scenario, allocation: Allocation, without: Container[str] = ()) -> Fraction:
    """The bidders' values for their bundles, but for those `without`, and the house's for what it keeps."""
    market = Market(scenario)
    counted = (bidder for bidder in scenario.bidders if bidder.name not in without)
    values = sum(value_of(market, bidder, allocation.get(bidder.name, {})) for bidder in counted)
    return values + value_kept(market, allocation)


def value_kept(market: Market, allocation: Allocation) -> Fraction:
    """What the unsold lots are worth to the house, less what it loses by the unmet ones."""
    taken = Counter[str]()
    for bundle in allocation.values():
        taken.update(bundle)
    kept = (_value_kept(good, good.supply - taken[good.name]) for good in market.goods)
    return market.lot * sum(kept, Fraction(0))


def _value_kept(good: Good, lots: int) -> Fraction:
    if lots < 0:
        return lots * (good.ceiling or Fraction(0))
    value = Fraction(0)
    for step in sorted(supply_curve(good), key=lambda step: -step.price):
        taken = min(lots, step.quantity)
        value, lots = value + taken * step.price, lots - taken
    return value + lots * (good.reserve or 0)


def state_welfare(scenario: Scenario, result: Result, gain: Fraction, without: Container[str]) -> Result:
    """`gain` is reckoned from the empty bundles, to which a table may give a value of its own.

    The valuations of the bidders in `without` played no part.
    """
    specs = (bidder.valuation for bidder in scenario.bidders if bidder.name not in without)
    entries = (entry for spec in specs if isinstance(spec, TableSpec) for entry in spec.entries)
    welfare = sum((entry.value for entry in entries if not any(entry.bundle.values())), gain)
    return result.model_copy(update={"welfare": shortened(welfare)})
