"""Bodies that are within the limits on size, and cost far more to check than to send."""

import io
import json
import random
import zipfile

from auctioneer.scenario import limits
from tests.markets import cancelling_group

GOODS = ["a", "b"]


def market(seats, **rules):
    bidders = [{"name": f"s{number}", "valuation": None} for number in range(seats)]
    return {"format": "product-mix", "goods": [{"name": name} for name in GOODS], "bidders": bidders} | rules


def negative_bids(groups=11_000):
    """A valid list of bids, in which every fourth is negative."""
    rng = random.Random(1)
    return [bid for _ in range(groups) for bid in cancelling_group(rng, GOODS, 9_999)]


def as_body(**document):
    body = json.dumps(document, separators=(",", ":")).encode()
    assert len(body) <= limits.ANSWER_BYTES
    return body


def padded_workbook(part, before, filling):
    """A small sheet of values, with `filling` put into one of its parts."""
    from openpyxl import Workbook

    book, plain, padded = Workbook(), io.BytesIO(), io.BytesIO()
    for row in (GOODS, [3, 4]):
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(padded, "w", zipfile.ZIP_DEFLATED) as target:
        assert before in source.read(part)
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(before, filling + before) if name == part else content)
    return padded.getvalue()


def many_cells():
    row = b"<row>" + b"<c><v>1.5</v></c>" * 1_000 + b"</row>"
    return padded_workbook("xl/worksheets/sheet1.xml", b"</sheetData>", row * 2_900)
