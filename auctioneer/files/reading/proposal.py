"""How a file is read, or would be: the one account of it that commands, programs and pages are given."""

from dataclasses import dataclass, field, replace
from typing import Self

from auctioneer.scenario.documents import Json


@dataclass
class Proposal:
    shape: str = ""
    notes: list[str] = field(default_factory=list)
    """A sentence for each thing that was inferred or left out."""
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    columns: list[Json] = field(default_factory=list)
    """Each one's `header`, its `role` or None while that is open, and its first `cells`."""
    bidders: list[str] = field(default_factory=list)
    goods: list[str] = field(default_factory=list)
    """The first few of each."""

    def copy(self) -> Self:
        return replace(self, notes=list(self.notes))

    def to_json(self) -> Json:
        roles = {each["role"]: each["header"] for each in reversed(self.columns)}
        return vars(self) | {
            "notes": list(dict.fromkeys(self.notes)),
            "headers": [each["header"] for each in self.columns],
            "roles": {role: roles[role] for role in roles if role not in (None, "keep", "ignore", "where")},
            "doubts": [],
        }
