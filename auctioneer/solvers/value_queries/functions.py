"""Python functions as valuations, and the search for signs that one is not of substitutes."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import prod

from auctioneer.market import Bundle, Market
from auctioneer.market.demand.direction import NOTHING, with_nothing
from auctioneer.market.demand.wire import describe
from auctioneer.market.valuations.table import Table
from auctioneer.scenario.documents import quoted, suggestion
from auctioneer.scenario.errors import Place, ScenarioError, WalrasError
from auctioneer.scenario.money import read_money
from auctioneer.solvers.value_queries.agents import Agent, Meter, Ranges, available, limited, swapped

ValueFunction = Callable[[dict[str, int]], Fraction | Decimal | int | float | str | None]
"""From a bundle, by name and with zeros left out, to its whole value in money; None if it is impossible."""

_CHECKED_IN_FULL = 1_024
"""A function with up to this many bundles within the supply is checked on them all."""
_SPOT_CHECKS = 16


def function_agents(market: Market, functions: Mapping[str, ValueFunction], meter: Meter) -> list[Agent]:
    """An agent for each function, in the scenario's order of bidders."""
    for bidder, function in functions.items():
        if bidder not in market.may_sell:
            hint = suggestion(str(bidder), list(market.may_sell))
            raise ScenarioError(f"there is no bidder {quoted(bidder)}{hint}", Place("valuations"))
        if not callable(function):
            raise ScenarioError(f"the one for {quoted(bidder)} is not a function", Place("valuations"))
        if market.limits[bidder].budget is not None:
            raise ScenarioError(
                f"{quoted(bidder)} has a budget, to which no function can be cut; use max_lots",
                Place("valuations"),
            )
    most = available(market)
    return [
        _agent(market, name, functions[name], most, meter) for name in market.may_sell if name in functions
    ]


def function_value(bidder: str, function: ValueFunction, bundle: Mapping[str, int]) -> Fraction:
    """What is left of a bundle after a shortage is worth, above the empty one."""
    worth, empty = function(dict(bundle)), function({})
    if worth is None:
        raise ScenarioError(
            f"a shortage at a ceiling leaves {quoted(bidder)} with a bundle that it cannot take"
        )
    return _money(worth) - _money(empty)


def _money(answer: object) -> Fraction:
    return read_money(answer)


def check_substitutes(market: Market, agents: Sequence[Agent]) -> None:
    """Refuse a function that fails the exchange property: on all bundles if they are few, or a sample."""
    most = available(market)
    for agent in agents:
        box = _holdings(market, agent.bidder, most)
        if prod(high - low + 1 for low, high in box.values()) > _CHECKED_IN_FULL:
            for one, other in _sample(box):
                if not _exchanges(agent, one, other):
                    raise not_substitutes(market, agent, one, other)
        else:
            entries = tuple(agent.entries(box))
            if found := Table(entries).complements():
                raise not_substitutes(market, agent, *(entries[number][0] for number in found))


def not_substitutes(market: Market, agent: Agent, one: Bundle, other: Bundle) -> ScenarioError:
    return ScenarioError(
        f"the valuation of {quoted(agent.bidder)} is not one of substitutes: look at its values for "
        f"{describe(market, one)}, for {describe(market, other)} and for the bundles between them. If some "
        'goods are worth more together than apart, mark one side "complement": true, or write the valuation '
        "as a table and use the method general or the format sealed-packages"
    )


def _agent(market: Market, bidder: str, function: ValueFunction, most: list[int], meter: Meter) -> Agent:
    def ask(bundle: Bundle) -> int | None:
        try:
            answer = function(market.bundle_out(bundle))
        except Exception as error:
            if isinstance(error, LookupError) and any(
                market.signs[g] * n > most[g] for g, n in bundle.items()
            ):
                return None
            raise refusal(bundle, f"it raised {error!r}") from error
        if answer is None:
            return None
        try:
            return market.ticks(_money(answer) / market.lot, what)
        except (ValueError, WalrasError) as error:
            raise refusal(bundle, str(error)) from None

    def refusal(bundle: Bundle, cause: str) -> ScenarioError:
        return ScenarioError(
            f"the valuation of {quoted(bidder)}, asked about {describe(market, bundle)}: {cause}"
        )

    what = "this bundle" if market.lot == 1 else "this bundle, divided by the lot size,"
    if (empty := ask({})) is None:
        raise refusal({}, "the empty bundle must have a value, such as 0")

    @lru_cache(maxsize=2**16)
    def value(held: frozenset[tuple[int, int]]) -> int | None:
        ticks = ask(dict(held)) if held else empty
        return None if ticks is None else ticks - empty

    # A lowest price is what one more lot would be worth, so the function is asked one lot past the supply.
    ranges = _holdings(market, bidder, [lots + 1 for lots in most])
    agent = Agent(bidder, ranges, lambda bundle: value(frozenset(bundle.items())), meter)
    return limited(agent, market.caps(bidder)) if market.caps(bidder) else agent


def _holdings(market: Market, bidder: str, most: list[int]) -> Ranges:
    ranges = {}
    for good, name in enumerate(market.names):
        low, high = market.range_across(good, *market.rights(bidder, good))
        high = high if name in market.trades else min(high, most[good])
        if low or high:
            ranges[good] = market.range_across(good, low, high)
    return ranges


def _sample(box: Ranges) -> Iterator[tuple[Bundle, Bundle]]:
    """Pairs of bundles: the box's far corner against nothing, then random ones, large and small."""
    rng = random.Random(0)

    def drawn() -> Bundle:
        goods = rng.sample(list(box), rng.randint(1, rng.choice([len(box), min(3, len(box))])))
        return {good: lots for good in goods if (lots := rng.randint(*box[good]))}

    yield {good: max(ends, key=abs) for good, ends in box.items()}, {}
    for _ in range(_SPOT_CHECKS):
        yield drawn(), {}
        yield drawn(), drawn()


def _exchanges(agent: Agent, one: Bundle, other: Bundle) -> bool:
    """Whether `one` can pass a lot to `other`, for one back or for nothing, with no loss in all."""

    def worth(*bundles: Bundle) -> int | None:
        values = [agent.value(bundle) for bundle in bundles]
        return None if None in values else sum(filter(None, values))

    if (before := worth(one, other)) is None:
        return True
    ours, theirs = with_nothing(one), with_nothing(other)
    gaps = {place: ours.get(place, 0) - theirs.get(place, 0) for place in (*agent.ranges, NOTHING)}
    gives, takes = ([place for place, gap in gaps.items() if gap * sign > 0] for sign in (1, -1))
    # Trying every lot against every other would cost more queries than the solver itself.
    for give in gives if len(takes) == 1 else gives[:1]:
        after = (worth(swapped(one, give, take), swapped(other, take, give)) for take in takes)
        if not any(total is not None and total >= before for total in after):
            return False
    return True
