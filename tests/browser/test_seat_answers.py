"""The answers that the bidder's page works out from values, against the Python bot and brute force."""

import random
from fractions import Fraction
from functools import partial
from itertools import combinations
from operator import le, mul

import pytest

from auctioneer.engine.admission import parse_scenario, read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.rounds import question_for
from auctioneer.engine.simulation import simulate
from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING, with_nothing
from auctioneer.market.demand.wire import SetDocument, accept_set
from auctioneer.scenario.errors import ScenarioError
from tests import markets
from tests.browser.bidding_markets import example
from tests.browser.suggesting import each, leg, opened, seat
from tests.engine.test_house_money import capacities
from tests.extras import seeded
from tests.formats.spectrum_clock.bidding import random_caps
from tests.oracle import Oracle


@pytest.fixture(scope="module")
def page(server, browser):
    with opened(server, browser) as ready:
        yield ready


def fewest(market, bidder, written):
    """A substitutes set is fixed by the least that it holds on each set of places."""
    demand = accept_set(market, bidder, SetDocument.model_validate(written))
    return [demand.least(subset) for subset in subsets(market)]


def subsets(market):
    places = [NOTHING, *range(len(market.names))]
    return [set(some) for size in range(len(places)) for some in combinations(places, size)]


def sets_of(market, bidder, answer):
    changes = answer.get("changes", [{"after": 0, **answer}])
    return [(change["after"], fewest(market, bidder, change["demand"])) for change in changes]


def limited(seed):
    """Lists whose bids, some negative, add up to more than the seat may have."""
    rng = random.Random(seed)
    scenario = (markets.negative_bids if seed % 2 else markets.buyers)(seed) | {"binding": True}
    names = [good["name"] for good in scenario["goods"]]
    for bidder in scenario["bidders"]:
        if bidder["valuation"]["kind"] == "bids":
            bidder["valuation"]["bids"] += markets.bids(rng, names, 6)["bids"]
        bidder |= rng.choice([{}, {"max_lots": rng.randint(1, 3)}, {"may_buy": {rng.choice(names): 1}}])
    return scenario


def leg_markets(seeds):
    for seed in seeds:
        for economy in markets.ECONOMIES:
            yield markets.with_starts(economy(seed), seed) | {"format": "steepest-descent"}
        for name in ("vickrey-english", "vickrey-dutch", "vickrey-english-dutch"):
            yield markets.with_starts(markets.one_lot_each(seed), seed) | {"format": name}
        for name in ("ausubel", "descending", "two-phase"):
            yield markets.with_starts(markets.buyers(seed + 4), seed) | {"format": name}
        yield from map(limited, range(4 * seed, 4 * seed + 4))
        for number in range(4 * seed, 4 * seed + 4):
            yield markets.with_starts(capacities(number), number) | {"format": "two-phase"}
    if 0 in seeds:
        yield from map(example, ("slots-and-gate", "spring-bands"))
        yield markets.large(1, goods=6, bidders=3, top=5, supply=2) | {"tick": "0.25", "lot": "0.1"}


@seeded(2, 4)
def test_sets_and_results_are_the_bots_in_every_leg_format(page, seeds):
    forms = set()
    for scenario in leg_markets(seeds):
        parsed = read_scenario({"seed": 1, **scenario})
        market, asked = Market(parsed), []

        def recorder(number, bidder, market=market, asked=asked):
            bot = Bot(market, bidder.name, bidder.valuation)
            return lambda put: asked.append((number, put, bot.answer(put))) or asked[-1][2]

        names = [bidder.name for bidder in parsed.bidders]
        by_bots = simulate(
            parsed, {bidder.name: recorder(number, bidder) for number, bidder in enumerate(parsed.bidders)}
        )
        seats = [seat(scenario, number) for number in range(len(names))]
        found = each(
            page, "suggest", [seats[number] | {"question": question} for number, question, _ in asked]
        )
        given = {name: {} for name in names}
        for (number, question, truth), ours in zip(asked, found, strict=True):
            name = names[number]
            assert sets_of(market, name, ours["answer"]) == sets_of(market, name, truth), (scenario, question)
            assert not ours.get("remark")
            assert not ours.get("regret"), (scenario, question)
            given[name][question["round"]] = ours["answer"]
            forms |= {key for change in ours["answer"].get("changes", []) for key in change["demand"]}
        answerers = {
            name: lambda question, said=said: said[question["round"]] for name, said in given.items()
        }
        assert simulate(parsed, answerers).to_json() == by_bots.to_json()
    assert forms == {"base", "choices", "cancels", "bundles"}


