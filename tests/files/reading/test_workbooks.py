"""What only workbooks do: sheets, formulas, errors, merged cells, and archives that unpack to too much."""

import datetime
import io
import zipfile
from pathlib import Path

import pytest

from auctioneer.files.reading import SheetError
from auctioneer.files.reading.workbook import UNPACKED_BYTES
from tests.files.reading.rewrites import EXAMPLES, read, workbook

SHEET = "xl/worksheets/sheet1.xml"


def matrix(value):
    return [["bidder", "A", "B"], ["ann", value, 2]]


def value(data, **options):
    return read(data, **options).scenario["bidders"][0]["valuation"]["values"].get("A")


def repacked(data, edit):
    """The archive with its parts changed in place by `edit`."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    edit(parts)
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def with_xml(data, old, new):
    def edit(parts):
        assert old in parts[SHEET]
        parts[SHEET] = parts[SHEET].replace(old, new)

    return repacked(data, edit)


def test_a_stored_number_is_never_ambiguous_but_text_may_be():
    assert value(workbook(matrix(1.125))) == "1.125"
    with pytest.raises(SheetError, match="decimal comma"):
        read(workbook([*matrix(1.125), ["bob", "1.125", 3]]))


def test_several_sheets():
    data = workbook(matrix(1), matrix(5))
    with pytest.raises(SheetError, match="each hold a table") as refusal:
        read(data)
    assert [value(data, **each.options) for each in refusal.value.points[0].answers] == ["1", "5"]
    assert (refusal.value.proposal.sheets, value(data, sheet="SHEET2")) == (["Sheet1", "Sheet2"], "5")


def test_a_hidden_sheet_is_read_only_if_asked_for():
    def hide(book):
        book.active, book["Sheet1"].sheet_state = 1, "hidden"

    data = workbook(matrix(1), matrix(5), edit=hide)
    assert (value(data), value(data, sheet="Sheet1")) == ("5", "1")


def test_hidden_rows_are_read():
    data = workbook(matrix(1), edit=lambda book: setattr(book["Sheet1"].row_dimensions[2], "hidden", True))
    assert value(data) == "1"


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#N/A", '"#N/A" is not a number'),
        (datetime.date(2025, 5, 1), '"2025-05-01" is not a number'),
        (True, '"TRUE" is not a number'),
    ],
)
def test_a_cell_without_a_number(cell, message):
    with pytest.raises(SheetError, match=f'row 2, column "A": .*{message}'):
        read(workbook([*matrix(cell), ["bob", 3, 4], ["cy", 5, 6]]))


def test_a_formula_that_was_never_calculated_is_no_empty_cell():
    with pytest.raises(SheetError, match="B2 holds a formula without a saved value"):
        read(workbook(matrix("=1+1")))


@pytest.mark.parametrize("name", ["rooms.xls", "rooms.ods"])
def test_other_workbooks(name):
    saved = (Path(__file__).parent / "samples" / name).read_bytes()
    assert read(saved).scenario == read((EXAMPLES / "rooms.csv").read_bytes()).scenario


@pytest.mark.parametrize(
    ("cell", "expected"),
    [(b'<c r="B2"><f>1+1</f><v>2</v></c>', "2"), (b'<c r="B2" t="str"><f>""</f><v></v></c>', None)],
)
def test_a_formula_gives_its_saved_value(cell, expected):
    assert value(with_xml(workbook(matrix(7)), b'<c r="B2" t="n"><v>7</v></c>', cell)) == expected


def test_a_wrong_stated_size_loses_nothing():
    assert value(with_xml(workbook(matrix(7)), b'ref="A1:C2"', b'ref="A1:A1"')) == "7"


def test_a_name_merged_over_its_bids_and_a_filter_by_date():
    day = datetime.datetime(2025, 5, 1)
    rows = [["bidder", "day", "price"], ["ann", day, 9], ["", day, 8], [7, day, 7], [7, "later", 6]]
    data = workbook(rows, edit=lambda book: book["Sheet1"].merge_cells("A2:A3"))
    bidders = read(data, supply=["1"], where=["day=2025-05-01"]).scenario["bidders"]
    assert [(each["name"], len(each["valuation"]["bids"])) for each in bidders] == [("ann", 2), ("7", 1)]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda parts: parts.update({SHEET: bytes(UNPACKED_BYTES)}), "limit of 128 MB"),
        (lambda parts: parts.update({"xl/styles.xml": b"<a/>" * 6_000_001}), "6,000,000 XML elements"),
        (lambda parts: parts.clear(), "damaged"),
        (lambda parts: parts.update({SHEET: parts[SHEET][:-200]}), "damaged"),
        (lambda parts: parts.update({SHEET: parts[SHEET].replace(b'r="C2"', b'r="XFD1048576"')}), "limit"),
        (
            lambda parts: parts.update({SHEET: parts[SHEET].replace(b'r="C2"', b'r="C2000000"')}),
            "damaged",
        ),
    ],
)
def test_an_archive_that_is_refused(edit, message):
    with pytest.raises(SheetError, match=message):
        read(repacked(workbook(matrix(1)), edit))
