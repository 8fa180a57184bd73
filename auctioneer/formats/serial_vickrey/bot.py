"""Truthful answers to `indifference` questions."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from auctioneer.formats.serial_vickrey.preferences import Preference, build_preference
from auctioneer.formats.serial_vickrey.questions import IndifferenceDocument, IndifferenceQuestion, too_long
from auctioneer.formats.serial_vickrey.utility import Utility, preference_from
from auctioneer.market import Market
from auctioneer.protocol.format import Responder
from auctioneer.protocol.question import at_budget_field
from auctioneer.scenario.documents import Json, validate
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.money import write_money
from auctioneer.scenario.valuations import ValuationSpec


def indifference_bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    prices = sincere_prices(market, bidder, spec)

    def respond(question: IndifferenceQuestion) -> Json:
        named, is_lowered = prices(question)
        return _written(named) | at_budget_field(is_lowered)

    return respond


def sincere_prices(
    market: Market, bidder: str, spec: ValuationSpec
) -> Callable[[IndifferenceQuestion], tuple[dict[str, Fraction], bool]]:
    """From a question to the prices that answer it, and whether the budget has lowered any.

    A good for which the bidder would give more than its budget counts as that much dearer than it is.
    """
    preference, budget = build_preference(market, spec), market.limits[bidder].budget
    excess: defaultdict[str | None, Fraction] = defaultdict(Fraction)
    if budget is not None:
        offers = preference(None, Fraction(0), market.names)
        excess.update({good: offer - budget for good, offer in offers.items() if offer > budget})

    def lowered(held: str | None, payment: Fraction, goods: Sequence[str]) -> dict[str, Fraction]:
        return {
            good: price - excess[good]
            for good, price in preference(held, payment + excess[held], goods).items()
        }

    def prices(question: IndifferenceQuestion) -> tuple[dict[str, Fraction], bool]:
        if not question.within_budget:
            return truthful_prices(preference, question), False
        return truthful_prices(lowered, question), any(
            excess[g] > excess[question.good] for g in question.goods
        )

    return prices


def utility_answerer(utility: Utility) -> Callable[[Json], Json]:
    """Answers the questions of a serial-vickrey auction from `utility(good, payment)`.

    `good` is None for nothing, and `payment` is a Fraction. The utility must fall as the payment rises.
    Where it has no real value, as with the root of a negative sum, the payment counts as unaffordable.

    >>> answer = utility_answerer(lambda good, payment: {None: 0, "A": 5, "B": 8}[good] - payment)
    >>> answer({"kind": "indifference", "round": 2, "holding": {"good": "A", "payment": 3}, "goods": ["B"]})
    {'prices': {'B': '6'}}
    """
    preference = preference_from(utility)

    def answer(question: Json) -> Json:
        if question.get("kind") != IndifferenceQuestion.kind:
            raise WalrasError("a utility function can bid only in the format serial-vickrey")
        document = validate(IndifferenceDocument, question, WalrasError)
        return _written(truthful_prices(preference, IndifferenceQuestion.read(None, document)))

    return answer


def truthful_prices(preference: Preference, question: IndifferenceQuestion) -> dict[str, Fraction]:
    """The true prices, or the nearest that will be accepted."""
    prices = preference(question.good, question.payment, question.goods)
    for good, price in prices.items():
        # Only answers that somebody else gave for this seat can rule out the truth.
        if good in question.bounds and (bound := question.bounds[good].broken(price, question.tolerance)):
            prices[good] = bound.price
        elif too_long(price):
            prices[good] = round(price, 100)
    return prices


def _written(prices: dict[str, Fraction]) -> Json:
    return {"prices": {good: write_money(price) for good, price in prices.items()}}
