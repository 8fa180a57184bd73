"""Rows of a list that bid at any price: a word in place of the price, or in a column of order types."""

from collections.abc import Iterator
from itertools import filterfalse, islice

from auctioneer.files.reading import words
from auctioneer.files.reading.layout import Layout
from auctioneer.files.reading.numbers import is_plain, read_number
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import OpenPoint, answer, listing
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import quoted

_MOST_TYPES = 50


def says_market(cell: str, options: Options) -> bool:
    said = words.fold(cell)
    if said in map(words.fold, options.keep):
        return False
    return bool(said) and (said in words.WORDS["market"] or said in map(words.fold, options.market))


def open_order_types(table: Table, layout: Layout, options: Options) -> Iterator[OpenPoint]:
    """Account for each column of order types. A marked row that names a price could be meant either way."""
    told = set(map(words.fold, options.market))
    for column, marks in _marking(table, layout, options):
        for mark in (each for each in marks if words.fold(each) not in told):
            if (row := _priced_row(table, layout, column, mark)) is not None:
                others = [f"{column.label}={each}" for each in dict.fromkeys(column.cells) if each != mark]
                answers = [
                    answer("they are bids at any price", market=[mark]),
                    answer("they are bids at the price that they name", keep=[mark]),
                    *[answer("leave such rows out", where=others)] * bool(others),
                ]
                cause = f"{quoted(mark)} marks a market bid, which has no price, but this row has one"
                yield OpenPoint(cause, "What are such rows?", answers, None, row, column.label)
        table.notes.append(f"Rows marked {listing(marks)} are market bids, at any price.")
        if column not in layout.roles and all(v in marks or words.says(v, "limit") for v in column.values):
            layout.roles[column] = "type"


def marked_rows(table: Table, layout: Layout, options: Options) -> set[int]:
    """By their places in the table."""
    return {
        place
        for column, marks in _marking(table, layout, options)
        for place, cell in enumerate(column.cells)
        if cell in marks
    }


def _marking(table: Table, layout: Layout, options: Options) -> Iterator[tuple[Column, list[str]]]:
    """A column that is left out marks its rows all the same, or a market order would count as a bid of 0."""
    for column in table.columns if options.numbers != "ranks" else ():
        if layout.roles.get(column) in (None, "ignore", "where", "type"):
            written = [*islice(filterfalse(is_plain, column.values), _MOST_TYPES + 1)]
            if len(written) <= _MOST_TYPES and (marks := [v for v in written if says_market(v, options)]):
                yield column, marks


def _priced_row(table: Table, layout: Layout, column: Column, mark: str) -> int | None:
    prices = [each for each, role in layout.roles.items() if role.endswith("price")]
    for place in (place for place, cell in enumerate(column.cells) if cell == mark):
        numbers = filter(None, (read_number(each.cells[place]) for each in prices))
        if any(any(number.values.values()) for number in numbers):
            return table.numbers[place]
    return None
