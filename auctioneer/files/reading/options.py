"""All that a user can say about a spreadsheet."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Json


def _one(description: str, **bounds: Any) -> Any:
    return Field(default=None, description=description, **bounds)


def _many(description: str) -> Any:
    return Field(default=[], description=description)


class Options(Document):
    """Each field is a flag of the command line, and holds what would be typed after it."""

    numbers: Literal["values", "costs", "ranks"] | None = _one("What the numbers are, and so who wins.")
    shape: Literal["bids", "matrix", "transposed", "choices"] | None = _one("How the table is laid out.")
    column: list[str] = _many("ROLE=HEADER: what a column is for, such as the bidder, the good or the price.")
    ignore: list[str] = _many("The header of a column to leave out.")
    ignore_rest: bool | None = _one("Whether to leave out every column that has no role.")
    keep: list[str] = _many("A row, a column or a name that is a plain bidder or good, whatever it says.")
    row: list[str] = _many("ROLE=NAME: a row that is the supply or the reserve, or one to ignore.")
    rows: str | None = _one("FIRST:LAST: the rows of the sheet that hold the table.")
    header_row: int | None = _one("The row that holds the headers; 0 if none does.")
    where: list[str] = _many("HEADER=VALUE: keep only the rows that have this value.")
    buy: list[str] = _many("A word in the side column that means buying.")
    sell: list[str] = _many("A word in the side column that means selling.")
    market: list[str] = _many("A word that marks a row as a market bid, at any price.")
    same: list[str] = _many("SLIP=GOOD: a misspelt good, and the one that is meant.")
    one_each: bool | None = _one("Whether a bidder takes one lot at most.")
    most_each: int | None = _one("The most that a bidder takes of each good.", ge=1, le=limits.LOTS)
    cumulative: bool | None = _one("Whether quantities are running totals.")
    packages: str | None = _one(
        "A mark, such as +, by which a name joins goods into a package.", max_length=20
    )
    most_winners: int | None = _one("The most bidders that may win anything.", ge=1, le=limits.BIDS)
    supply: list[str] = _many("[GOOD=]N: what the house offers or buys, in the file's units.")
    ceiling: list[str] = _many("[GOOD=]AMOUNT: the most that a seller is paid for a lot.")
    noncompetitive: list[str] = _many("[GOOD=]N: the most that market bids take in all, in the file's units.")
    quote: Literal["price", "rate"] | None = _one(
        "With rate, the house places an amount at the lowest rates."
    )
    total: str | None = _one("A sum to divide, such as a rent.")
    tick: str | None = _one("The smallest price step.")
    round: bool | None = _one("Whether to round amounts to the tick.")
    sheet: str | None = _one("The sheet of a workbook to read.")
    decimal: Literal["point", "comma"] | None = _one("The decimal mark.")
    delimiter: str | None = _one("What parts the cells: a character, tab or space.")
    encoding: str | None = _one("The encoding of a text file, such as cp1251.")

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, given: Json) -> Json:
        """A form sends its empty fields too, and a program may give a number, or one entry for a list."""
        typed = {option: value for option, value in given.items() if value != "" and value is not None}
        for option in typed.keys() & cls.model_fields.keys():
            value = typed[option]
            if cls.model_fields[option].default == []:
                typed[option] = list(map(str, value if isinstance(value, list | tuple) else [value]))
            elif option in ("numbers", "shape", "decimal", "quote"):
                typed[option] = {".": "point", ",": "comma"}.get(word := str(value).strip().lower(), word)
            elif option in ("total", "tick", "sheet"):
                typed[option] = str(value)
        return typed

    def adding(self, more: Json) -> Self:
        return self.model_validate(merged(self.to_json(), more))


def merged(*parts: Json) -> Json:
    """Options as a command line would gather them: those that repeat add up, and of the others the last."""
    whole: Json = {}
    for option, value in (each for part in parts for each in part.items()):
        whole[option] = [*dict.fromkeys(whole.get(option, []) + value)] if isinstance(value, list) else value
    return whole
