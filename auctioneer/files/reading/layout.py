"""What each column is for, and so what shape the table has. A column that has no role is an open point."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from auctioneer.files.reading import choices, forms, words
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import fault
from auctioneer.files.reading.table import Column, Table
from auctioneer.scenario.documents import quoted

SIDED = ("buy-quantity", "sell-quantity", "buy-price", "sell-price")
TYING = (*words.TYING, "capacity")
ROLES = ("bidder", "good", "side", "quantity", "price", "reserve", "supply", *SIDED, *TYING, "keep", "ignore")
_OF_LISTS = {"good", "price", "supply", "package", "package-price", *SIDED}
Claims = dict[Column, str]


@dataclass
class Layout:
    columns: list[Column]
    form: forms.Form | None
    shape: str = ""
    """bids, matrix, transposed or choices. The columns of values in the last three have the role "keep"."""
    roles: dict[Column, str] = field(default_factory=dict)
    """Also "where", for a column that only filters."""
    stated: set[str] = field(default_factory=set)
    told: list[Column] = field(default_factory=list)
    """The roles that the options gave, or said that no column has, and the columns that they named."""
    names: dict[Column, str] = field(default_factory=dict)
    """Goods whose names are only part of their headers."""

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.roles]

    def all(self, role: str) -> list[Column]:
        return [column for column, own in self.roles.items() if own == role]

    def one(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def lacks(self, role: str) -> bool:
        return role not in self.stated and not self.all(role)

    @property
    def sided(self) -> bool:
        return any(role in SIDED for role in self.roles.values())

    @property
    def ties(self) -> list[Column]:
        return [column for column, role in self.roles.items() if role in TYING]

    @property
    def priced(self) -> Column:
        """In a list."""
        return (self.all("price") or self.all("buy-price") or self.all("package-price"))[0]


def find_layout(table: Table, options: Options, goods: Sequence[str]) -> Layout:
    """Filter the table's rows, and give out the roles that are sure. `goods` are the auction's, if known."""
    layout, first = Layout(table.columns, form := forms.find_form(table)), table.columns[0]
    _take_stated(table, layout, options)
    filtered = table.filter(options.where)
    index = table.headed and not first.header and all(map(str.isdecimal, first.cells))
    fixed = form.fixed if form else [first] * (index and len(first.values) == len(first.cells))
    own = [each for each in layout.free if each.header and words.matches(each.header, goods)]
    claims = _claims([c for c in layout.free if c not in own and c not in fixed and any(c.cells)], options)
    if form and form.bidder:
        claims = {column: role for column, role in claims.items() if role != "bidder"}
        layout.roles = dict.fromkeys(form.bidder * layout.lacks("bidder"), "bidder") | layout.roles
    passed = dict.fromkeys(fixed, "ignore") | {each: "where" for each in filtered if each not in claims}
    layout.roles |= {column: role for column, role in passed.items() if column not in layout.roles}
    layout.shape = options.shape or _find_shape(table, layout, claims, options, bool(own))
    if layout.shape != "bids":
        matrix = replace(layout, roles=dict(layout.roles))
        _claim_matrix(table, matrix, claims, options, goods)
        if matrix.lacks("bidder") and fixed == [first] and not form and first not in layout.told:
            matrix.roles[first] = "bidder"
        sure = matrix.all("keep") or options.shape or matrix.shape == "choices"
        layout = matrix if sure else replace(layout, shape="bids")
    if layout.shape == "bids":
        _claim_list(layout, claims)
    for column in layout.free:
        if column in filtered or not any(column.cells):
            layout.roles[column] = "where" if column in filtered else "ignore"
    return layout


def _take_stated(table: Table, layout: Layout, options: Options) -> None:
    kept = [table.labels[at] for each in options.keep for at in words.matches(each, table.labels)]
    for each in [*options.column, *(f"ignore={x}" for x in options.ignore), *(f"keep={x}" for x in kept)]:
        role, sign, header = each.partition("=")
        if not sign or (role := role.strip().lower()) not in ROLES:
            raise fault(f"column: {quoted(each)} is not ROLE=HEADER; the roles are {', '.join(ROLES)}")
        # In a transposed matrix the goods stand where the bidders would.
        role = "bidder" if role == "good" and options.shape == "transposed" else role
        layout.stated.add(role)
        column = table.find(header, "ignore" if role == "ignore" else "column") if header.strip() else None
        if column and layout.roles.setdefault(column, role) != role:
            raise fault(f"cannot have both the roles {layout.roles[column]} and {role}", column=column.label)
        if role not in ("bidder", "good", "keep", "ignore") and len(layout.all(role)) > 1:
            raise fault(f"another column is the {role} already", column=layout.all(role)[1].label)
    layout.told = list(layout.roles)


def _claims(columns: list[Column], options: Options) -> Claims:
    """The role that each column's header names, or that its cells show by saying buy and sell."""
    claims = {}
    said = {*words.WORDS["buy"], *words.WORDS["sell"], *map(words.fold, [*options.buy, *options.sell])}
    for column in columns:
        role, cells = words.role_of(column.header), set(map(words.fold, column.values[:20]))
        if role != "bidder" and len(cells) > 1 and cells <= said:
            claims[column] = "side"
        elif role and (
            role in ("bidder", "good", "side", "all-or-nothing") or not choices.names_goods(column)
        ):
            claims[column] = role
    return claims


