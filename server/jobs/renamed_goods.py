"""Valuations, rights and rules, after an edit has given some goods other names."""

import json
from collections.abc import Mapping
from typing import Any

from auctioneer.engine.log import write_entry

_BY_GOOD = ("values", "caps", "bundle", "prices", "quality", "may_sell", "may_buy", "weights")
_RULES = ("cap", "minimum", "winners")


def with_goods_renamed(part: Any, names: Mapping[str, str]) -> Any:
    """
    >>> with_goods_renamed({"bids": [{"quantity": 1, "values": {"a": "5", "b": "7"}}]}, {"a": "b", "b": "c"})
    {'bids': [{'quantity': 1, 'values': {'b': '5', 'c': '7'}}]}
    """
    if isinstance(part, list):
        return [with_goods_renamed(each, names) for each in part]
    if not isinstance(part, dict):
        return part
    return {
        field: {names.get(good, good): its for good, its in value.items()}
        if field in _BY_GOOD
        else [names.get(good, good) for good in value]
        if field == "goods" and "kind" in part and part["kind"] in _RULES
        else with_goods_renamed(value, names)
        for field, value in part.items()
    }


def stored_with_goods_renamed(valuation: str, names: Mapping[str, str]) -> str:
    return write_entry(with_goods_renamed(json.loads(valuation), names)) if names else valuation
