"""The types of the server's replies to an operator, which are plain dictionaries.

`python -m tests.client.reply_types` writes this file from the OpenAPI document.
"""

from typing import Any, Literal, NotRequired, TypedDict

from auctioneer.scenario.documents import Json


class Deleted(TypedDict):
    deleted: str


class Deadline(TypedDict):
    seconds_left: float
    running: bool


class Act(TypedDict):
    does: str
    final: bool
    seats: list[int]
    key: str


class Solving(TypedDict):
    task: str
    done: NotRequired[int]
    of: NotRequired[int | None]
    gap: NotRequired[str | None]


class OpenWindow(TypedDict):
    low: dict[str, str]
    high: dict[str, str]


class Note(TypedDict):
    round: int
    text: str


class Event(TypedDict):
    event: str
    round: int
    at: str
    by: NotRequired[str | None]
    bidders: NotRequired[list[str] | None]
    bots: NotRequired[list[str] | None]
    reason: NotRequired[str | None]
    seconds: NotRequired[float | None]
    before: NotRequired[str | None]
    after: NotRequired[str | None]
    invited: NotRequired[str | None]
    through: NotRequired[Literal["link", "room"] | None]
    fields: NotRequired[list[str] | None]
    sha256: NotRequired[str | None]
    text: NotRequired[str | None]
    observer: NotRequired[str | None]
    view: NotRequired[str | None]
    revision: NotRequired[int | None]
    proxy: NotRequired[bool | None]
    closes_at: NotRequired[str | None]
    award: NotRequired[Json | None]


class Notice(TypedDict):
    round: int
    text: str
    at: str


class Receipt(TypedDict):
    seq: int
    hash: str


class Submitted(TypedDict):
    revision: int
    at: str
    receipt: Receipt


class LobbySeat(TypedDict):
    number: int
    name: str
    invited: str
    called: NotRequired[str | None]
    open: bool
    claimed: bool
    proxy: bool
    has_values: bool
    withdrawn: str | None
    left: str | None
    at_budget: bool
    accepted: NotRequired[bool | None]
    submitted: NotRequired[Submitted | None]
    free: bool
    connected: bool
    bot: bool
    metadata: NotRequired[Any]


class AuctionState(TypedDict):
    warnings: list[str]
    round: int
    settlement: bool
    prices: dict[str, str]
    deadline: Deadline | None
    currency: NotRequired[str | None]
    opens_at: NotRequired[str | None]
    closes_at: NotRequired[str | None]
    award: NotRequired[Literal["automatic", "manual"]]
    quote: NotRequired[Literal["price", "rate"]]
    ranked: NotRequired[bool]
    id: str
    name: str
    format: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    payments: str
    total: NotRequired[str | None]
    kind: str | None
    purpose: Literal["sale", "purchase", "rent", "places", "class"]
    acts: dict[str, Act]
    in_series: bool
    reason: str | None
    asked: int
    answered: int
    waiting_for: list[str]
    solving: NotRequired[Solving | None]
    window: NotRequired[OpenWindow | None]
    report: Json
    flags: list[Json]
    notes: list[Note]
    events: list[Event]
    notices: NotRequired[list[Notice]]
    edited: NotRequired[int]
    archived: NotRequired[bool]
    metadata: NotRequired[Any]
    seats: list[LobbySeat]
    result: Json | None


class ListedAuction(TypedDict):
    id: str
    name: str
    format: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    round: int
    seats: int
    created: str
    owner: str | None
    archived: bool


class AuctionPage(TypedDict):
    items: list[ListedAuction]
    next: int | None


class Audit(TypedDict):
    ok: bool
    problems: list[str]
    reservations: list[str]
    flags: list[Json]
    house_answers: list[Json]
    rerun: Literal["same", "different", "not run"]
    entries: int
    head: str | None


class ReceivedList(TypedDict):
    bidder: str
    bids: list[Json]
    submitted: Submitted | None


class ReceivedLists(TypedDict):
    lists: list[ReceivedList]


class ShownBid(TypedDict):
    good: str
    lot: int
    value: str
    bid: str
    won: bool


class DebriefedBidder(TypedDict):
    name: str
    bot: bool
    valuation: Json | None
    bundle: dict[str, int]
    best_bundle: dict[str, int] | None
    value: str | None
    payment: str
    gain: str | None
    bids: list[ShownBid]


class Debrief(TypedDict):
    id: str
    name: str
    format: str
    payments: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    stage: int
    group: int | None
    total: str | None
    lot: str
    tick: str
    welfare: str | None
    best_welfare: str | None
    efficiency: float | None
    revenue: str
    sincere_revenue: str | None
    reason: str | None
    bidders: list[DebriefedBidder]


class SeatMail(TypedDict):
    number: int
    name: str
    email: str
    invited: bool
    sent: int
    waiting: int
    problem: str | None


class Mail(TypedDict):
    enabled: bool
    seats: list[SeatMail]


class Observer(TypedDict):
    id: str
    view: Literal["monitor", "projector"]
    name: str | None
    created: str


class Observers(TypedDict):
    observers: list[Observer]


class Tally(TypedDict):
    places: dict[str, int]
    unplaced: int


