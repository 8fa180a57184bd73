"""A spreadsheet's way to a scenario or a valuation. Only a reading that is complete gets to the end.

It passes through: cells or workbook; headers (the table); layout and open_columns (what the columns are
for); rows, book and ties (bids as written); job (bids as meant); then scenario or valuation. Each step stops
at the points that it finds open. To name them all at once, the reader then answers them as it would propose,
and tries again. So its advice has been seen to lead to a result.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from auctioneer.files.reading.amounts import read_amounts
from auctioneer.files.reading.book import Book, read_book
from auctioneer.files.reading.cells import Grid, read_delimited
from auctioneer.files.reading.headers import find_table
from auctioneer.files.reading.job import apply_job, transpose
from auctioneer.files.reading.layout import Layout, find_layout
from auctioneer.files.reading.market_orders import open_order_types
from auctioneer.files.reading.open_columns import open_columns, open_shape
from auctioneer.files.reading.options import Options, merged
from auctioneer.files.reading.package_signs import joined_goods, tying_columns
from auctioneer.files.reading.points import OpenPoint, SheetError, answer, fault, listing, refusal
from auctioneer.files.reading.proposal import Proposal
from auctioneer.files.reading.rows import keep_own_rows
from auctioneer.files.reading.table import Table
from auctioneer.files.reading.ties import tie_rows
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json

_MOST_TRIES = 12
_SHOWN_ROWS = 5
_NUMBERS = {
    "values": "bids, or what things are worth: the highest win",
    "costs": "costs or offers: the lowest win. For yields, quote rate",
    "ranks": "ranks or choices: 1 is best, and nobody pays",
}
_SHAPES = {
    "bids": "a list of bids",
    "matrix": "a matrix, with a row for each bidder and a column for each good",
    "transposed": "a matrix, with a row for each good and a column for each bidder",
    "choices": "a row of choices for each bidder",
}
_WHO_WINS = OpenPoint(
    "nothing says who wins",
    "What are the numbers?",
    [answer(meaning, numbers=kind) for kind, meaning in _NUMBERS.items()],
    {"numbers": "KIND"},
    about="numbers",
)


@dataclass
class Sheet:
    """Delimited text, a workbook's bytes or a data frame's cells, and what is to be made of its bids."""

    source: str | bytes | Grid
    build: Callable[[Book, Options, list[str]], Json]
    most_goods: int = limits.GOODS
    goods: Sequence[str] = ()
    bidder: str | None = None
    """With `goods`, those of the auction for which a bidder's own sheet is read."""
    _grids: dict[str | None, tuple[Grid, Proposal]] = field(default_factory=dict)

    def read(self, options: Options, opened: Proposal) -> tuple[Json, Proposal]:
        try:
            return self._try(options, opened)
        except SheetError as error:
            points, proposal = self._follow(error, options, opened)
        raise refusal(*points, proposal=proposal)

    def _try(self, options: Options, opened: Proposal) -> tuple[Json, Proposal]:
        proposal = opened.copy()
        try:
            if options.sheet not in self._grids:
                self._grids[options.sheet] = self._cells(options, proposal), proposal
            grid, proposal = self._grids[options.sheet][0], self._grids[options.sheet][1].copy()
            book = self._book(find_table(grid, options, self.goods, proposal.notes), options, proposal)
            return self.build(book, options, proposal.notes), proposal
        except SheetError as error:
            error.proposal = proposal
            raise

    def _cells(self, options: Options, proposal: Proposal) -> Grid:
        if isinstance(self.source, Grid):
            return self.source
        if isinstance(self.source, str):
            return read_delimited(self.source, options.delimiter, proposal.notes)
        from auctioneer.files.reading.workbook import read_workbook

        return read_workbook(self.source, options.sheet, proposal)

    def _book(self, table: Table, options: Options, proposal: Proposal) -> Book:
        _show(table, None, proposal)
        layout = find_layout(table, options, self.goods)
        told = options.numbers or options.total is not None or self.bidder is not None
        points = list(tying_columns(table, layout, options)) if layout.shape == "bids" else []
        points += open_order_types(table, layout, options) if layout.shape == "bids" else []
        asked = {point.column for point in points}
        points += [] if self.goods else open_shape(table, layout, options)
        points += [each for each in open_columns(table, layout, options) if each.column not in asked]
        for point in points if self.goods else ():
            # A bidder's own sheet has no column for each bidder.
            point.answers = [each for each in point.answers if each.options.get("shape") != "transposed"]
        _show(table, layout, proposal)
        if not told and not _may_have_both_sides(layout):
            raise refusal(_WHO_WINS)
        if points:
            raise refusal(*points)
        if self.bidder is not None:
            keep_own_rows(table, layout, self.bidder)
        book = read_book(table, layout, options)
        if layout.shape == "transposed":
            transpose(book, next(iter(read_amounts(table, layout.all("reserve"), options)), ()))
        else:
            tie_rows(table, book, options)
        proposal.bidders = list(dict.fromkeys(bid.bidder for bid in book.bids[:200]))[:_SHOWN_ROWS]
        proposal.goods = list(book.goods)[:_SHOWN_ROWS] * (not book.listed or bool(layout.all("good")))
        if not told and len({bid.side for bid in book.bids}) < 2:
            raise refusal(_WHO_WINS)
        if not options.packages:
            self._check_goods(book, options)
        apply_job(book, options, proposal.notes)
        if options.packages:
            self._check_goods(book, options)
        return book

    def _check_goods(self, book: Book, options: Options) -> None:
        """Names that join goods count as goods, until a mark parts them."""
        if not self.goods and (points := list(joined_goods(list(book.goods), options))):
            raise refusal(*points)
        if len(book.goods) > (most := limits.MOST_GOODS if book.tied else self.most_goods):
            raise fault(f"{len(book.goods):,} goods are past the limit of {most:,}")

    def _follow(
        self, error: SheetError, options: Options, opened: Proposal
    ) -> tuple[list[OpenPoint], Proposal]:
        """The points of `error`, and those that come up once they have their likeliest answers."""
        points, proposal = list[OpenPoint](), error.proposal or opened
        for _ in range(_MOST_TRIES):
            if error.points[0] is _WHO_WINS:
                later, shown = self._follow_each_kind(options, opened, error.proposal or opened)
                return [*points, *later], proposal if points and proposal.columns else shown
            points += error.points
            if not all(point.answers for point in error.points):
                break
            likeliest = [point.answers[0] for point in error.points]
            options = options.adding(merged(*(each.filled(each.example) for each in likeliest)))
            try:
                found = self._try(options, opened)[1]
            except SheetError as again:
                error, found = again, again.proposal or opened
            else:
                error = refusal()
            tentative = any("ROLE=" in str(point.advised) for point in points)
            if not proposal.goods and not tentative:
                proposal.bidders, proposal.goods = found.bidders, found.goods
            if tentative and not options.shape and found.shape != proposal.shape != "":
                # A role that was only tried has changed the shape, so that must be said too.
                answers = [answer(_SHAPES[each], shape=each) for each in (proposal.shape, found.shape)]
                cause = "the shape depends on the roles"
                error = refusal(OpenPoint(cause, "How is the table laid out?", answers, {"shape": "SHAPE"}))
            if not error.points:
                break
        return points, proposal

    def _follow_each_kind(
        self, options: Options, opened: Proposal, asked: Proposal
    ) -> tuple[list[OpenPoint], Proposal]:
        """What the numbers are is never proposed, so each answer is followed up."""
        ways: dict[str, tuple[list[OpenPoint], Proposal]] = {}
        for kind in _NUMBERS:
            stated = options.adding({"numbers": kind})
            try:
                ways[kind] = [], self._try(stated, opened)[1]
            except SheetError as error:
                ways[kind] = self._follow(error, stated, opened)
        faults = {kind: own[0] for kind, (own, _) in ways.items() if own and not own[0].answers}
        offered = [kind for kind in ways if kind not in faults] or list(ways)
        # A kind that would lay the table out in another way, with more to ask, is left for its own refusal.
        least, shown = min((ways[kind] for kind in offered), key=lambda way: _effort(way[0]))
        kinds = [kind for kind in offered if ways[kind][1].shape == shown.shape]
        kinds = [kind for kind in kinds if _effort(ways[kind][0])[0] == _effort(least)[0]]
        points: dict[tuple[str, str], OpenPoint] = {}
        for kind in kinds:
            for point in ways[kind][0]:
                key = str(point), str(point.advised)
                points.setdefault(key, replace(point, numbers=[])).numbers.append(kind)
        for point in points.values():
            point.numbers *= len(point.numbers) < len(kinds)
        barred = "".join(f". It cannot be {kind} ({faults[kind]})" for kind in faults if kind not in offered)
        answers = [each for each in _WHO_WINS.answers if each.options["numbers"] in offered]
        asking = replace(_WHO_WINS, cause=_WHO_WINS.cause + barred, answers=answers, numbers=kinds)
        # What was noted later depends on the answer.
        del shown.notes[len(asked.notes) :]
        return [asking, *points.values()], shown


