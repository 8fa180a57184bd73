"""What a manual award would come to. It is worked out as the award itself will be, and nothing is kept."""

import json
from collections.abc import Mapping, Sequence

from auctioneer.engine.auction import Auction
from auctioneer.engine.renamings import renamed
from auctioneer.engine.replay import logged_scenario
from auctioneer.scenario.documents import Json, parse_json, validate
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.manual_award import ManualAward


def preview(
    first_line: str,
    names: Sequence[str],
    answers: Mapping[int, str],
    departures: tuple[Mapping[str, str], Mapping[str, str]],
    body: bytes,
) -> tuple[Json, Json]:
    """The result, and the award as the log would keep it. `departures` are the struck and the held."""
    award = validate(ManualAward, parse_json(body.strip() or b"{}", WalrasError), WalrasError)
    first = json.loads(first_line)
    auction = Auction(logged_scenario(first | {"scenario": renamed(first["scenario"], names)}))
    closed = auction.close(
        {names[seat]: json.loads(text) for seat, text in answers.items()}, *departures, award
    )
    assert auction.result is not None
    return auction.result.model_copy(update={"seed": None}).to_json(), closed["award"]
