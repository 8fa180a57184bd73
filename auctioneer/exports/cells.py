"""What an exported cell can hold. Amounts have a type of their own, so that none is taken for text."""

from fractions import Fraction

from auctioneer.money import write_money


class Amount(str):
    """An exact number, written as the log writes money: a decimal, or else a fraction."""


Cell = Amount | str | int | bool | None
Record = dict[str, Cell]


def amount(written: str | Fraction | None) -> Amount | None:
    if written is None:
        return None
    return Amount(written if isinstance(written, str) else write_money(written))
