"""The tables. `entries` is the truth; the others say where each auction stands, and who may do what.

Every change to an auction locks its row and raises its `version`. The rows that it touches take that
as their `revision`, so a replica can ask for all that is new to it. JSON is kept as text, since a
database's own JSON type would not give back the bytes that were hashed. Times are seconds since 1970.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    false,
)

metadata = MetaData()


def _auction() -> Column[str]:
    return Column("auction", Text, ForeignKey("auctions.id"), primary_key=True)


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _secrecy() -> tuple[Column[str], Column[int]]:
    """Who may read a seat's valuation, or an answer that is not in the log: see `readers`."""
    return (
        Column("readers", Text, nullable=False, server_default=""),
        Column("guesses", Integer, nullable=False, server_default="0"),
    )


operator = Table(
    "operator",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("token_hash", Text),
)

operators = Table(
    "operators",
    metadata,
    Column("name", Text, primary_key=True),
    Column("token_hash", Text, nullable=False, unique=True),
    _required("created", Double),
)

auctions = Table(
    "auctions",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    _required("name", Text),
    _required("format", Text),
    _required("seats", Integer),
    _required("created", Double),
    _required("room_hash", Text),
    Column("round_seconds", Double),
    _required("on_timeout", Text),
    _required("version", BigInteger),
    _required("status", Text),
    _required("round", Integer),
    # How many seats the open round still waits for.
    _required("missing", Integer),
    # Since when there has been work for the engine. A replica at that work keeps this recent.
    Column("due", Double),
    Column("deadline", Double),
    # When a server last saw the deadline's clock run. A long gap since then is given back to the bidders.
    Column("ticked", Double),
    _required("overdue", Boolean),
    _required("log_length", Integer),
    _required("log_head", Text),
    # When it starts by itself, and when it ended.
    Column("opens", Double),
    Column("ended", Double),
    # A sealed round's `closes_at` with any extension, when it did close, and whether its award is manual.
    Column("closes", Double),
    Column("closed", Double),
    Column("manual", Boolean, nullable=False, server_default=false()),
    # The further operator whose auction it is.
    Column("owner", Text),
    # Where the links in its mail lead; null until somebody is invited.
    Column("site", Text),
    # The versions at which the scenario last changed, and the last notice came.
    Column("edited", BigInteger, nullable=False, server_default="0"),
    Column("noticed", BigInteger, nullable=False, server_default="0"),
    Column("archived", Boolean, nullable=False, server_default=false()),
    # What it shares with the other auctions that its people play, and its place among them.
    Column("series", Text),
    Column("stage", Integer, nullable=False, server_default="1"),
    Column("group_number", Integer),
    # The room's short code, and when that ends.
    Column("code_hash", Text),
    Column("code_until", Double),
    # What its operator said that it is for, if anything.
    Column("purpose", Text),
    # The version at which a seat's address last changed.
    Column("readdressed", BigInteger, nullable=False, server_default="0"),
    # How a class's projector shows the debrief, while it does: "anonymous" or "named".
    Column("projected", Text),
    # It has had a webhook, so it has the rest too, even from a server that sends none itself.
    Column("announced", Boolean, nullable=False, server_default=false()),
    Index("auctions_by_status", "status"),
    Index("auctions_by_series", "series"),
    Index("auctions_by_code", "code_hash"),
)

scenarios = Table(
    "scenarios",
    metadata,
    _auction(),
    # As last given, with its seed and no valuation or address. `seats` has the bidders' present names.
    _required("document", Text),
    # Tells a repeated request from another one under the same Idempotency-Key.
    _required("fingerprint", Text),
)

positions = Table(
    "positions",
    metadata,
    _auction(),
    _required("revision", BigInteger),
    Column("asked", Text),
    _required("progress", Text),
    Column("result", Text),
)