def _effort(points: list[OpenPoint]) -> tuple[bool, int]:
    return not all(point.answers for point in points), sum(point.about == "role" for point in points)


def _may_have_both_sides(layout: Layout) -> bool:
    side, quantity = layout.one("side"), layout.one("quantity")
    signed = layout.shape == "bids" and quantity and any(cell[:1] in "-−(" for cell in quantity.values)
    return bool(layout.sided or (side and len(side.values) > 1) or signed)


def _show(table: Table, layout: Layout | None, proposal: Proposal) -> None:
    roles = dict(layout.roles) if layout else {}
    if layout and layout.shape == "transposed":
        roles |= dict.fromkeys(layout.all("bidder"), "good")
    proposal.columns = [
        {"header": each.label, "role": roles.get(each), "cells": [x[:80] for x in each.cells[:_SHOWN_ROWS]]}
        for each in table.columns
    ]
    if layout:
        proposal.shape = layout.shape
        plain = [role for role in dict.fromkeys(roles.values()) if role not in ("keep", "ignore", "where")]
        found = [f"the {role} in {listing([c.label for c in roles if roles[c] == role])}" for role in plain]
        proposal.notes.append(f"This is {_SHAPES[layout.shape]}{': ' * bool(found)}{', '.join(found)}.")
        if ignored := [each.label for each in layout.all("ignore") if any(each.cells)]:
            proposal.notes.append(f"Columns left out: {listing(ignored)}.")
