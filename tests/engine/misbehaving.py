"""Bidders who are not sincere, and a way to play an auction in which their answers may be refused."""

import json
import random

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.log import Chain, outcome_entry, round_entry, scenario_entry
from auctioneer.engine.rounds import question_to_judge
from auctioneer.scenario.errors import AnswerError
from tests import markets
from tests.engine.playing import Played


def lazy(market, name, rng):
    """Says that nothing has changed."""
    said = {}

    def answer(question):
        match question["kind"]:
            case "leg":
                return {"changes": []}
            case "demand":
                return {"demand": {"base": {market.names[0]: 1}}}
            case "bundle":
                bundle = said.setdefault("bundle", rng.choice([{}, {rng.choice(market.names): 1}]))
                return {"bundles": [bundle] * len(question["prices"])}
        return {"prices": dict.fromkeys(question["goods"], question["holding"]["payment"])}

    return answer


def erratic(market, name, rng, top=9):
    """Has other values in every round."""
    kind = markets.unit_demand if market.one_lot else markets.marginal
    sign = rng.choice(market.signs)
    names = [good for good, own in zip(market.names, market.signs, strict=True) if own == sign]

    def answer(question):
        if question["kind"] == "indifference":
            return {"prices": {good: rng.randint(0, top) for good in question["goods"]}}
        return Bot(market, name, kind(rng, names, top)).answer(question)

    return answer


def spiteful(market, name, rng):
    """Wants all that it can get, at almost any price."""
    values = dict.fromkeys(rng.sample(market.names, rng.randint(1, len(market.names))), 10**9)
    if market.one_lot:
        return Bot(market, name, {"kind": "unit-demand", "values": values}).answer
    return Bot(market, name, {"kind": "marginal", "values": {g: [v, v] for g, v in values.items()}}).answer


def gone(market, name, rng):
    return lambda question: None


HABITS = (lazy, erratic, spiteful, gone)


def from_round(number):
    return lambda question: question["round"] >= number


def in_settlement(question):
    return question["settlement"]


class BadlyPlayed(Played):
    refusals: list


def play_badly(scenario, habits, seed=0, strikes=None):
    """`habits` maps bidders to a habit and the questions in which they have it. `strikes` is by round.

    A bidder whose answer is refused tries twice more, then the truth, and then leaves. Each answer is also
    judged as a replica would judge it, from the stored round alone.
    """
    auction, rng = Auction(read_scenario(scenario)), random.Random(seed)
    market, refusals = auction.market, []
    truths = {each["name"]: Bot(market, each["name"], each["valuation"]) for each in scenario["bidders"]}
    ways = {name: (habit(market, name, rng), when) for name, (habit, when) in habits.items()}

    def first_accepted(name, question):
        way, when = ways.get(name, (None, None))
        if way is None:
            return truths[name].answer(question)
        stored = question_to_judge(json.loads(json.dumps(auction.asked_with_earlier())), name)
        for attempt in [way] * 3 * when(question) + [truths[name].answer]:
            if (answer := attempt(question)) is None:
                break
            try:
                judged = auction.judge(name, answer)
            except AnswerError as refusal:
                judged = str(refusal)
                refusals.append(judged)
            try:
                assert check_answer(market, name, stored, answer) == judged
                return answer
            except AnswerError as refusal:
                assert str(refusal) == judged
        return None

    entries = [scenario_entry(None, auction.scenario)]
    while auction.asked:
        said = {name: first_accepted(name, auction.question(name)) for name in auction.asked["seats"]}
        answers = {name: answer for name, answer in said.items() if answer is not None}
        struck = (strikes or {}).get(auction.asked["round"], {})
        entries.append(
            round_entry(auction.close(answers, struck, dict.fromkeys(said.keys() - answers, "gone")))
        )
    entries.append(outcome_entry(auction.result, auction.evidence))
    chain = Chain()
    played = BadlyPlayed(auction.result.to_json(), list(map(chain.append, entries)))
    played.refusals = refusals
    return played
