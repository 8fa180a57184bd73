"""The tables that a result fills by itself, with no log: for `solve`, and for notebooks."""

from collections.abc import Iterator
from html import escape
from itertools import islice

from auctioneer.engine.log import outcome_entry, scenario_entry
from auctioneer.files.exports.delimited import write_csv
from auctioneer.files.exports.tables import Layout, layout, records
from auctioneer.files.exports.workbook import write_workbook
from auctioneer.market.result import Result
from auctioneer.protocol.cells import Amount, Record, amount
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.model import Scenario

_OF_A_RESULT = (
    "result",
    "summary",
    "prices",
    "goods",
    "allocation",
    "payments",
    "must_beat",
    "statistics",
    "ranks",
)
_SHOWN_ROWS = 40


def result_layout(scenario: Scenario, table: str | None = None) -> Layout:
    """The columns of one table, or of all."""
    columns = layout(scenario)
    own = {name: columns[name] for name in _OF_A_RESULT if name in columns}
    if table is not None and table not in own:
        raise WalrasError(f"this result has no table {quoted(table)}, only {', '.join(own)}")
    return own if table is None else {table: own[table]}


def result_records(scenario: Scenario, result: Result, tables: Layout) -> Iterator[tuple[str, Record]]:
    yield from records([scenario_entry(result.id, scenario), outcome_entry(result, {})], tables)
    if "summary" in tables and not scenario.ranked:
        facts: Record = {"welfare": amount(result.welfare)}
        facts |= result.effort.model_dump() if result.effort else {}
        for field, value in facts.items():
            if value is not None:
                yield "summary", {"field": field, "value": value}


def write_result(scenario: Scenario, result: Result, kind: str, table: str | None) -> Iterator[bytes]:
    """The pieces of a `csv` or `xlsx` file."""
    tables = dict(result_layout(scenario, table))
    if kind == "csv" and table is None:
        # In one list with the others, it would only say everything twice.
        del tables["result"]
    write = write_csv if kind == "csv" else write_workbook
    return write(result_records(scenario, result, tables), tables)


def as_html(scenario: Scenario, result: Result) -> str:
    """Who gets what and pays how much, and the prices."""
    facts = [result.status + (f" ({result.reason})" if result.reason else "")]
    facts += [f"{result.rounds:,} round{'s' * (result.rounds > 1)}"] * bool(result.rounds)
    facts += [str(result.effort)] * bool(result.effort)
    facts += [f"not proved best, with a gap of {amount(result.gap)}"] * bool(result.gap)
    facts += ["outside the core"] * (result.in_core is False)
    if result.welfare is not None and not scenario.ranked:
        facts.append(f"welfare {amount(result.welfare)}")
    parts = [f"<p><strong>{escape(scenario.name)}</strong>: {escape('; '.join(facts))}</p>"]
    if result.status == "finished":
        shown = ["result", *["prices"] * (bool(result.prices) and not scenario.ranked)]
        parts += [_html_table(scenario, result, table) for table in shown]
    # Without these classes, Jupyter would take what stands between two dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _html_table(scenario: Scenario, result: Result, table: str) -> str:
    tables = result_layout(scenario, table)
    remaining = (row for _, row in result_records(scenario, result, tables))
    rows = list(islice(remaining, _SHOWN_ROWS))
    columns = [name for name in tables[table] if any(row.get(name) is not None for row in rows)]
    figures = {name for row in rows for name in columns if isinstance(row.get(name), Amount | int)}

    def line(tag: str, row: Record) -> str:
        texts = {name: "" if row.get(name) is None else escape(str(row[name])) for name in columns}
        sides = {name: "right" if name in figures else "left" for name in columns}
        cells = (f'<{tag} style="text-align: {sides[name]}">{texts[name]}</{tag}>' for name in columns)
        return f"<tr>{''.join(cells)}</tr>"

    head, body = line("th", {name: name for name in columns}), "".join(line("td", row) for row in rows)
    more = sum(1 for _ in remaining)
    rest = f'<p>and {more:,} more; <code>to_frame("{table}")</code> has them all</p>' if more else ""
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{rest}"
