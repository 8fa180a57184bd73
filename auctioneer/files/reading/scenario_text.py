"""A scenario or a valuation as text: JSON, YAML or TOML, told apart by content, with amounts kept exact."""

import json
import re
from datetime import date, time
from decimal import Decimal, InvalidOperation
from typing import Any

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, parse_json
from auctioneer.scenario.errors import ScenarioError

_FIELD = r"""["']?(?:goods|bidders|trades|bidlists|kind|values|format)\b["']?"""
_JSON = re.compile(
    r"\s*+(?:(?://|#).*+\n\s*+|/\*(?s:.{0,2000}?)\*/\s*+){0,20}+"
    r"""(?:\{\s*["'“”„‘}/#\w]|\{\s*$|\[\s*[\[\]{"])"""
)
_TOML_LINE = re.compile(r"""\[\[?[\w. "'-]+\]\]?\s*(?:#|$)|[\w."'-]+\s*=""")
_TOML_FIELD = re.compile(rf"^[ \t]*(?:\[\[?[ \t]*{_FIELD}|{_FIELD}[ \t]*=)", re.MULTILINE)
_YAML_LINE = re.compile(r"""[\w"' -]+:(?:\s|$)|---|%YAML""")
_YAML_FIELD = re.compile(rf"(?:^|\r)[ \t]*{_FIELD}[ \t]*:[ \t]*(?:[\[{{#&\r]|$)", re.MULTILINE)


def language_of(text: str) -> str | None:
    """None for what may be a spreadsheet."""
    lines = (line.strip() for line in text[:20_000].splitlines())
    first = next((line for line in lines if line and not line.startswith("#")), "")
    if _TOML_LINE.match(first) and _TOML_FIELD.search(text):
        return "TOML"
    if _JSON.match(text):
        return "JSON"
    return "YAML" if _YAML_LINE.match(first) and _YAML_FIELD.search(text) else None


def read_document(text: str, language: str) -> Json:
    """Plain JSON, in which no later step can turn a decimal into a float."""
    try:
        if language == "JSON":
            document = parse_json(text, ScenarioError, decimal=_read_decimal)
        else:
            document = _read_toml(text) if language == "TOML" else _read_yaml(text)
        if not isinstance(document, dict):
            raise ScenarioError("expected a JSON object, not a list")
        plain: Json = document if language == "JSON" else json.loads(json.dumps(document, default=_plain))
    except RecursionError:
        raise ScenarioError("the document is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise ScenarioError("a number is past the limit on its length or its exponent") from None
    return plain


def _read_decimal(written: str) -> int | str:
    """Most are as they should be already, and a file may hold a million."""
    usual = written[-1] != "0" and "e" not in written and "E" not in written
    return written if usual else _plain(Decimal(written))


def _plain(value: Decimal | date | time) -> int | str:
    if not isinstance(value, Decimal):
        return value.isoformat()
    modest = value.is_finite() and abs(value.adjusted()) <= limits.EXPONENT
    return int(value) if modest and value == value.to_integral_value() else str(value)


def _read_toml(text: str) -> Json:
    import tomllib

    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").rpartition(" (at ")
        raise ScenarioError(f"{place}: not valid TOML ({cause[:200]})") from None
    # TOML has no null.
    for good in goods if isinstance(goods := document.get("goods"), list) else ():
        if isinstance(good, dict) and good.get("reserve") == "none":
            good["reserve"] = None
    return document


def _read_yaml(text: str) -> Any:
    from auctioneer.files.reading.yaml_text import read_yaml

    return read_yaml(text)
