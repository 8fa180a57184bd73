"""The user's own JSON, on a scenario or a bidder. It is kept and given back, and nothing reads it."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field, PlainValidator, WithJsonSchema

from auctioneer.scenario.money import as_python

CHARACTERS = 2**14
DEPTH = 20


def _plain(given: object, depth: int = 0) -> object:
    if depth > DEPTH:
        raise ValueError(f"this is nested past the limit of {DEPTH} levels")
    match given := as_python(given):
        case None | bool() | int() | float() | str():
            return given
        case Decimal():
            if given.is_finite() and Decimal(repr(float(given))) != given:
                raise ValueError(
                    f"{str(given)[:40]} has too many digits to come back as it is; give it as text"
                )
            return float(given)
        case list() | tuple():
            return [_plain(each, depth + 1) for each in given]
        case Mapping() if all(isinstance(key, str) for key in given):
            return {key: _plain(each, depth + 1) for key, each in given.items()}
    what = "keys that are not text" if isinstance(given, Mapping) else f"a {type(given).__name__}"
    raise ValueError(f"expected JSON, which cannot hold {what}")


def _read(given: object) -> object:
    plain = _plain(given)
    try:
        text = json.dumps(plain, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        text.encode()
    except ValueError:
        raise ValueError("expected JSON, with finite numbers and text that is Unicode") from None
    if len(text) > CHARACTERS:
        raise ValueError(f"this is past the limit of {CHARACTERS:,} characters of JSON")
    return plain


Metadata = Annotated[
    Any, PlainValidator(_read), WithJsonSchema({}), Field(description="Your own JSON. No seat is shown it")
]
