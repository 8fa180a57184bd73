"""Answers from people and foreign bots: refused with the cause, or accepted and carried to a result."""

import random

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.log import Chain, outcome_entry, round_entry, scenario_entry, write_entry
from auctioneer.engine.replay import replay
from auctioneer.formats.legs.pieces import in_pieces
from auctioneer.formats.legs.revealed_preference import Lines, Statements, Stretch
from auctioneer.market import Market
from auctioneer.market.demand.direction import Direction, with_nothing
from auctioneer.market.demand.sets import from_points
from auctioneer.scenario.errors import AnswerError
from tests import markets
from tests.engine.playing import example, play
from tests.extras import seeded
from tests.oracle import Oracle, amount

SCENARIO = {
    "binding": False,
    "goods": [{"name": "A", "supply": 1}, {"name": "B", "supply": 1}],
    "trades": [{"name": "T", "seller": "y", "buyer": "z"}],
    "bidders": [{"name": "x", "may_sell": {"B": 1}}, {"name": "y"}, {"name": "z"}],
}
PRICES = {"A": "0", "B": "0", "T": "0"}
DEMAND = {"kind": "demand", "round": 1, "prices": PRICES}
LEG = {
    "kind": "leg",
    "round": 2,
    "prices": PRICES,
    "direction": {"A": 1},
    "ticks": 5,
    "standing": {"base": {"A": 2}},
}


def change(after, *lots):
    return {"after": after, "demand": {"bundles": [{"A": n} for n in lots]}}


@pytest.mark.parametrize(
    ("question", "answer", "message"),
    [
        (DEMAND, {}, "demand: this field is required"),
        (DEMAND, [], "expected a JSON object"),
        (DEMAND, {"changes": []}, "changes: there is no such field"),
        (DEMAND, {"demand": {"bundles": []}}, "demand.bundles: list should have at least 1 item"),
        (DEMAND, {"demand": {"base": {"C": 1}}}, 'demand: there is no good "C"'),
        (DEMAND, {"demand": {"base": {"A": 1.5}}}, "demand.base.A: input should be a valid integer"),
        (DEMAND, {"demand": {"base": {"A": True}}}, "demand.base.A: expected a whole number"),
        (DEMAND, {"demand": {"base": {"A": 10**9 + 1}}}, "past the limit of 1,000,000,000 lots"),
        (DEMAND, {"demand": {"base": {"A": -1}}}, 'this sells 1 of "A", but may_sell allows 0'),
        (
            DEMAND,
            {"demand": {"choices": [{"goods": {"B": [-2, 0]}}]}},
            'sells 2 of "B", but may_sell allows 1',
        ),
        (DEMAND, {"demand": {"base": {"T": 1}}}, 'the trade "T" is for "y" to sell and "z" to buy'),
        (DEMAND, {"demand": {"base": {"A": 1}, "bundles": [{}]}}, "not both"),
        (DEMAND, {"demand": {"bundles": [{}, {"A": 1, "B": 1}]}}, "not a substitutes set"),
        (DEMAND, {"demand": {"bundles": [{}, {"A": 2}]}}, "not a substitutes set"),
        (
            DEMAND,
            {"demand": {"choices": [{"goods": {"A": [1, 0]}}]}},
            'choices[0]: the range of "A" runs backwards',
        ),
        (DEMAND, {"demand": {"choices": [{"goods": {"A": [0, 1]}, "total": [2, 2]}]}}, "no bundle within"),
        (
            DEMAND,
            {"demand": {"base": {"A": 3}, "cancels": [{"goods": {"A": [0, 1]}}]}},
            "cancelled than chosen",
        ),
        (LEG, {"changes": [change(0, 2, 1)] * 2}, "changes[1].after: must be later than"),
        (LEG, {"changes": [change(6, 2, 1)]}, "changes[0].after: must be from 0 to 5"),
        (LEG, {"changes": [change(2, 2, 1), change(2, 1, 0)]}, "changes[1].after: must be later"),
        (
            LEG,
            {"changes": [change(2, 1)]},
            'changes[0].demand: does not reach back to the standing set: 2 × "A"',
        ),
        (LEG, {"changes": [change(2, 2, 1), change(3, 0)]}, "changes[1].demand: does not reach back"),
    ],
)
def test_a_bad_answer_is_refused_with_the_field_and_the_cause(question, answer, message):
    with pytest.raises(AnswerError) as refusal:
        check_answer(Market(read_scenario(SCENARIO)), "x", question, answer)
    assert message in str(refusal.value)


