"""The text in which the Combinatorial Auction Test Suite writes package bids (Leyton-Brown et al. 2000).

After the lines `goods`, `bids` and `dummy`, each line is a bid's number, its value, its goods and `#`.
Goods numbered from `goods` up are dummies: bids that share one exclude each other, and are one bidder's.
"""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import counted, fault
from auctioneer.files.reading.ticks import nearest, stated_tick
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.money import common_step, read_money, write_money

_SIZE = re.compile(r"(goods|bids|dummy)[ \t]+([0-9]{1,9})", re.IGNORECASE)


class _Bid(NamedTuple):
    value: Fraction
    goods: list[int]
    dummies: list[int]


def is_cats(text: str) -> bool:
    lines = (line for _, line in _lines(text[:100_000]))
    return all(_SIZE.fullmatch(next(lines, "")) for _ in range(2))


def read_cats(text: str, options: Options, notes: list[str]) -> Json:
    """Goods keep their numbers, and bidders are numbered from 1 in the order of their first bids."""
    sizes, bids = dict[str, int](), list[_Bid]()
    for number, line in _lines(text):
        if not bids and (size := _SIZE.fullmatch(line)):
            sizes[size[1].lower()] = int(size[2])
        elif len(bids) == limits.BIDS:
            raise fault(f"past the limit of {limits.BIDS:,} bids", number)
        elif not 0 < sizes.get("goods", 0) <= limits.MOST_GOODS:
            raise fault(f"the line that counts the goods must give from 1 to {limits.MOST_GOODS:,}")
        else:
            bids.append(_bid(line, number, sizes))
    if not bids:
        raise fault("this CATS file has no bids")
    tick = stated_tick(options) or common_step([Fraction(1), *(bid.value for bid in bids)])
    lists: dict[int, list[Json]] = {}
    for owner, (value, goods, dummies) in zip(_owners(bids), bids, strict=True):
        written: Json = {
            "bundle": {f"good-{good}": lots for good, lots in Counter(goods).items()},
            "value": write_money(nearest(value, tick) if options.round else value),
        }
        groups = {"group": [f"dummy-{each}" for each in dummies]} if dummies else {}
        lists.setdefault(owner, []).append(written | groups)
    notes.append(
        f"This is a CATS file: {counted(len(lists), 'bidder')} with {counted(len(bids), 'bid')}, and "
        f"{counted(sizes['goods'], 'good')}. The tick is {write_money(tick)}."
    )
    if sizes.get("bids", len(bids)) != len(bids):
        notes.append(f"Its header counts {counted(sizes['bids'], 'bid')}.")
    return {
        "format": "sealed-packages",
        "tick": write_money(tick),
        "goods": [{"name": f"good-{good}", "supply": 1} for good in range(sizes["goods"])],
        "bidders": [
            {"name": f"bidder-{number}", "valuation": {"kind": "bids", "bids": own}}
            for number, own in enumerate(lists.values(), start=1)
        ],
    }


def _lines(text: str) -> Iterator[tuple[int, str]]:
    said = (line.partition("%")[0].strip() for line in text.splitlines())
    return ((number, line) for number, line in enumerate(said, start=1) if line)


def _bid(line: str, number: int, sizes: dict[str, int]) -> _Bid:
    cells = line.removesuffix("#").split()
    if not line.endswith("#") or len(cells) < 3:
        raise fault("a bid is its number, its value, its goods and #; is the file cut short?", number)
    for cell in cells[2:]:
        if not re.fullmatch(r"[0-9]{1,9}", cell):
            raise fault(f"{quoted(cell)} is not the number of a good", number)
    try:
        value = read_money(cells[1])
    except ValueError:
        raise fault(f"{quoted(cells[1])} is not a number", number) from None
    named, real = list(map(int, cells[2:])), sizes["goods"]
    if min(named) >= real:
        raise fault(f"this bid names only dummies; the goods are numbered from 0 to {real - 1}", number)
    return _Bid(value, [each for each in named if each < real], sorted({n for n in named if n >= real}))


def _owners(bids: list[_Bid]) -> Iterator[int]:
    """For each bid, a number that it shares with all those that a chain of dummies ties to it."""
    joined: dict[int, int] = {}

    def root(dummy: int) -> int:
        while (above := joined.setdefault(dummy, dummy)) != dummy:
            joined[dummy], dummy = joined[above], above
        return dummy

    for bid in bids:
        for dummy in bid.dummies[1:]:
            joined[root(dummy)] = root(bid.dummies[0])
    return (root(bid.dummies[0]) if bid.dummies else ~place for place, bid in enumerate(bids))
