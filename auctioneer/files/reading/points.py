"""What keeps a reading from being complete. Its words name no flag, so that a page can show them too."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from auctioneer.files.reading.proposal import Proposal
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import ScenarioError


class Answer(NamedTuple):
    meaning: str
    options: Json
    blank: str = ""
    """A word in capitals that ends the one option's value, and in whose place the user must type."""
    example: str = ""

    def filled(self, typed: str) -> Json:
        if not self.blank:
            return self.options
        [(option, value)] = self.options.items()
        listed = isinstance(value, list)
        text = (value[0] if listed else value).removesuffix(self.blank) + typed
        return {option: [text] if listed else text}


def answer(meaning: str, **options: object) -> Answer:
    return Answer(meaning, options)


@dataclass
class OpenPoint:
    """A question, or with no `answers` a fault that must be mended in the file."""

    cause: str
    question: str = ""
    answers: list[Answer] = field(default_factory=list)
    """The likeliest first."""
    advised: Json | None = None
    """What the command to copy says of it, with capitals for the user's choice. None if nothing is safe."""
    row: int | None = None
    column: str | None = None
    about: Literal["numbers", "role", "other"] = "other"
    numbers: list[str] = field(default_factory=list)
    """While nothing says what the numbers are: the kinds for which this point has been found."""

    def __str__(self) -> str:
        place = [f"row {self.row}"] * bool(self.row) + [f"column {quoted(self.column)}"] * bool(self.column)
        return f"{', '.join(place)}: {self.cause}" if place else self.cause

    def to_json(self) -> Json:
        answers = [{"meaning": a.meaning, "options": a.options, "blank": a.blank} for a in self.answers]
        told = {"cause": str(self), "question": self.question, "answers": answers}
        return told | {"row": self.row, "column": self.column, "about": self.about, "numbers": self.numbers}


def proposing(
    cause: str, question: str, *answers: Answer, row: int | None = None, column: str | None = None
) -> OpenPoint:
    """A point whose first answer goes into the command to copy."""
    return OpenPoint(cause, question, list(answers), answers[0].options, row, column)


class SheetError(ScenarioError):
    """A file whose reading is not complete."""

    code = "incomplete-reading"
    points: Sequence[OpenPoint] = ()
    proposal: Proposal | None = None

    def to_json(self) -> Json:
        proposal = self.proposal.to_json() if self.proposal else {}
        return proposal | {"doubts": [point.to_json() for point in self.points]}

    def details(self) -> Json:
        return super().details() | {"sheet": self.to_json()}


def refusal(*points: OpenPoint, proposal: Proposal | None = None) -> SheetError:
    error = SheetError("; ".join(map(str, points)))
    error.points, error.proposal = points, proposal
    return error


def fault(cause: str, row: int | None = None, column: str | None = None) -> SheetError:
    return refusal(OpenPoint(cause, row=row, column=column))


def listing(words: Sequence[object], most: int = 6) -> str:
    """`"a", "b" and "c"`; numbers stand without quotes."""
    shown = [str(word) if isinstance(word, int) else quoted(word) for word in words[:most]]
    if len(words) > most:
        shown.append(f"{len(words) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