seats = Table(
    "seats",
    metadata,
    _auction(),
    Column("number", Integer, primary_key=True),
    _required("revision", BigInteger),
    _required("name", Text),
    _required("token_hash", Text),
    _required("claimed", Boolean),
    _required("proxy", Boolean),
    # The valuation came from the operator.
    _required("bot", Boolean),
    # Why the seat is asked no more.
    Column("withdrawn", Text),
    Column("play_values", Text),
    Column("valuation", Text),
    # Though it is asked no more, its bids stand.
    Column("held", Boolean, nullable=False, server_default=false()),
    Column("withdrawn_by", Text),
    # When it accepted the terms.
    Column("accepted", Double),
    Column("email", Text),
    # It has been invited by mail, and so gets the other messages too.
    Column("mailed", Boolean, nullable=False, server_default=false()),
    # In a series: the keys of its person's first seat, and of the seat whose link leads here.
    Column("person", Text),
    Column("came_from", Text),
    *_secrecy(),
    # The name of whoever took over from a bot when the log already held bids under the bot's.
    Column("called", Text),
    # What an edit did to that which its bidder had entered.
    Column("told", Text),
    # Where lists can be amended: the revision, time, receipt and salt of its latest.
    Column("submitted", Text),
    Index("seats_by_origin", "came_from"),
)

answers = Table(
    "answers",
    metadata,
    _auction(),
    Column("round", Integer, primary_key=True),
    Column("seat", Integer, primary_key=True),
    _required("revision", BigInteger),
    _required("answer", Text),
    *_secrecy(),
)

# What has happened before the log is opened, and is then moved into it.
lobby_events = Table(
    "lobby_events",
    metadata,
    _auction(),
    Column("seq", Integer, primary_key=True),
    Column("seat", Integer),
    _required("event", Text),
)

# The requests that came with an Idempotency-Key and were carried out.
requests = Table(
    "requests",
    metadata,
    _auction(),
    Column("key_hash", Text, primary_key=True),
    _required("fingerprint", Text),
)

entries = Table(
    "entries",
    metadata,
    _auction(),
    Column("seq", Integer, primary_key=True),
    Column("round", Integer),
    # For a round, the little of it that charts need; for an event, all but its place in the chain.
    Column("brief", Text),
    _required("line", Text),
    Index("entries_by_round", "auction", "round", unique=True),
)

observers = Table(
    "observers",
    metadata,
    _auction(),
    Column("token_hash", Text, primary_key=True),
    _required("view", Text),
    Column("name", Text),
    _required("maker", Text),
    _required("created", Double),
)

notices = Table(
    "notices",
    metadata,
    _auction(),
    Column("revision", BigInteger, primary_key=True),
    _required("notice", Text),
)

# The outbox, of mail and of webhooks.
messages = Table(
    "messages",
    metadata,
    Column("number", Integer, primary_key=True),
    # What its recipient knows it by, in every attempt.
    _required("id", Text),
    Column("auction", Text, ForeignKey("auctions.id"), nullable=False),
    # Null for a webhook.
    Column("seat_hash", Text),
    _required("kind", Text),
    _required("round", Integer),
    Column("deadline", Double),
    _required("created", Double),
    # When to try next. It is null once a letter has gone, or with a `problem` has been given up.
    Column("due", Double),
    # Until when a replica is sending it.
    Column("held", Double),
    _required("attempts", Integer),
    Column("problem", Text),
    Index("messages_by_id", "id", unique=True),
    Index("messages_by_auction", "auction"),
    Index("messages_by_recipient", "seat_hash", "auction", "number"),
    Index("messages_by_due", "due"),
)

# A token that was mailed, or handed on from an earlier seat, stands for the seat's own. So it stops working
# when that is replaced.
mailed_links = Table(
    "mailed_links",
    metadata,
    _auction(),
    Column("token_hash", Text, primary_key=True),
    _required("seat_hash", Text),
)

# No foreign key, whose lock would make this wait for whoever is closing a round.
presence = Table(
    "presence",
    metadata,
    Column("auction", Text, primary_key=True),
    Column("seat", Integer, primary_key=True),
    _required("seen", Double),
)

# One row, which the health check writes.
health = Table(
    "health",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("checked", Double),
)
