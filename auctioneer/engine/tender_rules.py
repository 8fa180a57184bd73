"""What a scenario needs for a closing time, a manual award, rates, market bids or a secret reserve."""

from collections.abc import Iterator

from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Bidder, Good, Scenario
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import supply_curve
from auctioneer.scenario.valuations import BidsSpec, UnitDemandSpec

_OF_THE_AUCTION = ("closes_at", "award", "quote")
_OF_A_GOOD = ("secret_reserve", "min_bid", "price_band", "noncompetitive")


def implied_by_tender(scenario: Scenario) -> Scenario:
    """With a sealed format, and payments that suit, unless others are named.

    Vickrey payments would tell a lone winner a secret reserve, and have no meaning for rates or market bids.
    """
    has_market_bids = any(_market_bids(scenario))
    if not (has_market_bids or scenario.pays_cut_off or any(_used(scenario))):
        return scenario
    implied: dict[str, object] = {}
    if "format" not in scenario.model_fields_set:
        implied["format"] = "product-mix"
    if "payments" not in scenario.model_fields_set:
        if scenario.in_rates or any(good.secret_reserve for good in scenario.goods):
            implied["payments"] = "as-bid"
        elif FORMATS[scenario.format].priced and (
            has_market_bids or any(good.noncompetitive for good in scenario.goods)
        ):
            implied["payments"] = "clearing"
    scenario = scenario.model_copy(update=implied)
    return _in_rates(scenario) if scenario.in_rates else scenario


def check_tender(scenario: Scenario) -> None:
    """What holds however the scenario is run or solved."""
    if scenario.closes_at and scenario.opens_at and scenario.closes_at <= scenario.opens_at:
        raise ScenarioError("it must be later than opens_at", Place("closes_at"))
    if scenario.closes_at and scenario.round_seconds is not None:
        raise ScenarioError(
            "the round closes at closes_at, so it cannot have a length too; leave one out",
            Place("round_seconds"),
        )
    if scenario.total is not None or scenario.ranked:
        for place in (place for place in _used(scenario) if place.path[0] != "closes_at"):
            raise ScenarioError("this is for tenders, and not for dividing a total or for ranks", place)
    for index, good in enumerate(scenario.goods):
        if good.price_band or good.min_bid or good.noncompetitive or good.secret_reserve:
            with at(Place("goods", index, name=good.name)):
                _check_good(scenario, good)


def check_sealed(scenario: Scenario) -> None:
    """Refuse a tender's fields in a format that could not keep to them."""
    traits = FORMATS[scenario.format]
    for place in _used(scenario):
        if not traits.sealed:
            raise ScenarioError(
                f"only a sealed auction has this, and the format is {scenario.format}; use product-mix", place
            )
        if not traits.priced and place.path[-1] in ("quote", "noncompetitive"):
            raise ScenarioError(f"it needs a cut-off, and {scenario.format} has none; use product-mix", place)


def tender_warnings(scenario: Scenario) -> Iterator[str]:
    rule = scenario.payment_rule
    if any(good.secret_reserve for good in scenario.goods) and not (rule.as_bid or scenario.pays_cut_off):
        yield (
            f"Under {rule.name} payments a winner with no close rival pays the secret reserve, and so learns "
            "it at the end. Under as-bid or cut-off payments nobody does."
        )


def _used(scenario: Scenario) -> Iterator[Place]:
    for field in _OF_THE_AUCTION:
        if getattr(scenario, field) != Scenario.model_fields[field].default:
            yield Place(field)
    for index, good in enumerate(scenario.goods):
        for field in () if good.model_fields_set.isdisjoint(_OF_A_GOOD) else _OF_A_GOOD:
            if getattr(good, field) is not Good.model_fields[field].default:
                yield Place("goods", index, field, name=good.name)


def _market_bids(scenario: Scenario) -> Iterator[bool]:
    specs = (bidder.valuation for bidder in scenario.bidders)
    return (bool(spec.bids.at_market) for spec in specs if isinstance(spec, BidsSpec))


def _check_good(scenario: Scenario, good: Good) -> None:
    if good.price_band and good.price_band[0] > good.price_band[1]:
        low, high = map(write_money, good.price_band)
        raise ScenarioError(f"the low end {low} is above the high end {high}", Place("price_band"))
    if good.noncompetitive and scenario.payment_rule.truthful:
        raise ScenarioError(
            f"a market bid has no value to reckon {scenario.payments} payments from; use clearing, cut-off "
            "or as-bid payments",
            Place("noncompetitive"),
        )
    if good.secret_reserve and good.reserve is None and good.ceiling is None:
        raise ScenarioError("there is no reserve or ceiling to keep secret", Place("secret_reserve"))


def _in_rates(scenario: Scenario) -> Scenario:
    """The house places an amount, which bidders take up. A sheet of costs has that the other way round."""
    with at(Place("quote")):
        _check_rates(scenario)
    update: dict[str, object] = {
        "goods": [
            good.model_copy(update={"supply": abs(good.supply), "reserve": None, "rationed": False})
            for good in scenario.goods
        ],
        "bidders": [_taking_up(bidder) for bidder in scenario.bidders],
    }
    # One rate for all is the cut-off, also where less is bid than is offered.
    return scenario.model_copy(
        update=update | ({"payments": "cut-off"} if scenario.payment_rule.at_prices else {})
    )


def _taking_up(bidder: Bidder) -> Bidder:
    update: dict[str, object] = {}
    if bidder.may_sell:
        update |= {"may_sell": {}, "may_buy": bidder.may_buy | bidder.may_sell}
    if isinstance(spec := bidder.valuation, BidsSpec) and "sell" in spec.bids.sides:
        bids = [bid.model_copy(update={"side": "buy"}) for bid in spec.bids]
        update["valuation"] = BidsSpec.model_validate({"kind": "bids", "bids": bids})
    return bidder.model_copy(update=update) if update else bidder


def _check_rates(scenario: Scenario) -> None:
    rule, cause = scenario.payment_rule, "with rates the house places an amount and no money is worked out"
    if not (rule.as_bid or rule.at_prices or scenario.pays_cut_off):
        raise ScenarioError(
            f"{cause}, so there are no {rule.name} payments; use as-bid for each bid's own rate, or cut-off "
            "for one rate"
        )
    borrows = all(good.supply < 0 for good in scenario.goods)
    sold = any(any(bidder.may_sell.values()) for bidder in scenario.bidders)
    if scenario.trades or (not borrows and (sold or any(good.supply < 0 for good in scenario.goods))):
        raise ScenarioError(f"{cause}, so give each good the supply to place, and no sellers or trades")
    for good in scenario.goods:
        if good.reserve:
            raise ScenarioError(
                f"the lowest rates win, so give {quoted(good.name)} a ceiling, which is the highest rate "
                "accepted, in place of its reserve"
            )
        if good.complement or supply_curve(good):
            raise ScenarioError(f"{cause}, so {quoted(good.name)} can be no complement and have no curve")
    for bidder in scenario.bidders:
        if bidder.budget is not None:
            raise ScenarioError(f"{cause}, so {quoted(bidder.name)} can have no budget; use max_lots")
        if not isinstance(bidder.valuation, BidsSpec | UnitDemandSpec | None):
            raise ScenarioError(f"rates are bid in a list, so give {quoted(bidder.name)} the kind bids")
