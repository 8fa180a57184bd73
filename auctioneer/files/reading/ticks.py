"""The tick that the options state, and rounding to it."""

from contextlib import suppress
from fractions import Fraction
from math import floor

from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import Answer, fault, proposing, refusal
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.money import read_money


def stated_tick(options: Options) -> Fraction | None:
    given = None
    with suppress(ValueError):
        given = read_money(options.tick)
    if options.tick is not None and not (given and given > 0):
        raise fault(f"tick: {quoted(options.tick)} is not an amount above 0, such as 0.01")
    if options.round and not given:
        typed = Answer("round to this step", {"tick": "AMOUNT"}, "AMOUNT", "1")
        raise refusal(proposing("there is no tick to round to", "What is it?", typed))
    return given


def nearest(amount: Fraction, tick: Fraction) -> Fraction:
    return floor(amount / tick + Fraction(1, 2)) * tick
