"""The project's sample spreadsheets, and the ways in which people and programs save them."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from auctioneer.files.reading import Options, SheetError, read_file

EXAMPLES = Path(__file__).parents[3] / "examples"
SAMPLES = {
    "rooms.csv": {},
    "quota-bids.csv": {"supply": ["6000"]},
    "power-exchange.csv": {"where": ["hour=18"]},
}


def untold(data, **options):
    return read_file(data.encode() if isinstance(data, str) else data, Options(**options))


def read(data, numbers="values", **options):
    return untold(data, numbers=numbers, **options)


def refusal(data, reader=read, **options):
    with pytest.raises(SheetError) as raised:
        reader(data, **options)
    return raised.value


def sample_rows(name):
    return list(csv.reader((EXAMPLES / name).read_text(encoding="utf-8").splitlines()))


def text(rows, delimiter=",", ending="\n", **dialect):
    saved = io.StringIO()
    csv.writer(saved, delimiter=delimiter, lineterminator=ending, **dialect).writerows(rows)
    return saved.getvalue()


def workbook(*sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
    edit(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def is_number(cell):
    return cell.replace(".", "").isdigit()


def numbers(rows, rewrite):
    """Rewrite every amount, but not the hour that the rows are filtered by."""
    return [
        [
            rewrite(cell) if is_number(cell) and header != "Hour" else cell
            for header, cell in zip(rows[0], row, strict=True)
        ]
        for row in rows
    ]


def grouped(gap, mark, before="", after=""):
    return lambda cell: before + f"{float(cell):,.2f}".translate({ord(","): gap, ord("."): mark}) + after


def padded(rows, width):
    return [[*row, *[""] * (width - len(row))] for row in rows]


TITLES = [["Spring auction, final; do not edit"], ["Exported", "2025-03-01"], ["Version", "3"], []]
FULL_WIDTH = str.maketrans("0123456789.", "０１２３４５６７８９．")
ARABIC = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")

REWRITES = {
    "utf-8 with a mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16 with a mark": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 big-endian with a mark": lambda rows: ("\ufeff" + text(rows)).encode("utf-16-be"),
    "utf-16 without a mark": lambda rows: text(rows).encode("utf-16-le"),
    "utf-16 big-endian without a mark": lambda rows: text(rows).encode("utf-16-be"),
    "utf-32": lambda rows: text(rows).encode("utf-32"),
    "windows western": lambda rows: text(rows).encode("cp1252"),
    "mac roman": lambda rows: text(rows, ending="\r").encode("mac-roman"),
    "crlf": lambda rows: text(rows, ending="\r\n"),
    "cr": lambda rows: text(rows, ending="\r"),
    "cr cr lf": lambda rows: text(rows, ending="\r\r\n"),
    "mixed line endings": lambda rows: (
        text(rows[:2], ending="\r") + text(rows[2:4], ending="\r\n") + text(rows[4:])
    ),
    "no last line ending": lambda rows: text(rows).rstrip(),
    "tabs": lambda rows: text(rows, "\t"),
    "bars": lambda rows: text(rows, "|"),
    "semicolons": lambda rows: text(rows, ";"),
    "a declared delimiter": lambda rows: "sep=^\r\n" + text(rows, "^"),
    "everything quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "spaces around cells": lambda rows: text([[f" {cell}\xa0" for cell in row] for row in rows]),
    "decimal commas": lambda rows: text(numbers(rows, lambda cell: cell.replace(".", ",")), ";"),
    "quoted decimal commas": lambda rows: text(numbers(rows, grouped("", ","))),
    "thousands commas": lambda rows: text(numbers(rows, grouped(",", "."))),
    "thousands points": lambda rows: text(numbers(rows, grouped(".", ",")), ";"),
    "thousands spaces": lambda rows: text(numbers(rows, grouped("\u202f", ",")), ";"),
    "thousands apostrophes": lambda rows: text(numbers(rows, grouped("’", ".", "CHF ")), ";"),
    "dollars": lambda rows: text(numbers(rows, grouped(",", ".", "$"))),
    "euros in a code page": lambda rows: text(numbers(rows, grouped(".", ",", after="\xa0€")), ";").encode(
        "cp1252"
    ),
    "exponents": lambda rows: text(numbers(rows, lambda cell: f"{float(cell):.5E}")),
    "full-width digits": lambda rows: text(numbers(rows, lambda cell: cell.translate(FULL_WIDTH))),
    "arabic digits": lambda rows: text(numbers(rows, lambda cell: cell.translate(ARABIC))),
    "title rows": lambda rows: text(TITLES + rows),
    "padded title rows": lambda rows: text(padded(TITLES + rows, len(rows[0])), ";"),
    "blank rows": lambda rows: text([[], rows[0], [], *rows[1:3], ["", ""], [" "], *rows[3:], [], []]),
    "trailing empty columns": lambda rows: text(padded(rows, 9)),
    "a delimiter after each row of data": lambda rows: text([rows[0], *padded(rows[1:], len(rows[0]) + 1)]),
    "a leading empty column": lambda rows: text([["", *row] for row in rows]),
    "an index column": lambda rows: text([[number or "", *row] for number, row in enumerate(rows)]),
    "a row of units": lambda rows: text([rows[0], ["", *["(EUR)"] * (len(rows[0]) - 1)], *rows[1:]]),
    "headers again": lambda rows: text([*rows[:3], rows[0], *rows[3:]]),
    "comments and a footer": lambda rows: text(
        [["# made by hand"], *rows[:3], ["-----"], *rows[3:], [], ["Source: us"]]
    ),
    "a code fence": lambda rows: f"```csv\n{text(rows)}```\n",
    "xlsx": lambda rows: workbook(numbers(rows, float)),
    "xlsx with numbers as text": lambda rows: workbook(numbers(rows, grouped(".", ","))),
    "xlsx with floating-point noise": lambda rows: workbook(
        numbers(rows, lambda cell: float(cell) * (0.1 + 0.2) / 0.3)
    ),
    "xlsx with a merged title": lambda rows: workbook(
        [["Spring auction"], [], *numbers(rows, float)], edit=lambda book: book["Sheet1"].merge_cells("A1:C2")
    ),
    "xlsx behind a cover sheet": lambda rows: workbook(
        [["Read me"], ["Edition", 2]], numbers(rows, float), []
    ),
    "all at once": lambda rows: text(
        padded([*TITLES, *numbers(rows, grouped(".", ",", "€ ")), []], 8), ";", "\r\n"
    ).encode("utf-16"),
}
