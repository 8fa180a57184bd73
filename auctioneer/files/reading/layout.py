"""What each column is for, and so what shape the table has. A column that has no role is an open point."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from auctioneer.files.reading import choices, forms, words
from auctioneer.files.reading.numbers import read_number
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import fault
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import quoted

SIDED = ("buy-quantity", "sell-quantity", "buy-price", "sell-price")
ROLES = ("bidder", "good", "side", "quantity", "price", "reserve", *SIDED, "keep", "ignore")
_OF_PACKAGES = ("package", "package-price", "min-quantity", "group")
_OF_LISTS = {"good", "price", *SIDED}


@dataclass
class Layout:
    shape: str
    """bids, matrix, transposed or choices. The columns of values in the last three have the role "keep"."""
    roles: dict[Column, str]
    """Also "where", for a column that only filters. One that is missing is open."""
    stated: set[str]
    """The roles that the options gave, or said that no column has."""
    form: forms.Form | None = None
    names: dict[Column, str] = field(default_factory=dict)
    """Goods whose names are only part of their headers."""

    def all(self, role: str) -> list[Column]:
        return [column for column, own in self.roles.items() if own == role]

    def one(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def lacks(self, role: str) -> bool:
        return role not in self.stated and not self.all(role)

    @property
    def sided(self) -> bool:
        return any(role in SIDED for role in self.roles.values())


def find_layout(table: Table, options: Options, goods: Sequence[str]) -> Layout:
    """Filter the table's rows, and give out the roles that are sure. `goods` are the auction's, if known."""
    form = forms.find_form(table)
    layout = Layout("", {}, set(), form)
    _take_stated(table, layout, options)
    filtered = table.filter(options.where)
    first = table.columns[0]
    indexed = not first.header and table.headed and all(map(str.isdecimal, first.cells))
    fixed = [*(form.fixed if form else ()), *[first] * (indexed and len(first.values) == len(first.cells))]
    free = [each for each in table.columns if each not in layout.roles and each not in fixed]
    own = [each for each in free if each.header and words.matches(each.header, goods)]
    claims = _claims([each for each in free if each not in own and any(each.cells)], options)
    if form and form.bidder:
        claims = {column: role for column, role in claims.items() if role != "bidder"}
        layout.roles |= dict.fromkeys(form.bidder if layout.lacks("bidder") else (), "bidder")
    free = [each for each in free if each not in layout.roles and (each in claims or each not in filtered)]
    layout.shape = options.shape or _find_shape(table, layout, claims, free, options, bool(own))
    if layout.shape != "bids":
        matrix = replace(layout, roles=dict(layout.roles))
        _claim_matrix(table, matrix, claims, free, options, goods)
        if matrix.lacks("bidder") and first in fixed and not form:
            matrix.roles[first] = "bidder"
        sure = matrix.all("keep") or options.shape or matrix.shape == "choices" or "keep" in layout.stated
        layout = matrix if sure else replace(layout, shape="bids")
    if layout.shape == "bids":
        _claim_list(layout, claims, free)
    for column in (each for each in table.columns if each not in layout.roles):
        if column in filtered or column in fixed or not any(column.cells):
            layout.roles[column] = "where" if column in filtered else "ignore"
    return layout


def _take_stated(table: Table, layout: Layout, options: Options) -> None:
    kept = [table.labels[at] for each in options.keep for at in words.matches(each, table.labels)]
    for each in [*options.column, *(f"ignore={x}" for x in options.ignore), *(f"keep={x}" for x in kept)]:
        role, sign, header = each.partition("=")
        if (role := role.strip().lower()) in _OF_PACKAGES:
            raise fault(f"column: the role {role} is for package bids, which Walras cannot solve")
        if not sign or role not in ROLES:
            raise fault(f"column: {quoted(each)} is not ROLE=HEADER; the roles are {', '.join(ROLES)}")
        # In a transposed matrix the goods stand where the bidders would.
        role = "bidder" if role == "good" and options.shape == "transposed" else role
        layout.stated.add(role)
        column = table.find(header, "ignore" if role == "ignore" else "column") if header.strip() else None
        if column and layout.roles.setdefault(column, role) != role:
            raise fault(f"cannot have both the roles {layout.roles[column]} and {role}", column=column.label)
        if role not in ("bidder", "good", "keep", "ignore") and len(layout.all(role)) > 1:
            raise fault(f"another column is the {role} already", column=layout.all(role)[1].label)


def _claims(columns: list[Column], options: Options) -> dict[Column, str]:
    """The role that each column's header names, or that its cells show by saying buy and sell."""
    claims = {}
    said = {*words.WORDS["buy"], *words.WORDS["sell"], *map(words.fold, [*options.buy, *options.sell])}
    for column in columns:
        role, numeric = words.role_of(column.header), column.numeric
        if not numeric and role != "bidder" and set(map(words.fold, column.values[:20])) <= said:
            claims[column] = "side"
        elif role and (role in ("bidder", "good", "side") or not choices.names_goods(column)):
            claims[column] = role
    return claims


