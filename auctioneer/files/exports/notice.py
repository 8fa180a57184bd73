"""The table `statistics`: a notice of results, which names nobody and holds no reserve."""

from collections.abc import Iterator
from fractions import Fraction

from auctioneer.protocol.cells import Amount, Record, amount
from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money

_LOTS = ("tendered", "accepted", "noncompetitive")
_FIGURES = ("cover", "cut_off", "average", "best", "allotted_at_cut_off")
COLUMNS = ("good", "offered", *_LOTS, *_FIGURES, "bidders", "winners")

_PLACES = 8


def notice_rows(scenario: Scenario, result: Json) -> Iterator[Record]:
    for good in scenario.all_goods:
        if figures := result.get("statistics", {}).get(good.name):
            yield {
                "good": good.name,
                "offered": amount(abs(good.supply) * scenario.lot),
                **{field: amount(figures.get(field, 0) * scenario.lot) for field in _LOTS},
                **{field: _rounded(figures[field]) for field in _FIGURES},
                **{field: figures[field] for field in ("bidders", "winners")},
            }


def _rounded(written: str | None) -> Amount | None:
    """A ratio such as 7/3 is to be read, and not paid."""
    return amount(Fraction(round(read_money(written), _PLACES)) if written and "/" in written else written)
