"""Lots in words."""

from collections.abc import Mapping
from fractions import Fraction

from auctioneer.scenario.money import write_money


def describe_bundle(bundle: Mapping[str, int], lot: Fraction) -> str:
    size = lot.numerator if lot.denominator == 1 else lot
    held = (
        f"{'sells ' if lots < 0 else ''}{quantity_of(good, abs(lots) * size)}"
        for good, lots in sorted(bundle.items(), key=lambda held: held[1] < 0)
    )
    return ", ".join(held) or "nothing"


def quantity_of(good: str, quantity: int | Fraction) -> str:
    """A name that starts with a digit would run into the quantity."""
    name = f'of "{good}"' if good[:1].isdigit() else good
    return f"{write_money(quantity)} {name}"
