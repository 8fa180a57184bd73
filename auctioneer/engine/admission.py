"""Read a scenario, refusing what cannot be run with the field and the cause."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from auctioneer.engine.bot import Bot
from auctioneer.engine.division import implied_by_total
from auctioneer.engine.formats import format_named
from auctioneer.engine.house_rules import (
    check_ceiling,
    check_limits,
    check_offered,
    check_shrinkable,
    implied_by_format,
    with_first_prices,
)
from auctioneer.engine.kinds import KINDS
from auctioneer.engine.package_rules import check_rules, implied_by_packages
from auctioneer.engine.ranking import implied_by_ranks
from auctioneer.engine.selling_rules import implied_by_selling
from auctioneer.engine.shortages import check_rationing
from auctioneer.engine.tender_rules import check_sealed, check_tender, implied_by_tender
from auctioneer.market import Market
from auctioneer.protocol.foreseen_failures import foreseen_failure
from auctioneer.scenario import limits
from auctioneer.scenario.documents import parse_json, quoted, suggestion, validate
from auctioneer.scenario.errors import Path, Place, ScenarioError, at, valuation_of
from auctioneer.scenario.formats import BUILT_IN, FORMATS
from auctioneer.scenario.model import Bidder, Good, Scenario, Trade
from auctioneer.scenario.money import write_money
from auctioneer.scenario.optioned import options_of, own_fields
from auctioneer.scenario.options import supply_curve

Source = Scenario | Mapping[str, object] | str | bytes
"""A scenario, its fields, or its JSON text."""


def read_scenario(source: Source) -> Scenario:
    """A scenario that its format can run, with valuations that fit it. Raises ScenarioError."""
    scenario = parse_scenario(source)
    _check_format(scenario)
    market = Market(scenario)
    if scenario.binding and (failure := foreseen_failure(scenario)):
        raise ScenarioError(f"this auction would fail: {failure}")
    for index, bidder in enumerate(scenario.bidders):
        if bidder.budget is not None and not market.traits.always_binding:
            with at(Place("bidders", index, "budget", name=bidder.name)):
                check_shrinkable(market, bidder)
        if bidder.valuation is not None:
            with at(valuation_of(index, bidder.name)):
                Bot(market, bidder.name, bidder.valuation)
    return scenario


def parse_scenario(source: Source, *, logged: bool = False) -> Scenario:
    """A scenario whose market makes sense, whatever its format and valuations. Raises ScenarioError.

    One that is `logged` keeps the rules that it ran under.
    """
    document = source
    if isinstance(source, str | bytes):
        document = parse_json(source, ScenarioError, limits.SCENARIO_BYTES)
    _check_counts(document, logged=logged)
    scenario = validate(Scenario, document, ScenarioError)
    most = FORMATS[scenario.format].most_goods
    if not 1 <= len(scenario.goods) + len(scenario.trades) <= most:
        raise ScenarioError(
            f"an auction needs at least one good or trade, and at most {most:,}", Place("goods")
        )
    _check_names({"goods": scenario.goods, "trades": scenario.trades})
    _check_names({"bidders": scenario.bidders})
    _check_open_seats(scenario)
    scenario = implied_by_format(implied_by_tender(implied_by_packages(implied_by_ranks(scenario))))
    scenario = with_first_prices(implied_by_total(scenario))
    check_tender(scenario)
    if not logged:
        scenario = implied_by_selling(scenario)
    market = Market(scenario)
    for index, trade in enumerate(scenario.trades):
        with at(Place("trades", index, name=trade.name), ScenarioError):
            _check_trade(market, trade)
    for index, bidder in enumerate(scenario.bidders):
        with at(Place("bidders", index, "may_sell", name=bidder.name), ScenarioError):
            _check_seller(market, bidder)
        check_limits(market, bidder, Place("bidders", index, name=bidder.name))
    for index, good in enumerate(scenario.goods):
        with at(Place("goods", index, name=good.name), ScenarioError):
            _check_good(market, good)
            if not scenario.in_rates:
                check_ceiling(market, good)
                check_rationing(scenario, good)
    check_rules(market)
    return scenario


def _check_counts(document: object, *, logged: bool = False) -> None:
    """Count before any model is built, so that too many bids, goods or bidders are refused at once."""
    _check_bid_count(document)
    _check_good_count(document)
    if not logged:
        _check_bidder_count(document)


def _check_bid_count(document: object) -> None:
    bids = 0
    bidders = document.get("bidders") if isinstance(document, Mapping) else None
    for bidder in bidders if isinstance(bidders, list) else ():
        match bidder:
            case {"valuation": {"bids": list(listed)}}:
                bids += len(listed)
            case {"valuation": {"kind": "marginal", "values": dict(values)}}:
                bids += sum(len(listed) for listed in values.values() if isinstance(listed, list))
    if bids > limits.BIDS:
        raise ScenarioError(
            f"{bids:,} bids and marginal values are past the limit of {limits.BIDS:,}", Place("bidders")
        )


def _check_good_count(document: object) -> None:
    if isinstance(document, Mapping) and isinstance(goods := document.get("goods"), list):
        traits = FORMATS.get(str(document.get("format")))
        if len(goods) > (most := traits.most_goods if traits else limits.GOODS):
            raise ScenarioError(f"more than the limit of {most:,} entries", Place("goods"))


def _check_bidder_count(document: object) -> None:
    """An order book, with one bid for each bidder, is bound only by the limit on bids.

    A log holds no valuations, and so cannot show that it is of one.
    """
    bidders = document.get("bidders") if isinstance(document, Mapping) else None
    for bidder in bidders if isinstance(bidders, list) and len(bidders) > limits.BIDDERS else ():
        match bidder:
            case {"valuation": {"bids": [_]}}:
                pass
            case _:
                raise ScenarioError(f"more than the limit of {limits.BIDDERS:,} entries", Place("bidders"))


def _check_names(fields: Mapping[str, Iterable[Good | Trade | Bidder]]) -> None:
    taken: dict[str, str] = {}
    for field, named in fields.items():
        for index, each in enumerate(named):
            if each.name in taken:
                raise ScenarioError(
                    f"{taken[each.name]} is called {quoted(each.name)} too",
                    Place(field, index),
                    plainly=f"the name {quoted(each.name)} is used twice",
                )
            taken[each.name] = f"{field}[{index}]"


def _check_open_seats(scenario: Scenario) -> None:
    seats = {index: bidder for index, bidder in enumerate(scenario.bidders) if bidder.open}
    if "open_seats" in scenario.model_fields_set and scenario.open_seats < len(seats):
        raise ScenarioError(
            f"it is {scenario.open_seats:,}, but the bidders list {len(seats):,} as open; "
            "take some of those out",
            Place("open_seats"),
        )
    if seats and any(bidder.ranks is not None for bidder in scenario.bidders):
        raise ScenarioError(
            "places go by the ranks in the scenario, so no seat can be open", Place("open_seats")
        )
    for index, bidder in seats.items():
        if bidder.email:
            raise ScenarioError(
                "an open seat is for anyone, so it has no address",
                Place("bidders", index, "email", name=bidder.name),
            )


def _check_trade(market: Market, trade: Trade) -> None:
    for role, party in (("seller", trade.seller), ("buyer", trade.buyer)):
        if party not in market.may_sell:
            raise ScenarioError(
                f"its {role} {quoted(party)} is no bidder{suggestion(party, list(market.may_sell))}"
            )
    if trade.seller == trade.buyer:
        raise ScenarioError("its seller and its buyer are the same bidder")
    if trade.start is not None:
        with at(Place("start", text="")):
            market.ticks(trade.start, "the start")


def _check_seller(market: Market, bidder: Bidder) -> None:
    for name, lots in bidder.may_sell.items():
        good = market.goods[market.number(name)]
        if name in market.trades:
            raise ScenarioError(f"{quoted(name)} is a trade, which itself says who may sell it")
        if lots and good.reserve is not None and good.reserve > 0:
            raise ScenarioError(
                f"{quoted(name)} has a reserve of {write_money(good.reserve)}, at which the house would have "
                "to buy all that is offered; set its reserve to 0 or null"
            )


def _check_good(market: Market, good: Good) -> None:
    if good.start is not None and good.reserve is not None and good.start < good.reserve:
        raise ScenarioError(
            f"the start {write_money(good.start)} is below the reserve {write_money(good.reserve)}",
            Place("start", text=""),
        )
    if sum(step.quantity for step in supply_curve(good)) > max(good.supply, 0):
        raise ScenarioError(
            f"its steps hold more lots than the supply of {good.supply}", Place("supply_curve")
        )
    if market.traits.on_ticks:
        amounts: list[tuple[Path, Fraction | None]] = [
            *(((field,), getattr(good, field)) for field in ("reserve", "ceiling", "start")),
            *(
                (("supply_curve", index, "price"), step.price)
                for index, step in enumerate(supply_curve(good))
            ),
        ]
        for path, amount in amounts:
            if amount is not None:
                with at(Place(*path, text="")):
                    market.ticks(amount, f"the {str(path[0]).replace('_', ' ')}")


def _check_format(scenario: Scenario) -> None:
    market = Market(scenario)
    own = own_fields(scenario.format)
    for name in sorted(BUILT_IN, key=lambda name: not BUILT_IN[name].common):
        fields = (
            field for each in options_of(name) for field in each.model_fields if field not in each.harmless
        )
        for field in fields:
            if field not in own and _is_used(scenario, field):
                others = [each for each in BUILT_IN if each != name and field in own_fields(each)]
                have = f"formats {', '.join([name, *others])} have" if others else f"format {name} has"
                raise ScenarioError(
                    f"only the {have} this, and the format is {scenario.format}", Place(field)
                )
    if isinstance(scenario.step, Fraction) and market.traits.on_ticks:
        with at(Place("step"), ScenarioError):
            market.ticks(scenario.step, "the step")
    if scenario.format not in BUILT_IN:
        # Listing the kinds refuses a plug-in's whose name is taken, before a log is written with it.
        list(KINDS)
    check_sealed(scenario)
    check_offered(market)
    format_named(scenario.format).check(scenario)


def _is_used(scenario: Scenario, field: str) -> bool:
    parts = (scenario, *scenario.goods, *scenario.bidders)
    return any(
        field in part.model_fields_set and part.model_dump(include={field}, exclude_defaults=True)
        for part in parts
    )