def _find_shape(
    table: Table, layout: Layout, claims: dict[Column, str], free: list[Column], options: Options, own: bool
) -> str:
    ranked, claimed = options.numbers == "ranks", set(claims.values())
    if _OF_LISTS & set(layout.roles.values()):
        return "bids"
    rest = [each for each in free if claims.get(each) != "bidder" and any(each.cells)]
    amounts = [each for each in rest if not choices.names_goods(each) and claims.get(each) != "quantity"]
    if ranked and (choices.numbered_choices(rest) or _lists_numbers(amounts) or _has_choices(rest, amounts)):
        return "choices"
    if layout.all("keep") or table.square or forms.grids(amounts) or (own and "price" not in claimed):
        return "matrix"
    if "price" in claimed:
        return "bids"
    margins = options.row or any(words.says(cell, "supply") for cell in table.columns[0].cells[:2_000])
    if len(amounts) > 1 and (margins or (ranked and "quantity" in claimed) or layout.all("quantity")):
        return "matrix"
    if claimed & {"side", "quantity", "reserve"} or layout.all("quantity") or layout.all("side"):
        return "bids"
    worded = list(filter(choices.names_goods, free))
    if any(claims.get(each) == "good" for each in worded[1:]) or (len(amounts) == 1 and len(worded) > 1):
        return "bids"
    # A few names that come again are slips, or second answers to a form.
    names = layout.one("bidder") or next((each for each in claims if claims[each] == "bidder"), None)
    names = names or next(iter(worded or free[:1] * (table.headed and not own)), None)
    filled = list(filter(None, names.cells)) if names and not layout.form else []
    return "bids" if len(set(filled)) < len(filled) * (1 if len(amounts) == 1 else 0.7) else "matrix"


def _has_choices(columns: list[Column], amounts: list[Column]) -> bool:
    """A form may ask for a student number beside them."""
    asides = all(words.mentions(each.header, "aside") for each in amounts)
    return not amounts or (asides and bool(choices.likely_choices(columns)))


def _lists_numbers(amounts: list[Column]) -> bool:
    """Whether the one column holds lists such as 2,1."""
    return len(amounts) == 1 and all("," in cell for cell in amounts[0].values)


def _claim_list(layout: Layout, claims: dict[Column, str], free: list[Column]) -> None:
    if layout.all("keep"):
        raise fault("a list of bids has no column for each good", column=layout.all("keep")[0].label)
    if layout.lacks("side") and "side" not in claims.values():
        sided = dict(_sided(layout, claims, free))
        if len({role[:3] for role in [*sided.values(), *layout.roles.values()] if role in SIDED}) == 2:
            claims |= sided
    times = Counter(claims.values())
    for column, role in claims.items():
        both = all(f"{side}-{role}" in [*times, *layout.roles.values()] for side in ("buy", "sell"))
        # Beside quantities, a reserve may be the bidder's own.
        unsure = role == "reserve" and ("quantity" in times or layout.all("quantity"))
        if times[role] == 1 and layout.lacks(role) and not both and not unsure:
            layout.roles[column] = role


def _sided(layout: Layout, claims: dict[Column, str], free: list[Column]) -> Iterator[tuple[Column, str]]:
    """Columns such as "Buy volume" and "Ask price", or "Buy" and "Sell" beside one price."""
    priced = layout.all("price") or [
        c for c in claims if claims[c] == "price" and not words.side_of(c.header)
    ]
    for column in free:
        if (side := words.side_of(column.header)) and column.numeric:
            role = "quantity" if priced and words.says(column.header, side) else claims.get(column)
            if role in ("price", "quantity"):
                yield column, f"{side}-{role}"


