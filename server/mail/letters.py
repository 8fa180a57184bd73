"""What each kind of message says. None tells of a bid, a price or a payment, since mail is not private."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo

from auctioneer.scenario.documents import Json

_UNITS = (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1))
_ENDINGS = {
    "finished": ("the result", "has finished. Your result and your statement are on your page."),
    "cancelled": ("cancelled", "was cancelled. Nobody gets or pays anything."),
    "failed": ("no result", "ended without a result. Nobody gets or pays anything."),
}


@dataclass(frozen=True)
class Letter:
    """A row of the outbox, with what is so as it is sent."""

    id: str
    created: float
    attempts: int
    kind: str
    auction: str
    scenario: Json
    status: str
    round: int
    seconds_left: float | None
    now: float
    bidder: str
    address: str
    site: str
    token: str = field(repr=False)


def written(letter: Letter, site: str) -> tuple[str, str]:
    """The subject and the text."""
    name = letter.scenario["name"]
    if letter.kind == "invitation":
        topic, news = "your invitation", _invitation(letter)
    elif letter.kind == "edited":
        topic = "please check your values"
        news = [f"“{name}” has changed since you gave your values. Your page says whether they still stand."]
    elif letter.kind == "result":
        topic, ending = _ENDINGS[letter.status]
        news = [f"“{name}” {ending}"]
    else:
        topic = f"round {letter.round} {'is open' if letter.kind == 'round' else 'closes soon'}"
        news = [f"Round {letter.round} of “{name}” is waiting for your answer.", *_deadline(letter)]
    link = f"Your page:\n{site.rstrip('/')}/seat#{letter.token}"
    warning = "Whoever has this link can bid in your name, so do not forward this message."
    return f"{name}: {topic}", "\n\n".join([f"Dear {letter.bidder},", *news, link, warning]) + "\n"


def duration_words(seconds: float) -> str:
    """The two largest units, rounded down.

    >>> duration_words(14_400), duration_words(14_389), duration_words(90), duration_words(0.2)
    ('4 hours', '3 hours and 59 minutes', '1 minute and 30 seconds', '1 second')
    """
    left, parts = max(int(seconds), 1), list[str]()
    for unit, size in _UNITS:
        count, left = divmod(left, size)
        if count or parts:
            parts.append(f"{count:,} {unit}{'s' * (count != 1)}" if count else "")
    return " and ".join(filter(None, parts[:2]))


def _invitation(letter: Letter) -> list[str]:
    scenario = letter.scenario
    news = [f"You are invited to bid in “{scenario['name']}”."]
    if letter.status != "waiting":
        news.append("It has ended." if letter.status in _ENDINGS else "It has already started.")
    elif "opens_at" in scenario:
        news.append(f"It opens on {_time_words(datetime.fromisoformat(scenario['opens_at']), scenario)}.")
    if scenario["round_seconds"]:
        news.append(f"Each round gives you {duration_words(scenario['round_seconds'])} to answer.")
    if "closes_at" in scenario:
        closes = _due(letter)
        news.append(f"Bidding closes on {closes}. Until then you can amend your bids, or take them back.")
    elif scenario["binding"] and "ranks" not in scenario["bidders"][0]:
        news.append("Your bids are binding: you cannot take one back, even by leaving.")
    if "terms" in scenario:
        news.append("Before you can bid, you must accept the terms on your page.")
    return news


def _deadline(letter: Letter) -> list[str]:
    if "closes_at" in letter.scenario:
        return [f"Bidding closes on {_due(letter)}."]
    if letter.seconds_left is None:
        return []
    is_enforced = letter.scenario["on_timeout"] == "withdraw"
    if letter.seconds_left <= 0:
        return [f"The deadline has passed{'' if is_enforced else ', and the others are waiting for you'}."]
    news = f"You have {duration_words(letter.seconds_left)}, until {_due(letter)}."
    if is_enforced:
        news += " If you have not answered by then, the auction goes on without you."
        if letter.scenario["binding"] and letter.round > 1:
            news += " Your bids so far would stand."
    return [news]


def _due(letter: Letter) -> str:
    """The deadline or the close, with any extension."""
    moment = datetime.fromtimestamp(round(letter.now + (letter.seconds_left or 0), 3), UTC)
    return _time_words(moment, letter.scenario)


def _time_words(moment: datetime, scenario: Json) -> str:
    """In the auction's own time, and beside that in UTC."""
    local, utc = moment.astimezone(_zone(scenario)), moment.astimezone(UTC)
    words = f"{local:%A}, {local.day} {local:%B %Y at %H:%M} {local.tzname()}"
    day = "" if utc.date() == local.date() else f"{utc.day} {utc:%B} at "
    return f"{words} ({day}{utc:%H:%M} UTC)" if local.utcoffset() else words


def _zone(scenario: Json) -> tzinfo | None:
    """The offset of the scenario's times. None stands for the server's zone, which knows summer time."""
    for name in ("closes_at", "opens_at"):
        if name in scenario and (offset := (stated := datetime.fromisoformat(scenario[name])).utcoffset()):
            return None if offset == stated.astimezone().utcoffset() else stated.tzinfo
    return None
