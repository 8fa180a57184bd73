"""What an operator should know before starting an auction that is otherwise in order."""

from collections.abc import Iterator

from auctioneer.engine.formats import format_named
from auctioneer.engine.tender_rules import tender_warnings
from auctioneer.market import Market
from auctioneer.market.purchases import only_buys
from auctioneer.protocol.foreseen_failures import foreseen_failure
from auctioneer.scenario.model import Scenario


def warnings(scenario: Scenario) -> list[str]:
    failure = foreseen_failure(scenario)
    return [
        *([f"This auction will fail: {failure}."] if failure else []),
        *(() if scenario.ranked else _about_payments(scenario)),
        *tender_warnings(scenario),
        *format_named(scenario.format).warnings(scenario),
    ]


def _about_payments(scenario: Scenario) -> Iterator[str]:
    market = Market(scenario)
    if scenario.payment_rule.truthful and any(market.may_sell.values()):
        if only_buys(market.goods):
            yield "Vickrey payments can give sellers more than the final prices, and the house pays that too."
        else:
            yield (
                "Vickrey payments can give sellers more than buyers pay, and the house bears that deficit. "
                "With clearing payments there is none."
            )
    if warning := scenario.payment_rule.warning:
        yield warning