def _claim_matrix(
    table: Table,
    layout: Layout,
    claims: dict[Column, str],
    free: list[Column],
    options: Options,
    goods: Sequence[str],
) -> None:
    foreign = _OF_LISTS if layout.shape == "transposed" else {*_OF_LISTS, "reserve"}
    if odd := [column for column, role in layout.roles.items() if role in foreign]:
        raise fault(f"in this shape no column is the {layout.roles[odd[0]]}", column=odd[0].label)
    if layout.lacks("bidder"):
        named = [each for each in free if claims.get(each) == "bidder" and (each.worded or each == free[0])]
        worded = [each for each in free[:2] if choices.names_goods(each) and claims.get(each) != "side"]
        if layout.shape == "choices":
            worded = [
                each for each in free[:1] if each not in choices.numbered_choices(free) and len(free) > 1
            ]
        if len(named) == 1 or (worded and not named):
            layout.roles[(named or worded)[0]] = "bidder"
    for role in ("side", "quantity", *["reserve"] * (layout.shape == "transposed")):
        found = [each for each in claims if claims[each] == role and each not in layout.roles]
        # Among values, a column of supplies suggests that the rows are goods.
        plain = options.numbers == "costs" or layout.shape == "transposed" or role == "side"
        if (
            len(found) == 1
            and layout.lacks(role)
            and (plain or words.bare(found[0].header) in ("quantity", "qty"))
        ):
            layout.roles[found[0]] = role
    rest = [each for each in free if each not in layout.roles]
    if layout.shape == "choices":
        picked = choices.numbered_choices(rest) or choices.likely_choices(rest)
        picked = picked or (rest if options.shape or len(rest) == 1 else [])
        layout.roles = dict.fromkeys(picked, "keep") | layout.roles
        return
    candidates = [
        each for each in rest if not choices.names_goods(each) and (each.header or not table.headed)
    ]
    short = forms.short_names(candidates) if layout.form or forms.grids(candidates) else {}
    layout.roles |= dict.fromkeys(_plain_goods(layout, candidates, short, options, goods, table), "keep")
    bidder = layout.one("bidder")
    whole = "bidder" in layout.stated or (bidder and words.fold(bidder.header) == "name")
    if goods or (layout.form and (options.numbers == "ranks" or not whole)):
        layout.names = short


def _plain_goods(
    layout: Layout,
    columns: list[Column],
    short: dict[Column, str],
    options: Options,
    goods: Sequence[str],
    table: Table,
) -> Iterator[Column]:
    """The columns of numbers that nothing marks as something other than a good."""
    if grids := forms.grids(columns):
        columns = list(grids[0])
    said = {column: set(words.fold(short.get(column, column.header)).split()) for column in columns}
    # What every header says, as in "Room no 1" and "Room no 2", sets none apart.
    shared = set.intersection(*said.values()) if len(said) > 1 else set()
    for column in columns:
        name, own = short.get(column, column.header), " ".join(said[column] - shared)
        if goods:
            plain = bool(words.matches(name, goods)) or not name
        elif not name:
            plain = table.square or not (
                layout.lacks("bidder") and column == table.columns[0] and column.counts
            )
        else:
            unnamed = column == table.columns[0] and layout.lacks("bidder") and not layout.all("quantity")
            plain = not (
                (unnamed and not any(map(str.isdecimal, said[column])))
                or words.says(name, "bidder", "good", "side", "reserve", "package", "buy", "sell")
                or (words.is_unit(name) and len(name) > 1)
                or words.mentions(own, "tally", "aside", "reserve")
                or words.mentions(own if options.shape or grids else name, "price", "quantity")
            )
        if plain and (goods or options.shape or not _stands_out(column, columns, options)):
            yield column


def _stands_out(column: Column, columns: list[Column], options: Options) -> bool:
    """Whether its numbers are of another size than all the others, as a year's or a budget's would be."""
    if not 1 < len(columns) < 30 or len(column.cells) < 3:
        return False
    sizes = {
        each: [abs(max(n.values.values())) for cell in each.cells[:30] if (n := read_number(cell))]
        for each in columns
    }
    own, others = sizes.pop(column), [size for own in sizes.values() for size in own]
    if len(own) < 3 or not others:
        return False
    if options.numbers == "ranks":
        return min(own) > max(others) and min(own) > len(columns)
    return min(own) > 3 * max(others) or 0 < 5 * max(own) < min(others)