def test_a_unit_demand_format_refuses_two_lots():
    market = Market(read_scenario(example("one-item", format="vickrey-english", binding=False)))
    question = {"kind": "demand", "round": 1, "prices": {"painting": "0"}}
    with pytest.raises(AnswerError, match="at most one"):
        check_answer(market, "first", question, {"demand": {"base": {"painting": 2}}})


def test_a_refused_round_changes_nothing():
    auction = Auction(read_scenario(SCENARIO))
    asked, nothing = auction.asked, {"demand": {}}
    with pytest.raises(AnswerError, match='"z" has not answered'):
        auction.close({"x": nothing, "y": nothing})
    with pytest.raises(AnswerError, match="the answer of z"):
        auction.close({"x": nothing, "z": {}}, {"y": "asked to"})
    assert auction.asked == asked
    assert auction.close(dict.fromkeys("xyz", nothing))["withdrawn"] == {}


def listing_bot(oracle, name):
    """A bot that shares no code with the engine: it lists its best bundles tick by tick."""

    def listed(prices):
        return {"bundles": [dict(zip(oracle.names, row, strict=True)) for row in oracle.demand(name, prices)]}

    def answer(question):
        prices = {good: amount(price) for good, price in question["prices"].items()}
        if question["kind"] == "demand":
            return {"demand": listed(prices)}
        moves = question["direction"]
        path = [{g: p + n * moves.get(g, 0) for g, p in prices.items()} for n in range(question["ticks"] + 1)]
        return {"changes": [{"after": n, "demand": listed(path[n])} for n in range(1, len(path))]}

    return answer


@pytest.mark.parametrize(
    "economy", [markets.buyers, markets.network, markets.complements, markets.negative_bids]
)
@seeded(2, 12)
def test_listed_sets_give_the_same_result_as_choices(economy, seeds):
    for seed in seeds:
        scenario = markets.with_starts(economy(seed), seed) | {"format": "two-phase"}
        oracle = Oracle(scenario)
        played = play(scenario, {name: listing_bot(oracle, name) for name in oracle.tables})
        oracle.check(played.result)
        assert played.path == play(scenario).path
        assert played.contradictions == []


@seeded(8, 40)
def test_bidders_who_change_their_minds_are_flagged_and_the_market_still_clears(seeds):
    flagged = 0
    for seed in seeds:
        rng = random.Random(seed)
        scenario = markets.with_starts(markets.buyers(seed), seed) | {
            "format": "two-phase",
            "step": 2,
            "binding": False,
        }
        market = Market(read_scenario(scenario))

        def fickle(question, rng=rng, market=market):
            valuation = markets.marginal(rng, market.names, 6)
            return Bot(market, "b0", valuation).answer(question)

        played = play(scenario, {"b0": fickle})
        verdict = replay(played.lines)
        assert (played.result["status"], verdict.problems) == ("finished", [])
        assert {flag["bidder"] for flag in played.contradictions} <= {"b0"}
        flagged += bool(played.contradictions)
    assert flagged >= len(seeds) / 4


@pytest.mark.parametrize("rules", [{}, {"first_target": "lowest", "target": "highest"}])
@seeded(6, 30)
def test_the_market_clears_even_if_a_dropped_bundle_goes_unseen(rules, monkeypatch, seeds):
    # The check is not exact for wide ties. Without it, small markets show what may then get through.
    monkeypatch.setattr("auctioneer.formats.legs.questions.left_out", lambda *_: None)
    for seed in seeds:
        rng = random.Random(seed)
        scenario = (
            markets.with_starts(markets.buyers(seed), seed)
            | {"format": "two-phase", "step": 1, "binding": False}
            | rules
        )

        def jumpy(question, rng=rng):
            demand = {"base": {"g0": rng.choice([0, 5]) if question["round"] < 12 else 0}}
            changes = [{"after": 1, "demand": demand}]
            return {"demand": demand} if question["kind"] == "demand" else {"changes": changes}

        played = play(scenario, {"b0": jumpy})
        assert (played.result["status"], replay(played.lines).problems) == ("finished", [])


def test_a_bidder_who_never_lets_go_is_given_as_the_cause():
    def greedy(question):
        return {"demand": {"base": {"painting": 2}}} if question["kind"] == "demand" else {"changes": []}

    assert (
        "wants it at any price"
        in play(example("one-item", binding=False), {"third": greedy}).result["reason"]
    )


