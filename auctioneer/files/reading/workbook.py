"""The sheets of a workbook: xlsx, xls or ods."""

import datetime
import io
import re
import zipfile
import zlib
from functools import lru_cache

from python_calamine import CalamineError, CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

from auctioneer.files.reading.cells import Grid, Rows, Stored, check_size, filled_rows, trimmed
from auctioneer.files.reading.points import OpenPoint, answer, fault, listing, refusal
from auctioneer.files.reading.proposal import Proposal
from auctioneer.files.reading.words import matches
from auctioneer.scenario import limits
from auctioneer.scenario.documents import quoted

UNPACKED_BYTES = 2 * limits.SCENARIO_BYTES
_MOST_PARTS = 2_000
_MOST_ELEMENTS = 6_000_000
_REMEMBERED_CELLS = 2**16
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, wanted: str | None, proposal: Proposal) -> Grid:
    """The sheet that is `wanted`, or the only visible one that holds a table."""
    try:
        if data.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        titles = proposal.sheets = [each.name for each in sheets]
        if wanted is None:
            named = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        elif not (named := [titles[at] for at in matches(wanted, titles)]):
            raise fault(f"sheet: there is no sheet {quoted(wanted)}, only {listing(titles)}")
        # ods has no merged cells to load.
        grids = {name: _rows(book, name, merged=b"opendocument" not in data[:100]) for name in named}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        cause = f"this workbook is damaged, too large, or has a password ({quoted(error)})"
        raise fault(f"{cause}; save the one sheet as xlsx or CSV") from None
    tables = [name for name in named if sum(sum(map(bool, row)) > 1 for row in grids[name].values()) > 1]
    if len(tables := tables or [name for name in named if grids[name]]) > 1:
        answers = [answer(f"the sheet {quoted(name)}", sheet=name) for name in tables]
        cause = f"the sheets {listing(tables)} each hold a table"
        raise refusal(OpenPoint(cause, "Which is to be read?", answers, {"sheet": "NAME"}))
    if not tables:
        raise fault("the file is empty")
    proposal.sheet = tables[0]
    proposal.notes += [f"The sheet {quoted(tables[0])} is read."] * (len(titles) > 1)
    return Grid(grids[tables[0]])


def _check_archive(archive: zipfile.ZipFile) -> None:
    parts, elements = archive.infolist(), 0
    past = "this workbook unpacks to more than the limit of {}; save the one sheet as CSV"
    # zipfile never unpacks more of a part than its stated size.
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > UNPACKED_BYTES:
        raise fault(past.format(f"{UNPACKED_BYTES // 2**20} MB or {_MOST_PARTS:,} parts"))
    for content in map(archive.read, parts):
        if (elements := elements + content.count(b"<") - content.count(b"</")) > _MOST_ELEMENTS:
            raise fault(past.format(f"{_MOST_ELEMENTS:,} XML elements"))
        # Such a cell would pass for an empty one, which in a matrix means "not wanted".
        if b"</f>" in content and (found := _UNCALCULATED.search(content)):
            raise fault(
                f"the cell {found[1].decode()[:12]} holds a formula without a saved value; open the workbook "
                "in a spreadsheet program, and save it again"
            )


def _rows(book: CalamineWorkbook, name: str, merged: bool) -> Rows:
    sheet = book.get_sheet_by_name(name, load_merged_cells=merged)
    last_row, last_column = sheet.end or (0, 0)
    check_size(last_row, last_row * last_column)
    # Most cells repeat others. `typed` keeps True from 1, and an error cannot be hashed.
    text = lru_cache(maxsize=_REMEMBERED_CELLS, typed=True)(cell_text)
    lines = [
        [cell.value if type(cell) is CellError else text(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False, preserve_errors=True)
    ]
    rows, spread = filled_rows(lines), 0
    # A name that is merged over several rows stands in each of them.
    for (top, place), (bottom, _) in sheet.merged_cell_ranges if merged else ():
        check_size(0, spread := spread + len(below := lines[top + 1 : bottom + 1]))
        for line in below:
            line[place : place + 1] = lines[top][place : place + 1]
    kept = (line if number in rows else () for number, line in enumerate(lines, start=1))
    return filled_rows(kept) if spread else rows


def cell_text(cell: object) -> str:
    match cell:
        case str():
            return trimmed(cell).replace("\0", "")
        case bool():
            return str(cell).upper()
        case float() | int():
            return Stored(repr(cell).removesuffix(".0"))
        case datetime.datetime():
            return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)