def test_values_cut_to_the_limits_give_the_sets_of_brute_force(page):
    cut = 0
    for seed in range(16, 46):
        scenario, rng = limited(seed), random.Random(seed)
        market, bidder = Market(parse_scenario(scenario)), scenario["bidders"][0]
        free = {**scenario, "binding": False, "bidders": [{"name": "b0", "valuation": bidder["valuation"]}]}
        table = Oracle(free).tables["b0"]
        caps = [
            min(good["supply"], bidder.get("may_buy", {}).get(good["name"], 99)) for good in scenario["goods"]
        ]
        allowed = [row for row in table if all(map(le, row, caps)) and sum(row) <= bidder.get("max_lots", 99)]
        cut += len(allowed) < len(table)
        tried = [{name: rng.randint(0, 4) for name in market.names} for _ in range(8)]
        cases = [seat(scenario) | {"question": {"kind": "demand", "prices": prices}} for prices in tried]
        for prices, ours in zip(tried, each(page, "suggest", cases), strict=True):
            costs = {row: sum(map(mul, row, prices.values())) for row in allowed}
            most = max(table[row] - costs[row] for row in allowed)
            best = [row for row in allowed if table[row] - costs[row] == most]
            points = [with_nothing(dict(enumerate(row))) for row in best]
            least = [min(sum(point[place] for place in some) for point in points) for some in subsets(market)]
            assert fewest(market, "b0", ours["answer"]["demand"]) == least, (scenario, prices)
            assert Fraction(ours["stake"]) == max(costs[row] for row in best)
    assert cut > 15


def by_the_page(page, scenario):
    def answerer(number):
        known = seat(scenario, number)

        def answer(question):
            (ours,) = each(page, "suggest", [known | {"question": question}])
            assert not ours.get("regret")
            return ours["answer"]

        return answer

    seats = {bidder["name"]: answerer(number) for number, bidder in enumerate(scenario["bidders"])}
    return simulate(read_scenario(scenario), seats).to_json()


@pytest.mark.parametrize(
    ("name", "economy", "seed"),
    [
        ("singleton", markets.buyers, 5),
        ("singleton", limited, 4),
        ("cutting-plane", markets.complements, 1),
        ("cutting-plane", markets.negative_bids, 1),
        *(("serial-vickrey", partial(markets.one_lot_each, lots=1), seed) for seed in (0, 5, 6)),
    ],
)
def test_results_are_the_bots_where_ties_may_be_broken_either_way(page, name, economy, seed):
    scenario = economy(seed) | {"format": name}
    ours, theirs = by_the_page(page, scenario), simulate(read_scenario(scenario)).to_json()
    assert (ours["status"], ours["prices"]) == ("finished", theirs["prices"])
    assert ours["discounts"] == theirs["discounts"]
    if not scenario.get("binding"):
        Oracle(scenario).check(ours)


@pytest.mark.parametrize(("name", "error"), [("three-flats", 0), ("housing-market", Fraction(1, 100))])
def test_results_are_the_bots_with_budgets(page, name, error):
    scenario = example(name) | {"seed": 1}
    ours, theirs = by_the_page(page, scenario), simulate(read_scenario(scenario)).to_json()
    assert ours["allocation"] == theirs["allocation"]
    for good, price in ours["prices"].items():
        assert abs(Fraction(price) - Fraction(theirs["prices"][good])) <= error


