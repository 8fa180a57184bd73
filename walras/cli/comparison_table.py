"""The rows of a comparison, for the terminal and for JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import write_money
from walras.cli.terminal import count, table


def as_plain_json(value: object) -> object:
    if isinstance(value, dict):
        return {name: as_plain_json(each) for name, each in value.items()}
    if isinstance(value, list):
        return [as_plain_json(each) for each in value]
    return write_money(value) if isinstance(value, Fraction) else value


def comparison_lines(rows: Sequence[Json], draws: int | None) -> Iterator[str]:
    bidders = list(rows[0].get("gains", ()))
    measures = ["efficiency", "revenue", *["sincere_revenue"] * bool(bidders), "rounds", "questions"]
    rules = [name for name in ("format", "payments", "step") if name in rows[0]]
    headings = [name.replace("_", " ").capitalize() for name in (*rules, *measures)]
    cells = []
    for row in rows:
        intervals = row.get("intervals", {})
        figures = [_figure(row[name], intervals.get(name), name == "efficiency") for name in measures]
        figures += [_figure(row["gains"][name], intervals.get("gains", {}).get(name)) for name in bidders]
        cells.append([*(row[name] or "-" for name in rules), *figures])
    yield from table([*headings, *(f"{bidder} gains" for bidder in bidders)], cells, words={0, 1})
    if draws and draws > 1:
        yield from ("", f"Means of {count(draws, 'draw')}, ± their 95% intervals.")
    if any(row["reason"] for row in rows):
        yield from ("", *_reasons(rows, draws))


def _reasons(rows: Sequence[Json], draws: int | None) -> Iterator[str]:
    """Each reason once, after all the pairings that it holds for."""
    pairings: dict[str, dict[str, list[str]]] = {}
    for row in rows:
        if row["reason"]:
            some = f"no result in {draws - row['draws']:,} of the draws; " if draws and row["draws"] else ""
            rules = pairings.setdefault(some + row["reason"], {}).setdefault(row["format"], [])
            rules.append(row["payments"] + (f" at step {row['step']}" if row.get("step") else ""))
    for reason, formats in pairings.items():
        named = ", ".join(f"{name} with {' or '.join(rules)}" for name, rules in formats.items())
        yield f"{named}: {reason}"


def _figure(value: Fraction | float | None, interval: Sequence[float] | None, share: bool = False) -> str:
    if value is None:
        return "-"
    # From the low end, since the high end of an efficiency is cut off at 1.
    reach = float(value - interval[0]) if interval else 0
    if share:
        return f"{value:.1%}" + (f" ± {reach:.1%}" if reach else "")
    if not reach:
        return write_money(value) if isinstance(value, Fraction) else f"{value:,.10g}"
    # The interval's first two digits, and as many places of the mean.
    places = max(1 - int(f"{reach:e}".partition("e")[2]), 0)
    return f"{float(value):,.{places}f} ± {reach:,.{places}f}"
