"""The house's supply, as `--supply [GOOD=]N` gives it: in the file's own units, not in lots."""

from collections.abc import Sequence
from fractions import Fraction

from auctioneer.engine.admission import parse_scenario
from auctioneer.files.reading import words
from auctioneer.files.reading.numbers import read_number
from auctioneer.files.reading.points import fault, listing
from auctioneer.scenario.documents import Json, quoted, suggestion
from auctioneer.scenario.money import write_money


def given_supply(flags: Sequence[str], goods: Sequence[str], option: str = "supply") -> dict[str, Fraction]:
    """A flag for one good wins over a flag for all."""
    general: dict[str, Fraction] = {}
    particular: dict[str, Fraction] = {}
    for each in flags:
        good, _, written = (part.strip() for part in each.rpartition("="))
        number = read_number(written)
        # A flag is typed with a decimal point, so only a comma leaves doubt.
        if not number or (number.ambiguous and "," in written):
            raise fault(f"{option}: {quoted(written)} is not a plain number, such as 1250 or 2.5")
        amount = next(iter(number.values.values()))
        if not good:
            general = dict.fromkeys(goods, amount)
        elif len(found := words.matches(good, goods)) == 1:
            particular[goods[found[0]]] = amount
        else:
            raise fault(
                f"{option}: there is no good {quoted(good)}, only {listing(goods)}{suggestion(good, goods)}"
            )
    return general | particular


def with_supply(document: Json, flags: Sequence[str], option: str = "supply") -> Json:
    """A scenario with the supply, or another number of lots for each good, that the flags give."""
    if not flags:
        return document
    scenario = parse_scenario(document)
    supply = given_supply(flags, [good.name for good in scenario.goods], option)
    for good, written in zip(scenario.goods, document.get("goods", ()), strict=True):
        if good.name in supply:
            written[option], rest = divmod(supply[good.name], scenario.lot)
            if rest:
                raise fault(
                    f"{option}: {write_money(supply[good.name])} is not a whole number of lots of "
                    f"{write_money(scenario.lot)}"
                )
    return document
