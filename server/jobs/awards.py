"""What a manual award would come to. It is worked out as the award itself will be, and nothing is kept."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from auctioneer.engine.auction import Auction
from auctioneer.engine.renamings import renamed
from auctioneer.engine.replay import logged_scenario
from auctioneer.engine.welfare import value_kept
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json, parse_json, validate
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.manual_award import ManualAward


class Closed(NamedTuple):
    """An auction whose bids are in."""

    first_line: str
    names: Sequence[str]
    answers: Mapping[int, str]
    struck: Mapping[str, str]
    held: Mapping[str, str]


def preview(closed: Closed, body: bytes) -> tuple[Json, Json]:
    """The result, and the award as the log would keep it."""
    result, logged, _ = _awarded(closed, body, None)
    return result.model_copy(update={"seed": None}).to_json(), logged["award"]


def without_rule(closed: Closed, body: bytes, left_out: int | None) -> Json:
    """What the award would come to without the rule in that place. Its `welfare` goes by the bids."""
    result, _, auction = _awarded(closed, body, left_out)
    if result.status != "finished":
        return {"reason": result.reason}
    kept = auction.market.money_out(sum(auction.evidence.get("surpluses", {}).values()))
    return {
        "house_balance": result.house_balance,
        "welfare": result.house_balance + kept + value_kept(auction.market, result.allocation),
        "winners": sum(map(bool, result.allocation.values())),
        "gap": result.gap,
    }


def _awarded(closed: Closed, body: bytes, left_out: int | None) -> tuple[Result, Json, Auction]:
    award = validate(ManualAward, parse_json(body.strip() or b"{}", WalrasError), WalrasError)
    first = json.loads(closed.first_line)
    document = renamed(first["scenario"], closed.names)
    if left_out is not None:
        del document["rules"][left_out]
    auction = Auction(logged_scenario(first | {"scenario": document}))
    answers = {closed.names[seat]: json.loads(text) for seat, text in closed.answers.items()}
    logged = auction.close(answers, closed.struck, closed.held, award)
    assert auction.result is not None
    return auction.result, logged, auction
