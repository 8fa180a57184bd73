"""Limits, ceilings and paying as bid: what a scenario must meet to have them, and what to beware of."""

from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, ScenarioError, at
from auctioneer.scenario.formats import BUILT_IN, FORMATS
from auctioneer.scenario.model import Bidder, Good, Scenario
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import is_compulsory, supply_curve


def check_limits(market: Market, bidder: Bidder, place: Place) -> None:
    for name in bidder.may_buy:
        with at(place / "may_buy", ScenarioError):
            market.number(name)
    if bidder.budget is not None and market.rules.payment_rule.by_path:
        raise ScenarioError(
            f"{market.rules.payments} payments have no bound; use vickrey or clearing", place / "budget"
        )
    if bidder.budget is not None and is_compulsory(market.rules):
        raise ScenarioError("where everyone must take a lot, nobody can give one up", place / "budget")
    if bidder.max_lots is None:
        return
    classes = {good.complement: good.name for good in market.counted_goods(bidder.name)}
    if len(classes) > 1:
        raise ScenarioError(
            f"with a limit on {quoted(classes[False])} and its complement "
            f"{quoted(classes[True])} together, no prices need clear the market; limit each good with "
            f"{'may_sell' if market.sells(bidder.name) else 'may_buy'}, or use the format sealed-packages",
            place / "max_lots",
        )


def check_shrinkable(market: Market, bidder: Bidder) -> None:
    """Round by round a budget is kept by giving up lots, so that must never cost a bidder more."""
    if market.sells(bidder.name):
        raise ScenarioError(
            "a bidder who may sell cannot have one, since what it is paid can fall; use product-mix"
        )
    most = sum(market.rights(bidder.name, good)[1] for good in range(len(market.goods)))
    if market.rules.payment_rule.as_bid and min(most, -market.rights(bidder.name, NOTHING)[0]) > 1:
        raise ScenarioError(
            "as-bid payments for several lots pass what they cost at the going prices; give the bidder "
            "max_lots of 1, or use product-mix"
        )
    for good in market.goods:
        if good.reserve is None or good.reserve < 0:
            raise ScenarioError(
                f"it needs prices that stay at 0 or above; give {quoted(good.name)} a reserve"
            )


def check_ceiling(market: Market, good: Good) -> None:
    if good.ceiling is None:
        return
    ceiling = write_money(good.ceiling)
    if good.supply >= 0 and not any(offered.get(good.name) for offered in market.may_sell.values()):
        raise ScenarioError(
            "nobody may sell this good, and a ceiling is the most that a seller is paid; "
            "give a bidder may_sell, or leave the ceiling out",
            Place("ceiling"),
        )
    if good.reserve is not None and good.ceiling <= good.reserve:
        raise ScenarioError(
            f"the ceiling {ceiling} must be above the reserve {write_money(good.reserve)}",
            Place("ceiling", text=""),
        )
    if good.start is not None and good.start > good.ceiling:
        raise ScenarioError(
            f"the start {write_money(good.start)} is above the ceiling {ceiling}", Place("start", text="")
        )
    if any(step.price > good.ceiling for step in supply_curve(good)):
        raise ScenarioError(f"a step is priced above the ceiling {ceiling}", Place("supply_curve"))


def implied_by_format(scenario: Scenario) -> Scenario:
    """The scenario with what its format takes for granted, so that nothing else has to ask for the format.

    Rounds that always bind are `binding`. With no equilibrium to find, there is no need to tell
    complements apart.
    """
    traits, implied = FORMATS[scenario.format], dict[str, object]()
    if traits.always_binding and not traits.sealed:
        implied["binding"] = True
    if not traits.exact:
        implied["goods"] = [
            good.model_copy(update={"complement": False}) if good.complement else good
            for good in scenario.goods
        ]
    if "payments" not in scenario.model_fields_set and scenario.payments != traits.payments[0]:
        implied["payments"] = traits.payments[0]
    return scenario.model_copy(update=implied) if implied else scenario


def with_first_prices(scenario: Scenario) -> Scenario:
    """A price that falls needs a start, and a ceiling or a total is one."""
    if not FORMATS[scenario.format].falling:
        return scenario
    goods = [
        good.model_copy(update={"start": top})
        if good.start is None
        and (top := scenario.total if good.ceiling is None else good.ceiling) is not None
        else good
        for good in scenario.goods
    ]
    return scenario.model_copy(update={"goods": goods})


def check_offered(market: Market) -> None:
    """Refuse sellers, a total or a payment rule in a format that cannot have them."""
    name, traits, rule = market.rules.format, market.traits, market.rules.payment_rule
    if not traits.selling:
        _check_only_buyers(market)
    if market.rules.total is not None and not (traits.on_ticks and traits.exact):
        raise ScenarioError(
            f"it needs the highest prices, which {name} does not find; use product-mix", Place("total")
        )
    if rule.name not in traits.payments:
        other = next(other for other, its in BUILT_IN.items() if rule.name in its.payments and its.common)
        raise ScenarioError(
            f"{rule.requirement}, which {name} never learns; use {' or '.join(traits.payments[:2])} "
            f"payments, or a format such as {other}",
            Place("payments"),
        )
    if rule.as_bid and traits.falling and (any(market.may_sell.values()) or -1 in market.signs):
        raise ScenarioError(
            "as-bid needs a start at which nobody wants anything, and with sellers or complements "
            f"{name} has none; use product-mix",
            Place("payments"),
        )


def _check_only_buyers(market: Market) -> None:
    name = market.rules.format
    for index, good in enumerate(market.goods):
        place = Place("goods", index, name=good.name)
        if good.complement:
            raise ScenarioError(
                f"{name} has no complement goods; for goods that go together, use sealed-packages", place
            )
        if good.supply < 0 and not market.one_lot:
            raise ScenarioError(f"in {name} only the house sells, so it cannot buy", place)
    sellers = (*(trade.seller for trade in market.trades.values()), *filter(market.sells, market.may_sell))
    if seller := next(iter(sellers), None):
        rule = (
            f"{name} is for buyers of one lot each" if market.one_lot else f"in {name} only the house sells"
        )
        raise ScenarioError(
            f"{rule}, but {quoted(seller)} may sell; use two-phase or product-mix", Place("format")
        )
