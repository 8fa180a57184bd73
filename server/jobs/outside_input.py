"""Judge what comes from outside. How long that takes is up to the sender, so this runs in `judges`."""

import json
from contextlib import suppress
from dataclasses import dataclass, field

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import seeded
from auctioneer.engine.bot import Bot
from auctioneer.engine.deficit import check_deficit
from auctioneer.engine.kinds import KINDS, check_answer
from auctioneer.engine.log import write_entry
from auctioneer.engine.scenario_warnings import warnings
from auctioneer.market import Brief, Market
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, parse_json, validate
from auctioneer.scenario.errors import AnswerError, Place, ScenarioError, WalrasError
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import read_valuation
from server.jobs.renamed_goods import stored_with_goods_renamed


@dataclass(frozen=True)
class Prepared:
    """A scenario that can run, taken apart for storing."""

    rules: Json
    document: str
    bidders: list[tuple[str, str | None]]
    """Each name, with its valuation."""
    warnings: list[str]
    has_seed: bool = False
    emails: dict[int, str] = field(default_factory=dict)
    play_values: dict[int, str] = field(default_factory=dict)
    """Those that a copy takes over."""
    ranked: bool = False
    """Then the valuations are points, which bots bid and nobody plays with."""


def prepare(body: bytes, own_bots: bool = False) -> Prepared:
    return _prepared(_seatable(body, own_bots))


def prepare_edit(
    body: bytes, earlier: set[tuple[str, str]], renamed: dict[str, str]
) -> tuple[Prepared, dict[tuple[str, str], str]]:
    """Also, for those of the `earlier` names and valuations that still fit, the valuation as it is now."""
    scenario = _seatable(body)
    market, fitting = Market(scenario), {}
    for name, valuation in earlier:
        if name in market.limits:
            with suppress(WalrasError):
                Bot(market, name, json.loads(now := stored_with_goods_renamed(valuation, renamed)))
                fitting[name, valuation] = now
    return _prepared(scenario), fitting


def _prepared(given: Scenario) -> Prepared:
    scenario = seeded(given)
    opens = scenario.opens_at and scenario.opens_at.timestamp()
    closes = scenario.closes_at and scenario.closes_at.timestamp()
    return Prepared(
        rules=scenario.model_dump(include={"name", "format", "round_seconds", "on_timeout"})
        | {"opens": opens, "closes": closes, "manual": scenario.award == "manual"},
        document=scenario.without_valuations(keep_metadata=True).model_dump_json(),
        bidders=[
            (bidder.name, write_entry(bidder.valuation.to_json()) if bidder.valuation else None)
            for bidder in scenario.bidders
        ],
        warnings=warnings(scenario),
        has_seed=given.seed is not None,
        emails={number: bidder.email for number, bidder in enumerate(scenario.bidders) if bidder.email},
        ranked=scenario.ranked,
    )


def scenario_warnings(source: bytes | Json) -> list[str]:
    return warnings(_seatable(source))


def _seatable(source: bytes | Json, own_bots: bool = False) -> Scenario:
    scenario = read_scenario(source)
    if len(scenario.bidders) > limits.BIDDERS:
        raise ScenarioError(
            f"a server has a limit of {limits.BIDDERS:,} seats; `walras solve` takes a larger order book",
            Place("bidders"),
        )
    if not own_bots:
        check_deficit(scenario)
    return scenario


def import_scenario(body: bytes, options: Json, name: str) -> Json:
    from auctioneer.files.reading import Options, read_file

    reading = read_file(body, Options(**options), name)
    verdict: Json = {"warnings": [], "problem": None}
    try:
        verdict["warnings"] = scenario_warnings(reading.scenario)
    except ScenarioError as error:
        verdict["problem"] = str(error)
    return reading.to_json() | verdict


def import_valuation(body: bytes, brief: Json, options: Json) -> Json:
    from auctioneer.files.reading import Options, read_values

    return read_values(body, brief, Options(**options)).to_json()


def judge_valuation(body: bytes, brief: Json) -> str:
    valuation = read_valuation(parse_json(body, ScenarioError))
    Bot.for_seat(brief, valuation)
    return write_entry(valuation.to_json())


def judge_answer(body: bytes, market: Market | Json, bidder: str, question: Json) -> str:
    """The answer as the log keeps it. In place of the market a worker is sent the seat's brief."""
    if not isinstance(market, Market):
        market = Market(validate(Brief, market, WalrasError))
    return write_entry(check_answer(market, bidder, question, parse_json(body, AnswerError)))


def is_same_answer(body: bytes, stored: str, ended: int | None) -> bool:
    """Whether `body` says what was stored, however it spells its numbers and orders its fields.

    Of an answer to a leg that has `ended` early, only so much is stored.
    Of one to a closed window, nothing is.
    """
    sent, kept = parse_json(body, AnswerError), json.loads(stored)
    for kind in KINDS.values():
        # Two kinds may share their fields' names.
        if kind.answer_document.model_fields.keys() >= kept.keys():
            with suppress(AnswerError):
                answer = validate(kind.answer_document, sent, AnswerError).to_json()
                if kept in (answer if ended is None else kind.answer_up_to(answer, ended), kind.kept(answer)):
                    return True
    return False
