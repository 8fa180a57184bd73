"""Answers that are wrong, rounded or careless, and bidders who leave."""

import math
import random
from fractions import Fraction

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.log import Chain, outcome_entry, round_entry, scenario_entry, write_entry
from auctioneer.engine.replay import replay
from auctioneer.formats.serial_vickrey.reassignment import Reassignment
from auctioneer.formats.serial_vickrey.revealed_curves import RevealedCurves
from auctioneer.scenario.errors import AnswerError
from auctioneer.scenario.money import write_money
from tests.engine.playing import example, resealed, restore
from tests.extras import extra, picked, seeded
from tests.formats.serial_vickrey import enumeration
from tests.formats.serial_vickrey.markets import asked, audited, random_market, run, scenario_of, small_market


class Driven:
    """An auction that a test takes through its rounds."""

    def __init__(self, document):
        scenario = read_scenario(document)
        self.auction, self.chain = Auction(scenario), Chain()
        self.bots = {
            each.name: Bot(self.auction.market, each.name, each.valuation) for each in scenario.bidders
        }
        self.log = [self.chain.append(scenario_entry(None, self.auction.scenario))]

    def close(self, withdrawn=None, **answers):
        for name, bot in self.bots.items():
            if (question := self.auction.question(name)) and name not in (withdrawn or {}):
                answers.setdefault(name, bot.answer(question))
        self.log.append(self.chain.append(round_entry(self.auction.close(answers, withdrawn))))

    def until(self, bidder, good, payment):
        holding = {"good": good, "payment": payment}
        while (self.auction.question(bidder) or {}).get("holding") != holding:
            self.close()
        return self.auction.question(bidder)

    def finish(self):
        while self.auction.result is None:
            self.close()
        self.log.append(self.chain.append(outcome_entry(self.auction.result, self.auction.evidence)))
        assert replay(map(write_entry, self.log)).problems == []
        return self.auction.result


def person(valuation, distort):
    """Answers with distorted prices, and on being refused gives the nearest that the form allows."""

    def answer(question):
        held, prices = question["holding"], {}
        for good in question["goods"]:
            price = distort(
                enumeration.indifference_price(valuation, held["good"], Fraction(held["payment"]), good)
            )
            bounds = {
                side: Fraction(each["price"]) for side, each in question["bounds"].get(good, {}).items()
            }
            allowed = min(max(price, bounds.get("least", -math.inf)), bounds.get("most", math.inf))
            if abs(allowed - price) > Fraction(question["tolerance"]):
                price = allowed
                answer.corrected += 1
            prices[good] = write_money(Fraction(price))
        return {"prices": prices}

    answer.corrected = 0
    return answer


def people(document, distort):
    return {bidder["name"]: person(bidder["valuation"], distort) for bidder in document["bidders"]}


def crowd(seed, **fields):
    """In every other market all bidders are alike, so that each comparison is a tie for rounding to break."""
    document = random_market(seed, 2 + seed % 5, 2 + seed % 5 + seed % 3, top=60, bend=20, **fields)
    for bidder in document["bidders"] if seed % 2 else ():
        bidder["valuation"] = document["bidders"][0]["valuation"]
    return document


def test_an_answer_that_prefers_paying_more_is_refused_with_the_earlier_answer():
    driven = Driven(example("three-flats"))
    question = driven.until("2", "B", "1.5")
    assert question["bounds"]["A"] == {
        "least": {"price": "0", "payment": "1", "round": 6},
        "most": {"price": "2", "payment": "2.5", "round": 3},
    }
    market = driven.auction.market
    with pytest.raises(AnswerError) as refusal:
        check_answer(market, "2", question, {"prices": {"A": -1, "C": "1.75"}})
    assert str(refusal.value) == (
        'prices: -1 for "A" contradicts your answer in round 6, by which "A" at 0 is just as good as "B" '
        'at 1. Paying 1.5 for "B" is worse than that, so the price of "A" must be at least 0'
    )
    with pytest.raises(AnswerError, match=r"round 3.*is better than that.*at most 2$"):
        driven.close(**{"2": {"prices": {"A": "2.02", "C": "1.75"}}})
    assert check_answer(market, "2", question, {"prices": {"A": "2.01", "C": "1.75"}})
    assert driven.finish().prices["B"] == Fraction(3, 2)


def test_answers_from_different_rounds_bound_a_new_one_together():
    driven = Driven(example("three-flats"))
    # With nothing, bidder 3 offered 2 for A in round 1 and 2 for B in round 2.
    assert driven.until("3", "A", "1")["bounds"] == {
        "B": {"most": {"price": "2", "payment": "2", "round": 2}}
    }


