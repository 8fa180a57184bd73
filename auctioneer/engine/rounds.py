"""A round as JSON, the form in which it is stored and logged.

    {"round": 3, "kind": "leg", "settlement": false, "context": {...},
     "question": {fields that all seats share}, "seats": {bidder: {that seat's own fields}}}

A supplementary round also has "stage": "supplementary".
Closing it adds `answers`, `withdrawn`, `report`, `left` if anyone did, and `ended` if a leg ended early.
A window adds its `legs`, each of which is a closed round too.
"""

from auctioneer.engine.kinds import read_question
from auctioneer.market import Market
from auctioneer.protocol.proceedings import Round, Stage
from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import LogError

_ASKED_FIELDS = ("round", "kind", "settlement", "stage", "context", "question", "seats")


def asked_part(closed: Json) -> Json:
    return {field: closed[field] for field in _ASKED_FIELDS if field in closed}


def write_round(market: Market, asked: Round) -> Json:
    sample = asked.sample
    shared, seats = _split({bidder: question.write(market) for bidder, question in asked.questions.items()})
    return {
        "round": asked.number,
        "kind": sample.kind,
        "settlement": asked.settlement,
        **({"stage": asked.stage} if asked.stage == "supplementary" else {}),
        "context": asked.context,
        "question": shared if seats else sample.write(market),
        "seats": seats,
    }


def read_round(market: Market, asked: Json) -> Round:
    questions = {
        bidder: read_question(market, _question(asked, own)) for bidder, own in asked["seats"].items()
    }
    unasked = None if questions else read_question(market, _question(asked, {}))
    stage: Stage = "settlement" if asked["settlement"] else asked.get("stage", "clock")
    return Round(asked["round"], questions, stage, asked["context"], {}, unasked)


def logged_end(past: Round, closed: Json) -> int:
    """The `ended` of a round that is in the log."""
    ended = closed.get("ended", extent := past.sample.extent)
    if type(ended) is not int or not 0 <= ended <= extent:
        raise LogError(f"a leg of {extent} ticks cannot have ended after {quoted(ended)}")
    return ended


def write_earlier(market: Market, asked: Round) -> Json:
    """The field `earlier` of an open round, for judging its answers elsewhere. Empty if nothing binds."""
    reminders = {bidder: question.reminder(market) for bidder, question in asked.questions.items()}
    if any(reminders.values()):
        return {"earlier": {"shared": {}, "seats": reminders, "shown": True}}
    written = {bidder: question.earlier_answers() for bidder, question in asked.questions.items()}
    shared, seats = _split({bidder: each for bidder, each in written.items() if each is not None})
    return {"earlier": {"shared": shared, "seats": seats}} if seats else {}


def question_for(asked: Json, bidder: str) -> Json | None:
    """The question as `bidder` receives it, or None if the round asks nothing of that seat."""
    if bidder not in asked["seats"]:
        return None
    is_shown = asked.get("earlier", {}).get("shown")
    return question_to_judge(asked, bidder) if is_shown else _question(asked, asked["seats"][bidder])


def question_to_judge(asked: Json, bidder: str) -> Json:
    """The question to `bidder`, with the `earlier` answers that bind it, if the round holds any."""
    question, earlier = _question(asked, asked["seats"][bidder]), asked.get("earlier")
    if earlier and bidder in earlier["seats"]:
        question["earlier"] = earlier["shared"] | earlier["seats"][bidder]
    return question


def _question(asked: Json, own: Json) -> Json:
    heading = {field: asked[field] for field in ("kind", "round", "settlement", "stage") if field in asked}
    return {**heading, **asked["question"], **own}


def _split(seats: dict[str, Json]) -> tuple[Json, dict[str, Json]]:
    """The fields that all seats share, and each seat's others."""
    shared = {}
    for field, value in next(iter(seats.values()), {}).items():
        if [own[field] for own in seats.values() if field in own].count(value) == len(seats):
            shared[field] = value
    others = {bidder: own.copy() for bidder, own in seats.items()}
    for own in others.values():
        for field in shared:
            del own[field]
    return shared, others
