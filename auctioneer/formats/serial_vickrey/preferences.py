"""Valuations whose money has no fixed worth: what an upgrade is worth depends on what is paid already."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal, getcontext, localcontext
from fractions import Fraction
from itertools import pairwise

from auctioneer.formats.serial_vickrey.questions import shown
from auctioneer.formats.serial_vickrey.rules import reserves_of, tolerance_of
from auctioneer.market import Market
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import Place, WalrasError, at
from auctioneer.scenario.money import write_money
from auctioneer.scenario.options import is_compulsory
from auctioneer.scenario.valuations import Curve, CurvesSpec, IncomeSpec, UnitDemandSpec, ValuationSpec

Preference = Callable[[str | None, Fraction, Sequence[str]], dict[str, Fraction]]
"""From a good held (None for nothing) and its payment, the price at which each of some goods is as good."""


def build_preference(market: Market, spec: ValuationSpec) -> Preference:
    """Refuses a valuation that does not fit the market."""
    match spec:
        case IncomeSpec():
            return _income(market, spec)
        case CurvesSpec():
            return _interpolated(market, _ordered(market, spec.curves))
        case UnitDemandSpec(values=values):
            _check_named(market, values)
            return _interpolated(market, [Curve(nothing=Fraction(0), prices=values)])
    raise WalrasError(
        "in serial-vickrey a bidder takes at most one lot, so its valuation must be of the kind unit-demand, "
        "indifference-curves or income"
    )


def _check_named(market: Market, named: Mapping[str, Fraction]) -> None:
    for good in named:
        market.number(good)
    if is_compulsory(market.rules) and (missing := [good for good in market.names if good not in named]):
        raise WalrasError(
            f"{quoted(missing[0])} is left out, but a bidder who must take a lot cannot rule one out; "
            "give it a very low value"
        )


def _ordered(market: Market, curves: Sequence[Curve]) -> list[Curve]:
    """The curves from best to worst. They must name the same goods, and never meet."""
    with at(Place("curves", 0)):
        _check_named(market, curves[0].prices)
    for index, curve in enumerate(curves):
        if odd := curve.prices.keys() ^ curves[0].prices.keys():
            raise WalrasError(
                f"every curve must name the same goods, but only one of this and curves[0] "
                f"has {quoted(min(odd))}",
                Place("curves", index),
            )
    ranked = sorted(enumerate(curves), key=lambda each: each[1].nothing)
    for (one, better), (other, worse) in pairwise(ranked):
        both = f"curve {one + 1} and curve {other + 1}"
        if better.nothing == worse.nothing:
            raise WalrasError(f"{both} have the same payment for nothing")
        for good, price in better.prices.items():
            if price >= worse.prices[good]:
                raise WalrasError(
                    f"{both} meet: the first pays less for nothing, so it must "
                    f"pay less for {quoted(good)} too, but has {write_money(price)} against "
                    f"{write_money(worse.prices[good])}"
                )
    return [curve for _, curve in ranked]


def _interpolated(market: Market, curves: Sequence[Curve]) -> Preference:
    """Straight lines between the curves, and parallel shifts beyond them (section 3.2.1 of the paper)."""
    nothing = [curve.nothing for curve in curves]
    columns: dict[str | None, list[Fraction]] = {None: nothing}
    for good, reserve in reserves_of(market).items():
        if good in curves[0].prices:
            columns[good] = [curve.prices[good] for curve in curves]
        else:
            # A good that is not named is worth less than its reserve, so it is never won.
            columns[good] = [payment + reserve - 1 for payment in nothing]

    def prices(held: str | None, payment: Fraction, goods: Sequence[str]) -> dict[str, Fraction]:
        own = columns[held]
        above = bisect_left(own, payment)
        if above in (0, len(own)):
            end = 0 if above == 0 else -1
            return {good: columns[good][end] + payment - own[end] for good in goods}
        share = (payment - own[above - 1]) / (own[above] - own[above - 1])
        return {good: (1 - share) * columns[good][above - 1] + share * columns[good][above] for good in goods}

    return prices


def _income(market: Market, spec: IncomeSpec) -> Preference:
    """Utility is quality + (income − price)^(1 − alpha), and nothing has quality 0 (Example 13)."""
    if spec.income <= 0:
        raise WalrasError("must be above 0", Place("income"))
    if not 0 <= spec.alpha <= Fraction(99, 100):
        raise WalrasError("must be from 0 to 0.99; at 1 money would be worth nothing", Place("alpha"))
    with at(Place("quality")):
        _check_named(market, spec.quality)
    # Far finer than the tolerance, since errors add up along a chain of bidders.
    places = _digits([1 / tolerance_of(market)]) + 5
    reserves = reserves_of(market)
    precision = places + _digits([spec.income, *reserves.values()]) + 6
    if precision > 200:
        raise WalrasError(
            "too many digits lie between the income or the reserves and the tolerance", Place("income")
        )

    def power(base: Fraction, exponent: Fraction) -> Fraction:
        with localcontext(prec=precision):
            return Fraction(_odd_power(_decimal(base), exponent))

    exponent = 1 - spec.alpha
    keeping_all = power(spec.income, exponent)
    quality: dict[str | None, Fraction] = {None: Fraction(0)}
    for good, reserve in reserves.items():
        if good not in spec.quality:
            quality[good] = keeping_all - power(spec.income - reserve + 1, exponent)
        elif is_compulsory(market.rules) or spec.quality[good] < keeping_all:
            quality[good] = spec.quality[good]
        else:
            raise WalrasError(
                f"this bidder would pay its whole income and more for {quoted(good)}, and then no prices may "
                f"clear; keep each quality below income^(1 − alpha), which is {shown(keeping_all)}",
                Place("quality"),
            )

    with localcontext(prec=precision):
        income, worth = _decimal(spec.income), {good: _decimal(each) for good, each in quality.items()}
    inverse = 1 / exponent

    def prices(held: str | None, payment: Fraction, goods: Sequence[str]) -> dict[str, Fraction]:
        with localcontext(prec=precision + 2):
            utility = worth[held] + _odd_power(_decimal(spec.income - payment), exponent)
            left = (_odd_power(utility - worth[good], inverse) for good in goods)
            units = [round((income - each).scaleb(places)) for each in left]
        return {good: Fraction(each, 10**places) for good, each in zip(goods, units, strict=True)}

    return prices


def _decimal(amount: Fraction) -> Decimal:
    return Decimal(amount.numerator) / amount.denominator


def _odd_power(base: Decimal, exponent: Fraction) -> Decimal:
    """Odd about 0: a trial price may pass the income, and paying more must still be worse.

    Newton's method from a float is many times quicker than `**`, if the root is of a low degree.
    """
    size, (top, degree) = abs(base), exponent.as_integer_ratio()
    if degree > 10**4 or not size or abs(size.adjusted()) > 300 // (top // degree + 1):
        return (size ** _decimal(exponent)).copy_sign(base)
    root, whole, digits = Decimal(float(size) ** (top / degree)), size**top, 12
    while digits < getcontext().prec:
        root, digits = root + root * (whole / root**degree - 1) / degree, 2 * digits - 4
    return root.copy_sign(base)


def _digits(amounts: Iterable[Fraction]) -> int:
    """The digits before the point of the largest amount."""
    return Decimal(int(max(map(abs, amounts)))).adjusted() + 1
