"""The end of a tender, for people to read: its notice of results, and allotments in rates."""

from collections.abc import Iterator
from fractions import Fraction

from auctioneer.market.awards import Award
from auctioneer.market.result import Result
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import write_money
from walras.cli.terminal import table


def is_tender(scenario: Scenario, result: Result) -> bool:
    """Whether what matters is the worst bid accepted, and not a price that clears the market."""
    return (scenario.payment_rule.as_bid or scenario.pays_cut_off) and bool(cut_offs(result))


def cut_offs(result: Result) -> dict[str, Fraction]:
    figures = result.statistics or {}
    return {good: each.cut_off for good, each in figures.items() if each.cut_off is not None}


def notice_of_results(scenario: Scenario, result: Result) -> Iterator[str]:
    best, places = (
        ("Lowest rate", "Average rate") if scenario.in_rates else ("Best", "Average"),
        _places(scenario),
    )
    rows = (
        (
            good,
            write_money(each.tendered * scenario.lot),
            _rounded(each.cover, 2),
            _rounded(each.best, places),
            _rounded(each.average, places),
            f"{_rounded(100 * each.allotted_at_cut_off, 2)}%" if each.allotted_at_cut_off else "",
        )
        for good, each in (result.statistics or {}).items()
    )
    return table(
        ("Issue" if scenario.in_rates else "Good", "Tendered", "Cover", *best, "Allotted at the cut-off"),
        rows,
        words={0},
    )


def describe_rates(scenario: Scenario, result: Result) -> Iterator[str]:
    def amount(lots: int) -> str:
        return write_money(lots * scenario.lot)

    figures, rates = result.statistics or {}, cut_offs(result)
    issues = (
        (
            name,
            amount(good.supply),
            amount(figures[name].accepted),
            write_money(rates[name]) if name in rates else "",
        )
        for good in scenario.goods
        for name in [good.name]
    )
    awards = (each for each in result.awards or () if isinstance(each, Award))
    allotted = ((each.bidder, each.good, amount(each.lots), write_money(each.price)) for each in awards)
    for section in (
        table(("Issue", "Offered", "Placed", "Cut-off rate"), issues, words={0}),
        notice_of_results(scenario, result),
        table(("Bidder", "Issue", "Allotted", "Rate"), allotted, words={0, 1}),
    ):
        yield ""
        yield from section
    yield ""
    yield "These are amounts and rates. Walras does not turn a rate into a price or a sum to pay."
    if result.rounds:
        yield f"Seed for ties: {result.seed}"
    if result.id:
        yield f"Auction: {result.id}"


def _places(scenario: Scenario) -> int:
    """Two more than the tick has, for an average."""
    return len(str(scenario.tick.denominator)) + 1


def _rounded(figure: Fraction | None, places: int) -> str:
    return "" if figure is None else write_money(round(figure, places))