def test_wanting_a_lot_back_at_a_higher_price_is_flagged():
    def twice(question):
        if question["kind"] == "demand":
            return {"demand": {"base": {"painting": 1}}}
        return {"changes": [{"after": n, "demand": {"bundles": [{"painting": 1}, {}]}} for n in (2, 5)]}

    (flag,) = play(example("one-item", step=10, binding=False), {"third": twice}).reported("flags")
    assert flag["bidder"] == "third"
    assert '1 × "painting" when "painting" is at 5 does not square with wanting nothing' in flag["text"]


@pytest.mark.parametrize("ticks", [1, 2, 3, 4])
def test_keeping_a_lot_even_one_tick_past_its_shown_value_is_a_contradiction(ticks):
    rising, lines = Direction.of(1, [0], 1), Lines()
    said = Statements(Market(read_scenario(example("one-item"))), lines)
    lot, none = with_nothing({0: 1}), with_nothing({})
    indifferent = in_pieces(rising, [(0, from_points([lot, none]))], utility=0)
    said.add(Stretch(1, *lines.place((5,), rising), 0), indifferent)
    keeping = in_pieces(rising, [(0, from_points([lot]))], utility=2)
    clash = said.clash(Stretch(2, *lines.place((3,), rising), ticks), keeping)
    assert (clash is not None) == (3 + ticks > 5)
    assert clash is None or 'beyond where "painting" is at 5' in clash.text


def test_a_proxy_that_takes_over_sheds_what_its_values_do_not_support():
    scenario = example("five-licences", step=10)
    market = Market(read_scenario(scenario))
    eager = Bot(market, "E", {"kind": "marginal", "values": {"licence": [500] * 4}})
    sober = Bot(market, "E", scenario["bidders"][4]["valuation"])
    played = play(
        scenario, {"E": lambda question: (eager if question["round"] < 5 else sober).answer(question)}
    )
    assert (played.result["prices"], played.result["allocation"]["E"]) == ({"licence": "85"}, {})


def play_with_withdrawal(scenario, leaver, number):
    auction, chain = Auction(read_scenario(scenario)), Chain()
    bots = {
        each["name"]: Bot(auction.market, each["name"], each["valuation"]) for each in scenario["bidders"]
    }
    entries = [scenario_entry(None, auction.scenario)]
    while auction.asked:
        leaving = {leaver: "no answer in time"} if auction.asked["round"] == number else {}
        asked = [name for name in auction.asked["seats"] if name not in leaving]
        entries.append(
            round_entry(
                auction.close({name: bots[name].answer(auction.question(name)) for name in asked}, leaving)
            )
        )
    entries.append(outcome_entry(auction.result, auction.evidence))
    return auction.result.to_json(), [write_entry(chain.append(entry)) for entry in entries]


@pytest.mark.parametrize(
    "rules",
    [
        {"format": "ausubel"},
        {"format": "descending", "target": "highest"},
        {"format": "steepest-descent", "payments": "drexl-kleiner"},
        {"format": "two-phase", "first_target": "lowest", "target": "highest"},
    ],
    ids=lambda rules: rules["format"],
)
@seeded(3, 25)
def test_after_a_withdrawal_in_any_round_the_outcome_is_that_without_the_bidder(rules, seeds):
    in_settlement = 0
    for seed in seeds:
        scenario = markets.with_starts(markets.buyers(seed), seed) | rules
        *others, leaver = scenario["bidders"]
        if not others:
            continue
        expected, whole = play(scenario | {"bidders": others}).result, play(scenario)
        for entry in whole.rounds:
            result, lines = play_with_withdrawal(scenario, leaver["name"], entry["round"])
            assert result["withdrawn"] == [leaver["name"]]
            assert (result["allocation"].pop(leaver["name"]), result["payments"].pop(leaver["name"])) == (
                {},
                "0",
            )
            for field in ("prices", "allocation", "payments"):
                assert result[field] == expected[field]
            assert "is withdrawn (no answer in time)" in lines[entry["seq"]]
            assert replay(lines).problems == []
            in_settlement += entry["settlement"]
    assert in_settlement or "payments" in rules


def test_an_auction_that_everyone_has_left_fails():
    auction = Auction(read_scenario(SCENARIO))
    auction.close({}, dict.fromkeys("xyz", "gone"))
    assert (auction.result.status, auction.result.reason) == ("failed", "every bidder has withdrawn")