def _find_shape(table: Table, layout: Layout, claims: Claims, options: Options, own: bool) -> str:
    ranked, claimed, free = options.numbers == "ranks", set(claims.values()), layout.free
    if _OF_LISTS & set(layout.roles.values()):
        return "bids"
    rest = [each for each in free if claims.get(each) != "bidder" and any(each.cells)]
    amounts = [each for each in rest if not choices.names_goods(each) and claims.get(each) != "quantity"]
    if ranked and _has_choices(rest, amounts):
        return "choices"
    if layout.all("keep") or table.square or forms.grids(amounts) or (own and "price" not in claimed):
        return "matrix"
    if claimed & {"price", "package-price"}:
        return "bids"
    margins = options.row or any(words.says(cell, "supply") for cell in table.columns[0].cells[:2_000])
    if len(amounts) > 1 and (margins or (ranked and "quantity" in claimed) or layout.all("quantity")):
        return "matrix"
    if claimed & {"side", "quantity", "reserve"} or layout.all("quantity") or layout.all("side"):
        return "bids"
    if not layout.form and any(words.mentions(each.header, "price") for each in amounts):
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
    """They may be a list such as 2,1 in one column, and may have a student number beside them."""
    listed = len(amounts) == 1 and all("," in cell for cell in amounts[0].values)
    named = all(words.mentions(each.header, "aside") for each in amounts) and choices.likely_choices(columns)
    return bool(not amounts or listed or named or choices.numbered_choices(columns))


def _claim_list(layout: Layout, claims: Claims) -> None:
    if layout.all("keep"):
        raise fault("a list of bids has no column for each good", column=layout.all("keep")[0].label)
    if layout.lacks("side") and "side" not in claims.values():
        sided = dict(_sided(layout, claims))
        if len({role[:3] for role in [*sided.values(), *layout.roles.values()] if role in SIDED}) == 2:
            claims |= sided
    times = Counter(claims.values())
    for column, role in claims.items():
        both = all(f"{side}-{role}" in [*times, *layout.roles.values()] for side in ("buy", "sell"))
        # Beside quantities, a reserve may be the bidder's own, and a "Bid amount" may be for all the units.
        unsure = role == "reserve" or (role == "price" and "amount" in words.bare(column.header))
        unsure = unsure and bool("quantity" in times or layout.all("quantity"))
        unsure = unsure or (role == "quantity" and _may_be_in_all(column, layout.roles | claims))
        if times[role] == 1 and layout.lacks(role) and not both and not unsure:
            layout.roles[column] = role


def _may_be_in_all(column: Column, roles: Claims) -> bool:
    """A "Capacity" that each bidder repeats for several goods may be for them all together."""
    named = {role: each.cells for each, role in roles.items()}
    if words.bare(column.header) != "capacity" or not named.keys() >= {"bidder", "good"}:
        return False
    sizes, goods = (set(zip(named["bidder"], cells, strict=True)) for cells in (column.cells, named["good"]))
    return len(sizes) == len(set(named["bidder"])) < len(goods)


