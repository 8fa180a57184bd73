"""Exact amounts: read as written, never through a float, and written as text."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from numbers import Integral, Rational, Real
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted

IMMODEST = 10**limits.AMOUNT_DIGITS
_DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?")
_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)


def read_money(written: object) -> Fraction:
    """The exact amount that `12.5`, `"12.50"` or `"7/3"` stands for. Raises ValueError otherwise."""
    if type(written) is str and len(written) <= limits.NUMBER_CHARACTERS:
        return _read_text(written.strip())
    if isinstance(written, Fraction):
        return written
    if type(written) is int:
        return Fraction(written)
    if isinstance(written := as_python(written), float):
        return without_noise(repr(written), _read_text(repr(written)))
    if not isinstance(written, str | Decimal | int) or isinstance(written, bool):
        raise ValueError('expected an amount such as 12.5, "12.50" or "7/3"')
    text = str(written).strip()
    if len(text) > limits.NUMBER_CHARACTERS:
        raise ValueError(f"a number may have at most {limits.NUMBER_CHARACTERS:,} characters")
    return _read_text(text)


def without_noise(written: str, exact: Fraction) -> Fraction:
    """0.3 for 0.30000000000000004, which binary arithmetic left behind and nobody meant."""
    if exact.denominator == 1 or len(written.partition("e")[0].replace(".", "").strip("0")) < 15:
        return exact
    short = Fraction(f"{Decimal(written):.11e}")
    return short if abs(short - exact) * 10**14 <= 5 * abs(exact) else exact


def as_python(given: object) -> object:
    """numpy's numbers as Python's own, and anything else as it is."""
    if isinstance(given, Integral) and not isinstance(given, bool):
        return int(given)
    # By way of text, or 0.1 in single precision would become 0.10000000149011612.
    return float(str(given)) if isinstance(given, Real) and not isinstance(given, Rational) else given


@lru_cache(maxsize=4096)
def _read_text(text: str) -> Fraction:
    if plain := _DECIMAL.fullmatch(text):
        whole, part = plain.groups("")
        return Fraction(int(whole + part), 10 ** len(part))
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f'{quoted(text[:40])} is not an amount; write it like 12.5 or "7/3"')
    if abs(int(match["exponent"] or 0)) > limits.EXPONENT:
        raise ValueError(f"the exponent of {text[:40]} is past the limit of {limits.EXPONENT}")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise ValueError(f'"{text[:40]}" divides by zero') from None


def write_money(amount: Fraction | int) -> str:
    """A decimal where one is exact, else a fraction."""
    numerator, denominator = amount.numerator, amount.denominator
    if denominator == 1:
        return str(numerator)
    places = denominator.bit_length()
    # Very long decimals would pass the limit on a number's length; their fractions are shorter.
    if 10**places % denominator or places > limits.NUMBER_CHARACTERS // 4:
        return f"{numerator}/{denominator}"
    whole, part = divmod(abs(numerator) * 10**places // denominator, 10**places)
    return f"{'-' if numerator < 0 else ''}{whole}.{part:0{places}d}".rstrip("0")


def common_step(amounts: Iterable[Fraction]) -> Fraction:
    """The largest amount of which all of `amounts` are whole multiples; 0 if they are all 0."""
    numerator, denominator = 0, 1
    for amount in amounts:
        numerator, denominator = gcd(numerator, amount.numerator), lcm(denominator, amount.denominator)
    return Fraction(numerator, denominator)


def modest(amount: Fraction) -> Fraction:
    """Refuse an amount so long that products of such, as payments are, could not be read back."""
    numerator, denominator = amount.as_integer_ratio()
    if abs(numerator) >= IMMODEST or denominator >= IMMODEST:
        raise ValueError(f"an amount may have at most {limits.AMOUNT_DIGITS} digits here")
    return amount


def shortened(amount: Fraction) -> Fraction:
    """The amount itself, or if it is too long to be read back, the nearest with 100 decimal places."""
    # Three bits are less than a digit.
    bits = amount.numerator.bit_length() + amount.denominator.bit_length()
    return amount if bits <= 3 * limits.NUMBER_CHARACTERS else round(amount, 100)


def read_amount(written: object) -> Fraction:
    return modest(read_money(written))


_AS_TEXT = PlainSerializer(write_money, return_type=str)
_GIVEN = WithJsonSchema(
    {"type": ["string", "number"], "format": "money", "examples": ["12.50"]}, mode="validation"
)
_SHOWN = WithJsonSchema({"type": "string", "examples": ["12.5"]}, mode="serialization")

Money = Annotated[Fraction, PlainValidator(read_money), _AS_TEXT, _GIVEN, _SHOWN]

Amount = Annotated[Fraction, PlainValidator(read_amount), _AS_TEXT, _GIVEN, _SHOWN]
"""Money as a scenario or a valuation gives it."""
