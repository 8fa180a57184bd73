"""How far a price rises in one round, in the clocks whose bidders name quantities."""

from fractions import Fraction

from auctioneer.market import Prices
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.protocol.steady_step import guessed_top
from auctioneer.scenario.quantities import Share

_AUTO_STEP = Share(Fraction(1, 10))


def usual_steps(proceedings: Proceedings, prices: Prices, number: int) -> list[int]:
    """The ticks that the scenario's `step` comes to for each good, after the round with this number."""
    step, bases = proceedings.scenario.step, prices
    if isinstance(step, str):
        step, bases = _AUTO_STEP, _auto_bases(proceedings, prices, number)
    if isinstance(step, Share):
        top, bottom = step.of_price.as_integer_ratio()
        return [max(1, -(-base * top // bottom)) for base in bases]
    return [proceedings.market.ticks(step, "the step")] * len(prices)


def _auto_bases(proceedings: Proceedings, prices: Prices, number: int) -> Prices:
    """What the automatic step is a share of: each price, or the top value if that is more.

    A guessed top value counts once a person has answered, and only for goods that started at 0.
    """
    market, given, since = proceedings.market, proceedings.scenario.top_value, proceedings.people_since
    if given is None and (since is None or since > number):
        return prices
    top = (guessed_top(market) if given is None else given) // market.tick
    return tuple(
        price if start and given is None else max(price, top)
        for price, start in zip(prices, market.start, strict=True)
    )