def _sided(layout: Layout, claims: Claims) -> Iterator[tuple[Column, str]]:
    """Columns such as "Buy volume" and "Ask price", or "Buy" and "Sell" beside one price."""
    priced = layout.all("price") or any(claims[c] == "price" and not words.side_of(c.header) for c in claims)
    for column in layout.free:
        if (side := words.side_of(column.header)) and column.numeric:
            role = "quantity" if priced and words.says(column.header, side) else claims.get(column)
            if role in ("price", "quantity"):
                yield column, f"{side}-{role}"


def _claim_matrix(
    table: Table, layout: Layout, claims: Claims, options: Options, goods: Sequence[str]
) -> None:
    free, transposed = layout.free, layout.shape == "transposed"
    for column, role in layout.roles.items():
        if role in _OF_LISTS or (role == "reserve" and not transposed):
            raise fault(f"in this shape no column is the {role}", column=column.label)
    if layout.lacks("bidder"):
        named = [each for each in free if claims.get(each) == "bidder" and (each.worded or each == free[0])]
        worded = [each for each in free[:2] if choices.names_goods(each) and claims.get(each) != "side"]
        if layout.shape == "choices":
            worded = [each for each in free[:-1][:1] if each not in choices.numbered_choices(free)]
        if len(named) == 1 or (worded and not named):
            layout.roles[(named or worded)[0]] = "bidder"
    for role in ("side", "quantity", "reserve") if transposed else ("side", "quantity"):
        found = [each for each in layout.free if claims.get(each) == role]
        # Among values, a column of supplies suggests that the rows are goods.
        sure = options.numbers == "costs" or transposed or role == "side"
        if len(found) == 1 and layout.lacks(role) and (sure or words.bare(found[0].header)[0] == "q"):
            layout.roles[found[0]] = role
    rest = layout.free
    if layout.shape == "choices":
        picked = choices.numbered_choices(rest) or choices.likely_choices(rest)
        layout.roles |= dict.fromkeys(picked or (rest if options.shape or len(rest) == 1 else []), "keep")
        return
    rest = [each for each in rest if not choices.names_goods(each) and (each.header or not table.headed)]
    grids = forms.grids(rest)
    short = forms.short_names(rest) if layout.form or grids else {}
    names = {each: short.get(each, each.header) for each in (grids[0] if grids else rest)}
    if goods:
        kept = [column for column, name in names.items() if not name or words.matches(name, goods)]
    else:
        kept = list(_plain_goods(table, layout, names, laid_out=bool(options.shape or grids)))
    layout.roles |= dict.fromkeys(kept, "keep")
    whole = "bidder" in layout.stated or [words.fold(each.header) for each in layout.all("bidder")] == [
        "name"
    ]
    if goods or (layout.form and (options.numbers == "ranks" or not whole)):
        layout.names = short


def _plain_goods(table: Table, layout: Layout, names: dict[Column, str], laid_out: bool) -> Iterator[Column]:
    """The columns of numbers that nothing marks as something other than a good."""
    said = {column: set(words.fold(name).split()) for column, name in names.items()}
    # What every header says, as in "Room no 1" and "Room no 2", sets none apart.
    shared = set.intersection(*said.values()) if len(said) > 1 else set()
    for column, name in names.items():
        own = " ".join(said[column] - shared)
        # The first column may number the bidders.
        first = column == table.columns[0] and layout.lacks("bidder")
        if first and layout.all("quantity"):
            first = column.counts or all(each.isdecimal() for each in names.values() if each != name)
        marked = (
            (first and (not any(map(str.isdecimal, said[column])) if name else column.counts))
            or words.says(name, "bidder", "good", "side", "reserve", *words.TYING, "buy", "sell")
            or (words.is_unit(name) and len(name) > 1)
            or words.mentions(name, "tally")
            or words.mentions(own, "aside", "reserve")
            or words.mentions(own if laid_out else name, "price", "quantity")
        )
        if table.square or not marked:
            yield column
