"""A comparison's rows as CSV, as a workbook, and as a standalone SVG chart."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from auctioneer.files.exports.delimited import write_csv
from auctioneer.files.exports.svg import xml_text
from auctioneer.protocol.cells import Amount, Cell, Record, amount
from auctioneer.scenario.documents import Json

LABELS = ("draw", "scenario", "without", "format", "payments", "step")
_WIDTH, _TOP, _LINE, _LABELS, _PANEL, _BARS = 960, 92, 30, 270, 345, 250


def comparison_csv(rows: Sequence[Json]) -> bytes:
    records = [_record(row) for row in rows]
    return b"".join(write_csv((("rows", each) for each in records), {"rows": _columns(records)}))


def comparison_workbook(rows: Sequence[Json]) -> bytes:
    """Rows that have their results add who gets what, and who pays what, under each."""
    from auctioneer.files.exports.workbook import write_workbook

    records = [("comparison", _record(row)) for row in rows]
    records += [each for row in rows if row.get("result") for each in _outcome(row)]
    tables = {table: _columns([each for name, each in records if name == table]) for table in dict(records)}
    return b"".join(write_workbook(records, tables))


def _columns(records: Sequence[Record]) -> tuple[str, ...]:
    return tuple({column: None for record in sorted(records, key=len, reverse=True) for column in record})


def _outcome(row: Json) -> Iterator[tuple[str, Record]]:
    result, labels = row["result"], {name: row[name] for name in LABELS if name in row}
    for bidder, bundle in result.allocation.items():
        for good, lots in bundle.items():
            yield "allocation", labels | {"bidder": bidder, "good": good, "lots": lots}
        if bundle and bidder in result.payments:
            yield "payments", labels | {"bidder": bidder, "payment": amount(result.payments[bidder])}


def _label(row: Json) -> str:
    return (f"{row['draw']}: " if "draw" in row else "") + _rules(row)


def _rules(row: Json) -> str:
    if "without" not in row:
        return f"{row['format']}, {row['payments']}" + (f", step {row['step']}" if row.get("step") else "")
    return f"without {row['without']}" if row["without"] else f"{row['scenario']}, {row['payments']}"


def _record(row: Json) -> Record:
    intervals = row.get("intervals", {})
    figures = [
        (name, row[name], intervals.get(name)) for name in row if name not in ("gains", "intervals", "result")
    ]
    figures[-1:-1] = [
        (f"gain of {bidder}", gain, intervals.get("gains", {}).get(bidder))
        for bidder, gain in row.get("gains", {}).items()
    ]
    record = {}
    for name, value, interval in figures:
        record[name] = _cell(value)
        if name in intervals or (intervals and name not in row):
            record[f"{name} low"], record[f"{name} high"] = map(_cell, interval or (None, None))
    return record


def _cell(value: Fraction | float | str | None) -> Cell:
    if isinstance(value, Fraction):
        return amount(value)
    return Amount(value) if isinstance(value, float) else value


def comparison_chart(title: str, rows: Sequence[Json]) -> bytes:
    """Efficiency and revenue side by side, a line for each pairing, with whiskers for the intervals."""
    height = _TOP + _LINE * len(rows) + 16
    draws = max(row.get("draws", 0) for row in rows)
    about = f"Means of {draws:,} draws, with 95% intervals" if draws > 1 else "One market under several rules"
    about = "A line for each draw under each of the rules" if "draw" in rows[0] else about
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" width="{_WIDTH}" '
        f'height="{height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#4a5560">',
        f"<title>{xml_text(title)}: the rules compared</title>",
        f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
        f'<text x="20" y="30" font-size="18" font-weight="600" fill="#1b232b">{xml_text(title, 76)}</text>',
        f'<text x="20" y="50">{about}</text>',
    ]
    for line, row in enumerate(rows):
        y = _TOP + _LINE * line + 14
        parts.append(f'<text x="20" y="{y}" fill="#1b232b">{xml_text(_label(row), 42)}</text>')
        if row["revenue"] is None:
            parts.append(f'<text x="{_LABELS}" y="{y}" font-size="12">{xml_text(row["reason"], 104)}</text>')
    parts += _panel(rows, "efficiency", _LABELS, "#0b62a4")
    parts += _panel(rows, "revenue", _LABELS + _PANEL, "#c4510a")
    return "\n".join([*parts, "</svg>\n"]).encode()


def _panel(rows: Sequence[Json], measure: str, left: int, colour: str) -> Iterator[str]:
    bars = {
        line: [float(each) for each in (row[measure], *(row.get("intervals", {}).get(measure) or ()))]
        for line, row in enumerate(rows)
        if row[measure] is not None
    }
    reached = [0, measure == "efficiency", *(each for bar in bars.values() for each in bar)]
    least, span = min(reached), max(reached) - min(reached) or 1

    def x(value: float) -> float:
        return round(left + _BARS * (value - least) / span, 1)

    yield f'<text x="{left}" y="{_TOP - 12}" font-weight="600" fill="{colour}">{measure.title()}</text>'
    for line, (value, *interval) in bars.items():
        y = _TOP + _LINE * line
        yield f'<path d="M{x(0)} {y + 9}H{x(value)}" stroke="{colour}" stroke-width="18" opacity=".75"/>'
        if interval:
            low, high = map(x, interval)
            yield f'<path d="M{low} {y + 4}v10m0 -5H{high}m0 -5v10" stroke="#1b232b" fill="none"/>'
        shown = f"{value:.1%}" if measure == "efficiency" else f"{value:,.2f}".removesuffix(".00")
        yield f'<text x="{x(max(0, value, *interval)) + 6}" y="{y + 14}">{shown}</text>'