def test_a_bound_reaches_through_a_good_that_the_bidder_moved_to():
    said = RevealedCurves(dict.fromkeys("ABC", 0))
    said.hear(1, ("A", 900), {"B": 1200})
    said.hear(2, ("B", 1200), {"C": 700})
    assert said.level(("A", 900)) == {"A": 900, "B": 1200, "C": 700}
    most = said.bounds(("A", 800), ["C"], Fraction(1))["C"].most
    assert (most.price, most.payment, most.round) == (700, 900, 2)


def test_saying_0_for_an_unwanted_good_does_not_make_two_holdings_equal():
    said = RevealedCurves(dict.fromkeys("ABC", 0))
    said.hear(1, (None, 0), {"B": 0, "C": 500})
    said.hear(2, ("A", 100), {"B": 0})
    assert "C" not in said.level(("A", 100))


@pytest.mark.parametrize(
    ("prices", "cause"),
    [
        ({}, 'expected one for each of "A"'),
        ({"A": 1, "B": 1}, 'expected one for each of "A"'),
        ({"A": "soon"}, "not an amount"),
        ({"A": "0." + "7" * 3000}, "past the limit of 2,000 characters"),
    ],
)
def test_malformed_answers_are_refused(prices, cause):
    auction = Driven(example("three-flats")).auction
    with pytest.raises(AnswerError, match=cause):
        check_answer(auction.market, "1", auction.question("1"), {"prices": prices})


def test_curves_that_cross_out_of_reach_of_the_bounds_are_flagged():
    for seed in range(40):
        rng = random.Random(seed)
        document = crowd(1, tolerance=1, binding=False) | {
            "goods": [{"name": f"g{index}"} for index in range(3)]
        }
        _, log = run(document, people(document, lambda price, rng=rng: price + rng.randint(-30, 30)))
        if flags := replay(map(write_entry, log)).flags:
            assert "cannot both be if paying less is better" in flags[0]["text"]
            return
    pytest.fail("no careless answer was flagged")


def test_a_bot_that_takes_over_a_seat_keeps_to_what_was_said_before():
    driven = Driven(example("three-flats"))
    driven.until("2", "B", "1")
    driven.close(**{"2": {"prices": {"A": "0.9", "C": "1.25"}}})
    question = driven.until("2", "B", "1.5")
    assert driven.bots["2"].answer(question)["prices"]["A"] == "0.9"
    assert driven.finish().status == "finished"


@pytest.mark.parametrize("seed", [*range(5), *map(extra, range(5, 30))])
@pytest.mark.parametrize("stated", [True, False])
def test_rounded_answers_end_within_the_tolerance(seed, stated):
    document = crowd(seed, **({"tolerance": 1} if stated else {}))
    seats = people(document, round)
    result, log = run(document, seats)
    assert result.status == "finished"
    assert Fraction(log[-1]["evidence"]["slack"]) <= 1
    assert len(set(asked(log))) == len(asked(log))
    if stated:
        assert not any(seat.corrected for seat in seats.values())


@pytest.mark.parametrize("seed", [*range(3), *map(extra, range(3, 15))])
def test_answers_rounded_to_cents_give_prices_near_the_exact_ones(seed):
    document = crowd(seed, tolerance="0.1")
    exact, _ = run(document)
    result, _ = run(document, people(document, lambda price: round(price, 2)))
    assert max(abs(result.prices[good] - price) for good, price in exact.prices.items()) <= Fraction(1, 10)
    assert enumeration.envy(document, result) <= Fraction(1, 10)


@pytest.mark.parametrize("seed", [*range(1, 8, 2), *map(extra, range(9, 24, 2))])
def test_unsteady_answers_within_half_the_tolerance_are_never_refused(seed):
    rng = random.Random(seed)
    document = crowd(seed, tolerance=4, compulsory=seed % 3 == 0)
    seats = people(document, lambda price: math.floor(price) + rng.randint(-1, 2))
    result, log = run(document, seats)
    assert result.status == "finished"
    assert Fraction(log[-1]["evidence"]["slack"]) <= 4
    assert not any(seat.corrected for seat in seats.values())


def careless(seed, **fields):
    """A market, and for each seat a person who mostly says anything that the bounds allow."""
    rng = random.Random(seed)
    document = random_market(seed, 4, 4 + seed % 2, top=60, bend=20, tolerance=1, binding=False, **fields)
    return document, people(document, lambda price: rng.choice([0, rng.randint(0, 99), price]))


@seeded(12, 36)
def test_careless_answers_end_in_a_result(seeds):
    overruled = 0
    for seed in seeds:
        result, log = run(*careless(seed, compulsory=seed % 6 == 0))
        assert result.status == "finished"
        assert result.rounds < 200
        assert len(set(asked(log))) == len(asked(log))
        overruled += "overruled" in log[-1]["evidence"]
    assert 0 < overruled < len(seeds) / 3


