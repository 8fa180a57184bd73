"""The types of what a scenario is made from: formats, examples and imported files."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field

from auctioneer.files.reading import Options
from auctioneer.scenario.documents import Document, Json
from server.api.shapes import Format, Valuation, Warnings, Written


class SheetOptions(Options):
    # FastAPI warns of its own doings if a query's model is built late.
    model_config = ConfigDict(defer_build=False)


class NamedSheetOptions(SheetOptions):
    name: Annotated[str, Field(max_length=1000, description="The file's name, to name the auction by")] = ""


class SheetColumn(Document):
    header: str
    role: Annotated[str | None, Field(description='"keep" for values or choices; null while it is open')]
    cells: Annotated[list[str], Field(description="The first few")]


class Understood(Document):
    """How a file was read. A refusal's `sheet` has the same fields, for the reading that is proposed."""

    shape: str
    notes: Annotated[list[str], Field(description="A sentence for each thing that was inferred")]
    sheets: Annotated[list[str], Field(description="The names of a workbook's sheets")]
    sheet: str | None
    columns: list[SheetColumn]
    headers: list[str]
    roles: dict[str, str]
    bidders: Annotated[list[str], Field(description="The first few")]
    goods: Annotated[list[str], Field(description="The first few")]
    doubts: Annotated[
        list[dict[str, Any]], Field(description="The open points, of which only a refusal has any")
    ]


class ImportedValuation(Understood):
    valuation: Valuation


class ImportedScenario(Understood, Warnings):
    scenario: Annotated[Json, Written(dict[str, Any])]
    problem: Annotated[str | None, Field(description="Why the scenario cannot run as it stands")]


class Example(Document):
    name: str
    title: str
    format: Format
    goods: int
    bidders: int


class Examples(Document):
    examples: list[Example]
