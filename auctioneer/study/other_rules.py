"""One market under a format that it was not written for."""

import math
from fractions import Fraction

from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import BUILT_IN, FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.optioned import own_fields
from auctioneer.scenario.valuations import TableSpec
from auctioneer.study.dealing import amounts

_PART_OF_THE_MARKET = ("supply_curve", "compulsory", "rules", "credit")
"""The other options are rules of their format alone, and can be dropped."""


def under(scenario: Scenario, format_name: str, payments: str, highest: Fraction = Fraction(0)) -> Json:
    """The scenario's fields under these rules, yet to be checked. Prices start where the format needs.

    Falling prices start above every value, and above `highest`.
    """
    document = scenario.model_dump(mode="json", exclude_unset=True)
    traits, written_for = FORMATS[format_name], FORMATS[scenario.format]
    options = {field for name in (*BUILT_IN, scenario.format) for field in own_fields(name)}
    dropped = options.difference(own_fields(format_name), _PART_OF_THE_MARKET)
    for part in (document, *document.get("goods", []), *document["bidders"]):
        for field in dropped:
            part.pop(field, None)
    above_all = _above_all_values(scenario, highest) if traits.falling else None
    for good, fields in zip(scenario.goods, document.get("goods", []), strict=True):
        if above_all is not None and not good.complement:
            if good.start is None or (good.start < above_all and not written_for.falling):
                start = max(above_all, good.reserve or above_all) if good.ceiling is None else good.ceiling
                fields["start"] = write_money(start)
        elif written_for.falling and not traits.falling:
            fields.pop("start", None)
    return document | {"format": format_name, "payments": payments}


def moves_start(scenario: Scenario, format_name: str) -> bool:
    """Whether `under` this format some price starts elsewhere than the scenario says."""
    goods = zip(scenario.goods, under(scenario, format_name, scenario.payments).get("goods", []), strict=True)
    return any(good.start is not None and write_money(good.start) != now.get("start") for good, now in goods)


def _above_all_values(scenario: Scenario, highest: Fraction) -> Fraction:
    """A round price, so that it tells little of the highest value: the next number of one digit and zeros."""
    highest = max(highest, scenario.tick)
    for bidder in scenario.bidders:
        if isinstance(bidder.valuation, TableSpec):
            values = [read_money(entry.value) for entry in bidder.valuation.entries]
            highest = max(highest, (max(values, default=0) - min(values, default=0)) / scenario.lot)
        elif bidder.valuation:
            highest = max([highest, *(amount for _, amount in amounts(bidder.valuation.to_json()))])
    ticks = math.ceil(highest / scenario.tick)
    unit: int = 10 ** (len(str(ticks)) - 1)
    return scenario.tick * unit * (ticks // unit + 1)
