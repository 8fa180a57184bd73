"""The types of what surrounds a real sale: terms, notices, observers, operators, statements and mail."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from auctioneer.scenario.documents import Document, unless_set
from auctioneer.scenario.particulars import Address, Paragraph, Terms
from server.api.auction_shapes import Receipt, SeatsToHold
from server.api.seat_shapes import Rejected
from server.api.shapes import ChosenName, Figure, Format, Link, Payments, SeatLink, Time, Warnings

View = Literal["monitor", "projector"]


def _fits_a_path(name: str) -> str:
    if "/" in name or not name.strip(". "):
        raise ValueError("an operator's name cannot hold a slash, or be only dots")
    return name.strip()


class Acceptance(Document):
    terms: Annotated[Terms | None, Field(description="The text that was read; any other is refused")] = None


class NewNotice(Document):
    text: Paragraph


class Edited(Warnings):
    id: str
    bidders: Annotated[list[SeatLink], Field(description="The seats that are new")]


class CheckedEdit(Warnings):
    losses: Annotated[list[str], Field(description="What would be lost, a sentence for each kind")]
    invitations: Annotated[int, Field(description="How many would be mailed")]
    messages: Annotated[int, Field(description="How many bidders would be told by mail about their proxies")]
    key: Annotated[str, Field(description="Send it as `expect`, to be refused if the losses have changed")]


class Deleted(Document):
    deleted: str


class NewObserver(Document):
    view: View = "monitor"
    name: Annotated[ChosenName | None, Field(description="Whom the link is for")] = None


class ObserverLink(Link):
    id: str


class Observer(Document):
    id: str
    view: View
    name: str | None
    created: Time


class Observers(Document):
    observers: list[Observer]


class NewOperator(Document):
    name: Annotated[ChosenName, AfterValidator(_fits_a_path)]


class Operator(Document):
    name: str
    created: Time


class Operators(Document):
    operators: list[Operator]


class SignedIn(Document):
    name: Annotated[str | None, Field(description="Null for the first operator")]
    mail: Annotated[bool, Field(description="Whether this server sends mail")]


class StatementLine(Document):
    bid: Annotated[int | None, Field(description="The accepted bid's place in the list, from 0")] = (
        unless_set()
    )
    good: str
    description: str | None
    unit: str | None
    lots: Annotated[int, Field(description="Below 0 if they were sold")]
    quantity: Figure
    price: Annotated[Figure | None, Field(description="Null for goods that were bid for together")]
    amount: Annotated[Figure | None, Field(description="The first line of those has it; rates have none")]


class Statement(Document):
    seat: int
    bidder: str
    invited: str
    lines: list[StatementLine]
    adjustment: Annotated[
        Figure | None, Field(description="What the payment rule adds to the lines' amounts")
    ]
    payment: Annotated[Figure, Field(description="What the bidder owes; below 0, what it is owed")]
    rejected: Rejected | None = unless_set()
    unsettled: bool
    withdrawn: str | None
    left: str | None
    accepted: Annotated[Time | None, Field(description="When it accepted the terms")]
    ranks: Annotated[dict[str, Figure] | None, Field(description="If it has any, nothing is owed")] = (
        unless_set()
    )


class Statements(Document):
    id: str
    name: str
    format: Format
    payments: Payments
    tick: Figure
    lot: Figure
    quote: Literal["price", "rate"] = unless_set("price")
    currency: str | None
    terms: str | None
    ended: Time | None
    receipt: Receipt
    statements: list[Statement]


class SeatsToInvite(SeatsToHold):
    """Without `seats`, each that has an address and has not been invited."""


class NewAddress(Document):
    email: Address | None


class SeatMail(Document):
    number: int
    name: str
    email: str
    invited: bool
    sent: int
    waiting: int
    problem: Annotated[str | None, Field(description="Why the latest message that was tried has not gone")]


class Mail(Document):
    enabled: bool
    seats: list[SeatMail]
