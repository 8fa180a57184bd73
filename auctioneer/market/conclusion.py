"""How the solvers that work from values end: with payments, or with the reason that there is no result."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

from auctioneer.market import Bundle, FinePrices, Market, Prices
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.payments import charges, cost, no_settlement
from auctioneer.market.result import Outcome
from auctioneer.scenario.documents import a_few
from auctioneer.scenario.errors import MarketError, Place, ScenarioError
from auctioneer.scenario.money import write_money

DIVISION_ADVICE = "To divide a total, everyone must take a lot; have each bidder put a value on every good"
"""Takes the place of the usual advice, since a division can have no reserve and spare no bidder."""


def conclude(
    market: Market,
    prices: FinePrices,
    held: Mapping[str, tuple[Bundle, int]],
    welfare: int,
    welfare_without: Callable[[str], int | None],
    utility: Callable[[str, Prices], int],
) -> Outcome:
    """The outcome that gives each bidder the bundle and value in `held`, with the welfare as its evidence."""
    allocation = {bidder: bundle for bidder, (bundle, _) in held.items()}

    def surplus(bidder: str) -> int | Fraction:
        return held[bidder][1] - cost(prices, allocation[bidder])

    winners = (bidder for bidder, bundle in allocation.items() if any(bundle.values()))
    payments = charges(
        market,
        prices,
        allocation,
        discounts=lambda: {
            each: welfare - _settled(each, welfare_without(each)) - surplus(each) for each in winners
        },
        values=lambda: {bidder: value for bidder, (_, value) in held.items()},
        ledger=lambda: {bidder: surplus(bidder) - utility(bidder, market.start) for bidder in held},
    )
    evidence = {"welfare": write_money(market.money_out(welfare))}
    return Outcome.from_ticks(market, prices, allocation, payments, 0, evidence)


def check_goods(market: Market, method: str, most: int, instead: str) -> None:
    if len(market.goods) > most:
        raise ScenarioError(
            f"the method {method} takes at most {most}, and there are {len(market.goods)}; "
            f"use the method {instead}",
            Place("goods"),
        )


def no_prices(market: Market, goods: Iterable[int]) -> MarketError:
    return MarketError(
        "no prices clear the market: the bidders' bundles cannot add up to the supply of "
        f"{_named(market, goods)}" + ("" if market.rules.total is None else f". {DIVISION_ADVICE}")
    )


def no_bound(market: Market, goods: Iterable[int]) -> MarketError:
    return MarketError(
        f"there are no {market.rules.target} prices, since nothing bounds the price of "
        f"{_named(market, goods)}; aim for the other target"
    )


def _settled(bidder: str, welfare: int | None) -> int:
    if welfare is None:
        raise no_settlement(bidder, "no prices clear the market")
    return welfare


def _named(market: Market, goods: Iterable[int]) -> str:
    return a_few([market.names[good] for good in sorted(goods) if good != NOTHING])
