"""The slips that people make when they type a document, in words that say what to do."""

import re
from collections.abc import Sequence
from json import JSONDecodeError
from typing import Any, get_args, get_origin

from pydantic import BaseModel, RootModel

_CURLY = "“”„‘’"
_AT_FAULT = (
    (r"//|/\*|#", "JSON has no comments; remove this one, or write the file as YAML or TOML"),
    (rf"[{_CURLY}]", 'this is a curly quote; use straight ones (")'),
    (r"'", 'text goes in double quotes ("), not single ones'),
    (r"(?:True|False|None)\b", "write true, false and null, in lower case"),
    (r"[^\W\d]\w*", 'names and text go in double quotes (")'),
)
OTHER_WORDS = {
    **dict.fromkeys(("items", "products", "lots"), "goods"),
    **dict.fromkeys(("buyers", "players", "agents", "participants"), "bidders"),
    **dict.fromkeys(("quantity", "count", "units", "capacity", "stock"), "supply"),
    **dict.fromkeys(("floor", "minimum", "min_price"), "reserve"),
    **dict.fromkeys(("title", "id"), "name"),
    **dict.fromkeys(("value", "values", "bid", "bids"), "valuation"),
    "type": "kind",
    "qty": "quantity",
    "increment": "step",
}
"""What other programs call our fields."""


def json_slip(error: JSONDecodeError) -> tuple[int, str]:
    """The position of a fault in the syntax, and its cause."""
    text, at = error.doc, error.pos
    before = text[:at].rstrip()
    if before.endswith(",") and text.startswith(("]", "}"), at):
        at = len(before) - 1
    if re.match(r",\s*[\]}]", text[at : at + 1000]):
        return at, "a trailing comma; remove it, since JSON allows none after the last entry"
    # A curly quote that should close a string is swallowed by it, and the fault shows further on.
    start = max(text.rfind("\n", 0, at) + 1, at - 200)
    swallowed = re.search(rf"[{_CURLY}](?=\s*[:,\]}}]|\s*$)", text[start : at + 200].partition("\n")[0])
    causes = [cause for pattern, cause in _AT_FAULT if re.match(pattern, text[at : at + 6])]
    if swallowed and not text.startswith((*_CURLY, "/", "#"), at):
        return start + swallowed.start(), _AT_FAULT[1][1]
    if causes and error.msg.startswith(("Expecting", "Extra")):
        return at, causes[0]
    if before and not text[at:].strip():
        return at, "it ends before every bracket is closed"
    if error.msg.startswith("Expecting ','"):
        return at, "a comma or a closing bracket is missing before this"
    return at, error.msg


def fields_at(shape: Any, path: Sequence[int | str]) -> list[str]:
    """The fields of the object that a path in pydantic's errors leads to, within the type `shape`."""
    if get_origin(shape) in (list, dict):
        return fields_at(get_args(shape)[-1], path[1:])
    if get_origin(shape):
        return [field for each in get_args(shape) for field in fields_at(each, path)]
    if isinstance(shape, type) and issubclass(shape, Sequence):
        # A list of the project's own, such as `WrittenBids(Sequence[BidSpec])`.
        bases = getattr(shape, "__orig_bases__", ())
        return [field for base in bases for field in fields_at(get_args(base)[0], path[1:])]
    if not (isinstance(shape, type) and issubclass(shape, BaseModel)):
        return []
    fields = shape.model_fields
    if issubclass(shape, RootModel):
        return fields_at(fields["root"].annotation, path)
    if path and "kind" in fields and path[0] in get_args(fields["kind"].annotation):
        path = path[1:]
    if not path:
        return list(fields)
    return fields_at(fields[step].annotation, path[1:]) if (step := str(path[0])) in fields else []