def clocks(seeds):
    """Every kind of values under every limit, with points that are equal or not."""
    for seed in seeds:
        rng = random.Random(seed)
        economy = (markets.buyers, markets.negative_bids, markets.tables, markets.one_lot_each)[seed % 4]
        scenario = economy(seed, top=rng.choice([6, 20]))
        names = [good["name"] for good in scenario["goods"]]
        # Too many bundles for a table, so that these are filled greedily.
        lots = rng.choice([1, 1, 9])
        for good in scenario["goods"]:
            good |= {"supply": good["supply"] * lots, "points": rng.randint(1, 3) if seed % 3 else 1}
        pair = [{"bundle": {}, "value": 0}, {"bundle": dict.fromkeys(names, 1), "value": 11}]
        scenario["bidders"].append({"name": "all", "valuation": {"kind": "table", "entries": pair}})
        for bidder in scenario["bidders"]:
            valuation = bidder["valuation"]
            for bid in valuation.get("bids", []):
                bid["quantity"] *= lots
            if "values" in valuation:
                valuation["values"] = dict(reversed(valuation["values"].items()))
            limits = {"max_lots": 2 * lots, "budget": rng.randint(3, 15) * lots, "eligibility": 4 * lots}
            limits["may_buy"] = {names[0]: rng.randint(0, 1)}
            bidder |= {key: limit for key, limit in limits.items() if rng.random() < 0.25}
        scale = rng.choice([{}, {"tick": "0.25"}, {"lot": "0.5", "tick": "0.5"}])
        rules = {"step": rng.choice(["50%", 2, 3]), "activity": rng.choice(["100%", "60%"])}
        rules |= random_caps(rng, scenario) if seed % 4 == 3 else {}
        yield scenario | scale | rules | {"format": "spectrum-clock"}


@seeded(30, 90)
def test_bids_are_the_bots_in_the_spectrum_clock(page, seeds):
    cases, truths = [], []
    for scenario in clocks(seeds):
        entries, seats = [], {}
        simulate(read_scenario(scenario), on_entry=entries.append)
        for number, bidder in enumerate(scenario["bidders"]):
            seats[bidder["name"]] = seat(scenario, number)
        for entry in entries[1:-1]:
            for name, answer in entry["answers"].items():
                cases.append(seats[name] | {"question": question_for(entry, name)})
                truths.append(answer)
    found = each(page, "suggest", cases)
    for case, ours, truth in zip(cases, found, truths, strict=True):
        assert ours["answer"] == truth, case
        # A combination is held to the first price point at which it loses, which may be a tick too far.
        assert case["valuation"]["kind"] == "table" or not ours.get("regret"), case
    assert sum(len(truth["bids"]) > 1 for truth in truths) > 150 * len(seeds) / 90
    remarks = " ".join(ours.get("remark", "") for ours in found)
    assert all(words in remarks for words in ("Your budget stops", "your eligibility is", "only in part"))


def test_the_page_refuses_the_values_that_the_engine_does(page):
    cases, refused = [], []
    for seed in range(90):
        rng = random.Random(seed)
        scenario = rng.choice([markets.negative_bids, markets.tables, markets.complements])(seed)
        valuation = scenario["bidders"][0]["valuation"]
        spoilt = rng.choice(valuation.get("bids") or valuation["entries"])
        if "values" in spoilt:
            spoilt["values"] = spoilt["values"] | {"g0": rng.randint(0, 6)}
        else:
            spoilt["value"] += rng.randint(-1, 1)
        cases.append(seat(scenario))
        try:
            Bot(Market(parse_scenario(scenario)), "b0", valuation)
            refused.append(False)
        except ScenarioError:
            refused.append(True)
    assert [bool(fault) for fault in each(page, "fault", cases)] == refused
    assert 20 < sum(refused) < 70


def test_changed_values_never_take_back_what_was_let_go(page):
    """Whatever stands from other values, the answer is valid and moves only with the prices."""
    cases, checks = [], []
    for seed in range(60):
        rng, scenario = random.Random(seed), markets.buyers(seed) | {"binding": False}
        market = Market(parse_scenario(scenario))
        rising = rng.sample(market.names, rng.randint(1, len(market.names)))
        standing = {name: rng.randint(0, 2) for name in market.names}
        question = leg(standing, 4, rising) | {"prices": {name: rng.randint(0, 4) for name in market.names}}
        cases.append(seat(scenario) | {"question": question})
        checks.append(
            (market, question, {market.number(name) for name in rising}, sum(map(standing.get, rising)))
        )
    found = each(page, "suggest", cases)
    for (market, question, raised, held), ours in zip(checks, found, strict=True):
        check_answer(market, "b0", question, ours["answer"])
        for change in ours["answer"]["changes"]:
            demand = accept_set(market, "b0", SetDocument.model_validate(change["demand"]))
            assert -demand.least({NOTHING, *range(len(market.names))} - raised) == held
            assert demand.least(raised) < held
            held = demand.least(raised)
    assert sum(bool(ours.get("remark") and ours["answer"]["changes"]) for ours in found) > 15
