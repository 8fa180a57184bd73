"""The failures that the rules alone show, before anyone has bid."""

from collections.abc import Collection, Iterable

from auctioneer.market import Market
from auctioneer.market.payments import no_settlement
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.options import ends_at_target


def foreseen_failure(scenario: Scenario) -> str | None:
    market = Market(scenario)
    bidders = list(market.may_sell)
    for name, spare in _spare(market, bidders).items():
        if spare < 0:
            return f"{_short(market, name, spare)}; give it a ceiling"
    drifts = ends_at_target(scenario, scenario.target)
    if drifts and (endless := never_left_over(market, bidders, 1 if scenario.target == "highest" else -1)):
        return (
            f"the price of {quoted(endless)} has no upper bound, since no price leaves any of it over; "
            "aim for the other target"
        )
    return _unbounded_payment(market, bidders)


def check_settlement(proceedings: Proceedings) -> None:
    """Spare the bidders an auction whose Vickrey payments can have no bound."""
    if reason := _unbounded_payment(proceedings.market, proceedings.bidders):
        raise MarketError(reason)


def is_indispensable(proceedings: Proceedings, bidder: str) -> bool:
    """Whether the others may sell less than the house must buy."""
    others = (other for other in proceedings.bidders if other != bidder)
    return any(spare < 0 for spare in _spare(proceedings.market, others).values())


def never_left_over(market: Market, bidders: Collection[str], sign: int) -> str | None:
    """A good whose price could drift up for ever, of those that rise when the engine's prices go that way."""
    rising = {name for name, own in zip(market.names, market.signs, strict=True) if own == sign}
    return next(
        (name for name, spare in _spare(market, bidders).items() if name in rising and not spare), None
    )


def _unbounded_payment(market: Market, bidders: Collection[str]) -> str | None:
    spare = _spare(market, bidders)
    if not market.rules.payment_rule.by_rivals or any(lots < 0 for lots in spare.values()):
        return None
    for bidder in bidders:
        for name in market.may_sell[bidder]:
            if name in spare and (lots := market.sellable(bidder, name)) > spare[name]:
                cause = _short(market, name, spare[name] - lots)
                instead = "Clearing" if market.traits.priced else "As-bid"
                return f"{no_settlement(bidder, cause, instead)}, and a ceiling would bound this one"
    return None


def _spare(market: Market, bidders: Iterable[str]) -> dict[str, int]:
    """For each good that the house does not offer and cannot do without, the most that can be left over."""
    spare = {good.name: good.supply for good in market.goods if good.supply <= 0 and good.ceiling is None}
    for bidder in bidders if spare else ():
        for name in market.may_sell[bidder]:
            if name in spare:
                spare[name] += market.sellable(bidder, name)
    return spare


def _short(market: Market, name: str, spare: int) -> str:
    supply = market.goods[market.number(name)].supply
    return (
        f"no price of {quoted(name)} clears the market: the house needs {-supply}, "
        f"and bidders may sell only {spare - supply}"
    )