@picked([29, 30, 33], 40)
def test_one_careless_bidder_is_overruled_and_the_others_envy_nobody(seeds):
    overruled = 0
    for seed in seeds:
        rng = random.Random(seed)
        document = random_market(seed, 5, 5, top=100, bend=1, tolerance=1, binding=False)
        seats = people(document, lambda _, rng=rng: rng.randint(0, 100))
        result, log, verdict = audited(document, {"b0": seats["b0"]})
        assert enumeration.envy(document | {"bidders": document["bidders"][1:]}, result) <= 1
        if "overruled" in log[-1]["evidence"]:
            overruled += 1
            assert log[-1]["evidence"]["overruled"] == ["b0"]
            assert {flag["bidder"] for flag in verdict.flags if "opening offers" in flag["text"]} == {"b0"}
    assert overruled


def test_with_nobody_to_overrule_the_auction_fails_and_only_the_operator_reads_names(monkeypatch):
    monkeypatch.setattr(RevealedCurves, "discord", lambda _: 0)
    result, log = next(each for seed in range(36) if (each := run(*careless(seed)))[0].status == "failed")
    assert "within the tolerance of 1" in result.reason
    assert '"b' not in result.reason
    assert '"b' in log[-2]["report"]["notes"][-1]


def test_the_audit_lets_no_consistent_bidder_be_overruled():
    _, log = run(example("three-flats"))
    log[0]["version"], log[-1]["evidence"]["overruled"] = 2, ["4"]
    assert '"4" is held to its opening offers, though' in replay(resealed(log)).problems[0]


@pytest.mark.parametrize("seed", [*range(6), *map(extra, range(6, 30))])
def test_a_withdrawal_gives_the_auction_without_that_bidder_and_repeats_no_question(seed):
    document = random_market(seed, 4, 4, top=5, bend=3, lots=1 + seed % 2, compulsory=seed % 5 == 0)
    driven = Driven(document)
    for _ in range(seed % min(4, run(document)[0].rounds)):
        driven.close()
    driven.close(withdrawn={"b1": "left"})
    result = driven.finish()
    del document["bidders"][1]
    without, _ = run(document)
    assert result.prices == without.prices
    assert result.allocation == without.allocation | {"b1": {}}
    assert len(set(asked(driven.log))) == len(asked(driven.log))


def test_a_log_from_an_engine_that_asked_otherwise_is_resumed_without_repeats():
    document = example("three-flats")
    other = Driven(document | {"goods": document["goods"][::-1]})
    for _ in range(3):
        other.close()
    driven = Driven(document)
    driven.auction = restore([driven.log[0], *other.log[1:]])
    while driven.auction.result is None:
        driven.close()
    assert driven.auction.result.to_json()["prices"] == {"A": "1", "B": "1.5", "C": "2"}
    assert not set(asked(other.log)) & set(asked(driven.log))


def test_the_seed_decides_ties():
    document = scenario_of("A", [{"kind": "unit-demand", "values": {"A": 5}}] * 2)
    winners = {
        next(name for name, paid in run(document | {"seed": n})[0].payments.items() if paid) for n in range(9)
    }
    assert winners == {"b0", "b1"}


@seeded(2, 10)
def test_the_enumeration_finds_the_lowest_prices_when_trading_does_not(monkeypatch, seeds):
    def gives_up(self, allowance):
        yield from ()
        return False

    monkeypatch.setattr(Reassignment, "trade", gives_up)
    markets = [small_market(seed) for seed in seeds]
    markets += [random_market(seed, 4, 4, 60, 40, compulsory=seed % 3 == 0) for seed in seeds]
    for document in markets:
        result, log = run(document)
        assert result.prices == enumeration.lowest_prices(document)
        assert log[-1]["evidence"]["slack"] == "0"


def test_prices_with_long_fractions_still_add_up_to_a_result_that_replays():
    goods = [f"g{index}" for index in range(8)]
    valuations = [{"kind": "unit-demand", "values": {good: 9}} for good in goods]
    offers = {good: 1 + Fraction(1, 10**800 + 2 * index + 1) for index, good in enumerate(goods)}

    def pedant(question):
        held = question["holding"]
        shift = Fraction(held["payment"]) - offers.get(held["good"], 0)
        return {"prices": {good: write_money(offers[good] + shift) for good in question["goods"]}}

    result, _ = run(scenario_of(goods, [*valuations, None]), {"b8": pedant})
    assert (result.prices, result.house_balance) == (offers, 8)
