"""The rows of a comparison, for the terminal and for JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import write_money
from walras.cli.terminal import count, table


def as_plain_json(value: object) -> object:
    if isinstance(value, dict):
        return {name: as_plain_json(each) for name, each in value.items()}
    if isinstance(value, Result):
        return value.to_json()
    if isinstance(value, list):
        return [as_plain_json(each) for each in value]
    return write_money(value) if isinstance(value, Fraction) else value


def comparison_lines(rows: Sequence[Json], draws: int | None) -> Iterator[str]:
    bidders = list(rows[0].get("gains", ()))
    measures = ["efficiency", "revenue", *["sincere_revenue"] * bool(bidders), "rounds", "questions"]
    rules = [name for name in ("draw", "format", "payments", "step") if name in rows[0]]
    headings = [name.replace("_", " ").capitalize() for name in (*rules, *measures)]
    cells = []
    for row in rows:
        intervals = row.get("intervals", {})
        figures = [_figure(row[name], intervals.get(name), name == "efficiency") for name in measures]
        figures += [_figure(row["gains"][name], intervals.get("gains", {}).get(name)) for name in bidders]
        cells.append([*(str(row[name] or "-") for name in rules), *figures])
    yield from table(
        [*headings, *(f"{bidder} gains" for bidder in bidders)],
        cells,
        words={rules.index("format"), rules.index("payments")},
    )
    yield from _footnotes(rows, draws)


def what_if_lines(rows: Sequence[Json], draws: int | None) -> Iterator[str]:
    """Where the house only pays, its figures read better as costs."""
    side = (
        -1
        if all((row["revenue"] or 0) <= 0 and (row["welfare"] or 0) < 0 for row in rows if not row["reason"])
        else 1
    )
    varying = [
        name
        for name in ("draw", "scenario", "format", "payments", "step")
        if len({r.get(name) for r in rows}) > 1
    ]
    labels = {name.capitalize(): name for name in varying}
    labels |= {"Rule left out": "without"} if any(row["without"] for row in rows) or not labels else {}
    amounts = {"revenue": "Revenue" if side > 0 else "Spent"}
    if any(row["welfare"] != row["revenue"] for row in rows):
        amounts["welfare"] = "Welfare" if side > 0 else "Cost of the bids"
    bidders, cells = list(rows[0].get("gains", ())), []
    for row in rows:
        line = [str(row[name] or "-") for name in labels.values()]
        line += [_figure(row["winners"], None), _figure(row["efficiency"], None, share=True)]
        for name in amounts:
            change, interval = row[f"{name}_change"], row.get("intervals", {}).get(name)
            line.append(
                _figure(row[name] and side * row[name], interval and sorted(side * x for x in interval))
            )
            line.append("" if change is None else "+" * (side * change > 0) + write_money(side * change))
        cells.append([*line, *(_figure(row["gains"][name], None) for name in bidders)])
    headings = [
        *labels,
        "Winners",
        "Efficiency",
        *(each for name in amounts.values() for each in (name, "Change")),
    ]
    yield from table(
        [*headings, *(f"{name} gains" for name in bidders)], cells, words=set(range(len(labels)))
    )
    yield from _footnotes(rows, draws)


def _footnotes(rows: Sequence[Json], draws: int | None) -> Iterator[str]:
    if gaps := [row["gap"] for row in rows if row.get("gap")]:
        yield ""
        yield (
            f"In {count(len(gaps), 'row')} time or rounds ran out, so the winners are not proved best: "
            f"others could come to up to {write_money(max(gaps))} more."
        )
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
            rules = pairings.setdefault(some + row["reason"], {}).setdefault(_named(row), [])
            rules.append(row["payments"] + (f" at step {row['step']}" if row.get("step") else ""))
    for reason, formats in pairings.items():
        named = ", ".join(
            f"{name} with {' or '.join(dict.fromkeys(rules))}" for name, rules in formats.items()
        )
        yield f"{named}: {reason}"


def _named(row: Json) -> str:
    without = f" without {row['without']}," if row.get("without") else ""
    return f"{row['scenario']}{without} in {row['format']}" if "scenario" in row else str(row["format"])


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