class Projection(TypedDict):
    round: int
    settlement: bool
    prices: dict[str, str]
    deadline: Deadline | None
    currency: NotRequired[str | None]
    opens_at: NotRequired[str | None]
    closes_at: NotRequired[str | None]
    award: NotRequired[Literal["automatic", "manual"]]
    quote: NotRequired[Literal["price", "rate"]]
    ranked: NotRequired[bool]
    id: str
    name: str
    format: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    payments: str
    total: NotRequired[str | None]
    kind: str | None
    purpose: Literal["sale", "purchase", "rent", "places", "class"]
    goods: list[Json]
    tick: str
    lot: str
    target: Literal["lowest", "highest"]
    seats: int
    taken: int
    open_seats: int
    asked: int | None
    answered: int | None
    demand: dict[str, list[Any]] | None
    tally: NotRequired[Tally | None]
    statistics: NotRequired[dict[str, Json] | None]


class Earnings(TypedDict):
    name: str
    gains: list[str | None]
    total: str


class SeriesDebrief(TypedDict):
    stages: list[int]
    auctions: list[Debrief]
    earnings: list[Earnings]


class ProjectedGroup(TypedDict):
    id: str
    name: str
    format: str
    payments: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    stage: int
    group: int | None
    total: str | None
    round: int
    people: int
    bots: int
    prices: dict[str, str]


class ProjectedClass(TypedDict):
    debrief: Literal["anonymous", "named"] | None
    home: str
    name: str
    auctions: list[ProjectedGroup]


class Acts(TypedDict):
    acts: dict[str, Act]


class HeldValuation(TypedDict):
    valuation: Json | None


class SeriesSeat(TypedDict):
    number: int
    name: str
    bot: bool
    has_values: bool


class SeriesAuction(TypedDict):
    id: str
    name: str
    format: str
    payments: str
    status: Literal["waiting", "running", "paused", "closed", "finished", "cancelled", "failed"]
    stage: int
    group: int | None
    total: str | None
    latest: bool
    round: int
    missing: int
    closes_at: str | None
    seats: list[SeriesSeat]
    acts: dict[str, Act]


class Series(TypedDict):
    debrief: Literal["anonymous", "named"] | None
    home: str
    purpose: Literal["sale", "purchase", "rent", "places", "class"]
    acts: dict[str, Act]
    auctions: list[SeriesAuction]


class StatementLine(TypedDict):
    bid: NotRequired[int | None]
    good: str
    description: str | None
    unit: str | None
    lots: int
    quantity: str
    price: str | None
    amount: str | None


class Rejected(TypedDict):
    bids: list[int]
    reason: str


class Statement(TypedDict):
    seat: int
    bidder: str
    invited: str
    lines: list[StatementLine]
    adjustment: str | None
    payment: str
    rejected: NotRequired[Rejected | None]
    unsettled: bool
    withdrawn: str | None
    left: str | None
    accepted: str | None
    ranks: NotRequired[dict[str, str] | None]


class Statements(TypedDict):
    id: str
    name: str
    format: str
    payments: str
    tick: str
    lot: str
    quote: NotRequired[Literal["price", "rate"]]
    currency: str | None
    terms: str | None
    ended: str | None
    receipt: Receipt
    statements: list[Statement]


class WaitingEvent(TypedDict):
    id: str
    type: str
    attempts: int
    problem: str | None
    due: str


class Webhooks(TypedDict):
    enabled: bool
    waiting: int
    next: WaitingEvent | None


class Example(TypedDict):
    name: str
    title: str
    format: str
    goods: int
    bidders: int


class Examples(TypedDict):
    examples: list[Example]


class SignedIn(TypedDict):
    name: str | None
    mail: bool


class Operator(TypedDict):
    name: str
    created: str


class Operators(TypedDict):
    operators: list[Operator]


class SeatLink(TypedDict):
    token: str
    link: str
    name: str


class Link(TypedDict):
    token: str
    link: str


class Created(TypedDict):
    warnings: list[str]
    id: str
    link: str
    bidders: list[SeatLink]
    room: Link


class WithoutRule(TypedDict):
    rule: int | None
    without: str | None
    house_balance: NotRequired[str | float | None]
    welfare: NotRequired[str | float | None]
    winners: NotRequired[int | None]
    gap: NotRequired[str | float | None]
    reason: NotRequired[str | None]


class RuleCosts(TypedDict):
    rows: list[WithoutRule]


class NextAuction(TypedDict):
    id: str
    link: str


class NextAuctions(TypedDict):
    auctions: list[NextAuction]
    warnings: list[str]


class ObserverLink(TypedDict):
    token: str
    link: str
    id: str


class CheckedEdit(TypedDict):
    warnings: list[str]
    losses: list[str]
    invitations: int
    messages: int
    key: str


class Warnings(TypedDict):
    warnings: list[str]


class SheetColumn(TypedDict):
    header: str
    role: str | None
    cells: list[str]


class ImportedScenario(TypedDict):
    warnings: list[str]
    shape: str
    notes: list[str]
    sheets: list[str]
    sheet: str | None
    columns: list[SheetColumn]
    headers: list[str]
    roles: dict[str, str]
    bidders: list[str]
    goods: list[str]
    doubts: list[Json]
    scenario: Json
    problem: str | None


class Edited(TypedDict):
    warnings: list[str]
    id: str
    bidders: list[SeatLink]


class Projecting(TypedDict):
    debrief: Literal["anonymous", "named"] | None
