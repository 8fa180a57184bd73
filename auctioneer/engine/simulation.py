"""An auction in one process, with a bot for every bidder."""

from collections.abc import Callable, Mapping

from auctioneer.engine.auction import OWN_CHOICE, Auction
from auctioneer.engine.bot import responder
from auctioneer.engine.log import Chain, outcome_entry, round_entry, scenario_entry
from auctioneer.engine.welfare import with_welfare
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import ScenarioError, at, valuation_of
from auctioneer.scenario.model import Scenario

Answerer = Callable[[Json], Json | None]
"""From a question to its answer, or to None if the bidder leaves."""


def simulate(
    scenario: Scenario,
    answerers: Mapping[str, Answerer] | None = None,
    on_entry: Callable[[Json], object] | None = None,
    on_round: Callable[[Json], object] | None = None,
) -> Result:
    """Run a scenario that has passed `read_scenario` to its end.

    `answerers` take the place of some bidders' bots. `on_entry` is given each entry of the log.
    `on_round` costs far less: of each round it is given `round`, `settlement`, `report` and who was `asked`.
    """
    auction, chain = Auction(scenario), Chain()
    seats, bots = answerers or {}, {}
    for index, bidder in enumerate(scenario.bidders):
        if bidder.name not in seats:
            with at(valuation_of(index, bidder.name)):
                if bidder.valuation is None and bidder.open:
                    raise ScenarioError(
                        "is one of the open_seats, which nobody can take in a simulation; "
                        "`walras run` hands them out, and `walras compare` deals them values"
                    )
                if bidder.valuation is None:
                    raise ScenarioError("has no valuation, so no bot can bid for it")
                bots[bidder.name] = responder(auction.market, bidder.name, bidder.valuation, index)

    def log(body: Json) -> None:
        if on_entry:
            on_entry(chain.append(body))

    log(scenario_entry(None, auction.scenario))
    while auction.result is None:
        questions = ((bidder, auction.question(bidder)) for bidder in seats)
        said = {name: seats[name](asked) for name, asked in questions if asked}
        said |= {name: bots[name](asked) for name, asked in auction.questions.items() if name in bots}
        answers = {name: answer for name, answer in said.items() if answer is not None}
        left = {name: OWN_CHOICE for name in said if name not in answers}
        closed = (auction.close if on_entry else auction.close_briefly)(answers, left=left)
        log(round_entry(closed))
        if on_round:
            on_round(
                {field: closed[field] for field in ("round", "settlement", "report")} | {"asked": [*said]}
            )
    log(outcome_entry(auction.result, auction.evidence))
    return auction.result if answerers else with_welfare(scenario, auction.result)
