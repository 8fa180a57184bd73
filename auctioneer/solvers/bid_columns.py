"""From a scenario's JSON straight to columns of integers, with no model and no Fraction for any bid.

This accepts only what is plainly in order, and words no refusal. Whatever else there is, right or wrong, is
left to `parse_scenario` and `build_valuation`, which go bid by bid and so can name the place and the cause.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from auctioneer.engine.admission import check_counts, parse_scenario
from auctioneer.formats.sealed.solver.plain_bids import PlainBids
from auctioneer.market import Market
from auctioneer.numerics.submodular import Integers
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import modest, read_money

_DIGITS = 18
"""So many fit 64 bits."""
_DECIMALS = re.compile(rf"(?:-?+[0-9]{{1,{_DIGITS}}}+(?:\.[0-9]{{1,{_DIGITS}}}+)?+,)*+")
_SELLS = {"buy": False, "sell": True}


class _NotPlainError(Exception):
    pass


def read_columns(document: object) -> tuple[Scenario, PlainBids] | None:
    """The scenario without its valuations, and those as columns; or None if they are not all plain bids."""
    if not isinstance(document, Mapping):
        return None
    try:
        check_counts(document)
        bidders = document["bidders"]
        _require(type(bidders) is list and _types(bidders) == {dict})
        lists = [_listed(bidder["valuation"]) for bidder in bidders]
        rules = {**document, "bidders": [bidder | {"valuation": None} for bidder in bidders]}
        scenario = parse_scenario(rules, counted=True)
        _require(len(scenario.bidders) == len(bidders))
        market = Market(scenario)
        _require(market.is_plain and market.traits.family in ("legs", "sealed", "single_bundle"))
        _require(not scenario.compulsory and not scenario.ranked)
        _require(not any(good.rationed for good in scenario.goods))
        _require(not any(b.max_lots is not None or b.budget is not None for b in scenario.bidders))
        bids = _columns(market, lists)
        _require(not any(scenario.bidders[n].may_buy for n in np.unique(bids.owner[~bids.sells]).tolist()))
        _check_holdings(market, bids)
    except (_NotPlainError, WalrasError, KeyError, ValueError, OverflowError):
        return None
    return scenario, bids


def _require(condition: object) -> None:
    if not condition:
        raise _NotPlainError


def _types(things: Iterable[object]) -> set[type]:
    return set(map(type, things))


def _listed(valuation: Any) -> list[Json]:
    _require(type(valuation) is dict and len(valuation) == 2)
    if valuation["kind"] == "unit-demand":
        return [{"quantity": 1, "values": valuation["values"]}]
    _require(valuation["kind"] == "bids" and type(valuation["bids"]) is list)
    listed: list[Json] = valuation["bids"]
    return listed


def _columns(market: Market, lists: list[list[Json]]) -> PlainBids:
    bids = list(chain.from_iterable(lists))
    _require(_types(bids) == {dict} and set(chain.from_iterable(bids)) <= {"quantity", "values", "side"})
    quantities, offers = (list(map(itemgetter(field), bids)) for field in ("quantity", "values"))
    sides = [bid.get("side", "buy") for bid in bids]
    _require((_types(quantities), _types(offers), _types(sides)) == ({int}, {dict}, {str}))
    lots, size = np.array(quantities, dtype=np.int64), np.fromiter(map(len, offers), np.int64)
    _require(lots.min() >= 0 and lots.max() <= limits.LOTS)
    sells = np.fromiter(map(_SELLS.__getitem__, sides), bool)
    good = _goods(market, offers)
    value = _ticks(market, list(chain.from_iterable(map(dict.values, offers))))
    owner = np.arange(len(lists)).repeat(list(map(len, lists)))
    if not (kept := (lots > 0) & (size > 0)).all():
        good, value = good[kept.repeat(size)], value[kept.repeat(size)]
    _require(kept.any())
    return PlainBids(len(lists), owner[kept], lots[kept], sells[kept], size[kept], good, value)


def _goods(market: Market, offers: list[Json]) -> Integers:
    """The goods that the offers name, end to end. A program mostly writes the same ones for every bid."""
    numbers, first = {name: number for number, name in enumerate(market.names)}, list(offers[0])
    if all(list(each) == first for each in offers):
        return np.tile(np.fromiter(map(numbers.__getitem__, first), np.int64), len(offers))
    return np.fromiter(map(numbers.__getitem__, chain.from_iterable(offers)), np.int64)


def _ticks(market: Market, written: list[Any]) -> Integers:
    kinds = _types(written)
    _require(kinds and kinds <= {int, str})
    if decimals := (np.array(written, dtype=np.int64), 0) if kinds == {int} else _decimals(written, kinds):
        units, places = decimals
        size, parts = (market.tick * 10**places).as_integer_ratio()
        _require(max(-int(units.min()), int(units.max())) * parts <= limits.TICKS * size)
        if max(size, parts) < 10**_DIGITS:
            if size > 1:
                units, rest = np.divmod(units, size)
                _require(not rest.any())
            units *= parts
            return units
    known = {amount: market.ticks(modest(read_money(amount)), "a bid") for amount in set(written)}
    return np.fromiter(map(known.__getitem__, written), np.int64, len(written))


def _decimals(written: list[Any], kinds: set[type]) -> tuple[Integers, int] | None:
    """Amounts in units of the last decimal place that any has, and that place; or None if some are odd.

    >>> _decimals(["1.5", 2, "-0.25"], {str, int})
    (array([150, 200, -25]), 2)
    """
    text = ",".join(written if kinds == {str} else map(str, written)) + ","
    if not _DECIMALS.fullmatch(text):
        return None
    letters = np.frombuffer(text.encode(), np.uint8)
    ends, points = (np.flatnonzero(letters == ord(mark)) for mark in ",.")
    places, pointed = np.zeros(len(ends), dtype=np.int64), ends.searchsorted(points)
    places[pointed] = ends[pointed] - points - 1
    last = int(places.max())
    missing = np.subtract(last, places, out=places)
    if len(ends) != len(written) or (np.diff(ends, prepend=-1) - 1 + missing).max() > _DIGITS:
        return None
    units = np.fromstring(text.replace(".", ""), np.int64, len(ends), sep=",")
    units *= 10**missing
    return units, last


def _check_holdings(market: Market, bids: PlainBids) -> None:
    in_all = np.zeros(bids.owners, dtype=np.int64)
    np.add.at(in_all, bids.owner, bids.lots)
    _require(in_all.max() <= (1 if market.one_lot else limits.LOTS))
    goods, size = len(market.names), bids.size[bids.sells]
    pairs = bids.owner[bids.sells].repeat(size) * goods + bids.good[bids.sells.repeat(bids.size)]
    distinct, which = np.unique(pairs, return_inverse=True)
    sold = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(sold, which, bids.lots[bids.sells].repeat(size))
    rights = list(market.may_sell.values())
    for pair, lots in zip(distinct.tolist(), sold.tolist(), strict=True):
        _require(lots <= rights[pair // goods].get(market.names[pair % goods], 0))
