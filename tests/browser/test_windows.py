"""Windows on the pages: answers from values and by hand, the monitor, the replay and the create page."""

import random
import re
from itertools import product
from operator import mul

import pytest
from playwright.sync_api import expect

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.market import Market
from tests.browser.bidding import ARRIVED, check, play, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import example, marginal
from tests.browser.operating import button, cells, played, region
from tests.browser.suggesting import each, opened, seat
from tests.browser.test_operator_create import choose_format, create
from tests.engine.playing import play as simulated
from tests.engine.test_budgets import one_good_or_one_lot, several_goods
from tests.extras import seeded
from tests.formats.legs.test_windows import ECONOMIES, WINDOWS
from tests.oracle import Oracle, amount

BANDS = example("spring-bands") | WINDOWS | {"top_value": 500}


@pytest.fixture(scope="module")
def page(server, browser):
    with opened(server, browser) as ready:
        yield ready


@seeded(48, 240)
def test_the_pages_answer_has_the_true_demand_throughout_and_is_as_short_as_the_bots(page, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        scenario = ECONOMIES[seed % len(ECONOMIES)](seed) | {"format": "steepest-descent"}
        truth, (bidder, *others) = Oracle(scenario), scenario["bidders"]
        low = {good: rng.randint(-2, 6) for good in truth.names}
        high = {good: price + rng.randint(0, 3) for good, price in low.items()}
        question = {"kind": "window", "round": 1, "low": low, "high": high, "prices": low}
        (found,) = each(page, "suggest", [seat(scenario) | {"question": question}])
        told = scenario | {"bidders": [bidder | found["answer"], *others]}
        market, said, name = Market(read_scenario(told)), Oracle(told), bidder["name"]
        for row in product(*(range(low[good], high[good] + 1) for good in low)):
            prices = dict(zip(low, row, strict=True))
            best = said.demand(name, prices)
            assert best == truth.demand(name, prices), seed
            assert max(sum(map(mul, row, lots)) for lots in best) <= amount(found["stake"]), seed
        assert not found.get("regret"), seed
        if bidder["valuation"]["kind"] != "bids":
            by_bot = Bot(market, name, bidder["valuation"]).answer(question)
            assert Oracle(scenario | {"bidders": [bidder | by_bot]}).tables[name] == said.tables[name], seed


@seeded(4, 24)
def test_under_a_budget_the_pages_answers_end_as_the_bots_do(page, seeds):
    for seed, make in product(seeds, (one_good_or_one_lot, several_goods)):
        scenario = make(("ausubel", "descending")[seed % 2], seed) | WINDOWS

        def on_the_page(number, scenario=scenario):
            return lambda asked: each(page, "suggest", [seat(scenario, number) | {"question": asked}])[0][
                "answer"
            ]

        answerers = {bidder["name"]: on_the_page(n) for n, bidder in enumerate(scenario["bidders"])}
        by_bots = simulated(scenario).result
        del by_bots["welfare"]
        assert simulated(scenario, answerers).result == by_bots, seed


def test_from_values_it_is_one_tap_a_round_and_no_request_holds_a_winning_value(server, people):
    scenario = {
        **WINDOWS,
        "top_value": 100,
        "goods": [{"name": "low", "supply": 2}, {"name": "mid"}],
        "bidders": [
            marginal("ann", 2, low=[987651, 876541], mid=[15]),
            marginal("bot", low=[25, 8], mid=[9]),
        ],
    }
    created, (ann,) = seat_people(server, people, scenario, "ann", way=None)
    requests = people.requests(ann.page)
    press(ann.page, "Take the seat")
    ann.enter_values(hosted=False)
    start(server, created)
    expect(ann.page.locator(".suggestion")).to_have_text("At both ends of the range you choose 2 × low.")
    expect(ann.page.locator(".stake")).to_have_text("This answer can cost you up to 20.")
    check(scenario, play(server, created, ann), ann)
    assert ann.taps == len(ann.kinds) >= 3 and "window" in ann.kinds
    sent = [request.post_data or "" for request in requests]
    assert any("valuation" in body for body in sent) and not any(re.search("987|876", body) for body in sent)


def answered(person, number, action="Send my answer"):
    person.wait_for(number)
    person.page.evaluate(ARRIVED)
    press(person.page, action)


def test_by_hand_a_bidder_names_where_it_drops_each_lot(server, people):
    scenario = {
        **WINDOWS,
        "step": 20,
        "goods": [{"name": "low", "supply": 2}, {"name": "mid"}],
        "bidders": [marginal("ann", low=[90, 27], mid=[12]), marginal("bot", low=[35, 8], mid=[50])],
    }
    created, (ann,) = seat_people(server, people, scenario, "ann")
    page = ann.page
    press(page, "Take the seat")
    start(server, created)
    expect(title(page)).to_have_text("What do you want in these ranges of prices?")
    type_in(page, "How many: low", 2)
    type_in(page, "How many: mid", 1)
    type_in(page, "Drop above: mid", 12)
    expect(page.locator(".stake")).to_have_text("This answer can cost you up to 52.")
    answered(ann, 1)

    ann.wait_for(2)
    low = page.get_by_role("group", name="low", exact=True)
    type_in(low, "How many: low", 1)
    expect(page.get_by_role("alert").filter(has_text="you have asked for 2 × low")).to_be_visible()
    press(low, "Buy some at another price…")
    page.keyboard.insert_text("27")
    answered(ann, 2)
    # What it typed comes back in settlement, for one tap.
    ann.has_values = True
    state = play(server, created, ann)
    check(scenario, state, ann)
    assert state["result"]["prices"] == {"low": "27", "mid": "12"}


@pytest.mark.parametrize("name", ["vickrey-english", "vickrey-dutch"])
def test_by_hand_one_who_takes_one_room_gives_a_price_for_each_just_once(server, people, name):
    values = {"ann": (47, 31), "bob": (44, 20), "cy": (12, 26)}
    bidders = [
        {"name": each, "valuation": {"kind": "unit-demand", "values": {"attic": attic, "box": box}}}
        for each, (attic, box) in values.items()
    ]
    goods = [{"name": good, "start": 60 * (name == "vickrey-dutch")} for good in ("attic", "box")]
    scenario = {"format": name, "step": 15, "goods": goods, "bidders": bidders} | WINDOWS
    created, (ann,) = seat_people(server, people, scenario, "ann")
    press(ann.page, "Take the seat")
    start(server, created)
    type_in(ann.page, "Most you would pay: attic", 47)
    type_in(ann.page, "Most you would pay: box", 31)
    ann.has_values = True
    check(scenario, play(server, created, ann), ann)


def test_by_hand_a_seat_that_was_answered_elsewhere_starts_from_what_stands(server, people, as_operator):
    created, (north,) = seat_people(server, people, BANDS, "north")
    start(server, created)
    for number in (1, 2):
        north.answer_elsewhere(number)
    answered(north, 3)
    north.wait_for(4)
    state = server.operator.get(f"/auctions/{created['id']}").json()
    assert (state["flags"], state["window"]["low"]) == ([], state["prices"])
    monitor = as_operator(f"/auctions/{created['id']}")
    expect(region(monitor, "Prices").locator("rect.window.open")).to_have_count(2)


def test_a_loser_is_told_that_it_is_out(server, people):
    bidders = [marginal("ann", vase=[15]), marginal("bob", vase=[90]), marginal("cy", vase=[80])]
    scenario = {"step": 20, "goods": [{"name": "vase"}], "bidders": bidders} | WINDOWS
    created, (ann, bob) = seat_people(server, people, scenario, "ann", "bob")
    press(ann.page, "Take the seat")
    start(server, created)
    bob.answer_elsewhere(1)
    type_in(ann.page, "How many: vase", 1)
    type_in(ann.page, "Drop above: vase", 15)
    answered(ann, 1)
    expect(title(ann.page)).to_have_text("You are out.")


def test_the_monitor_and_the_replay_show_the_windows_and_the_path_inside(server, as_operator):
    path = played(server, BANDS)
    rounds = server.operator.get(f"{path}/rounds").json()["items"]
    windows = [entry for entry in rounds if not entry["settlement"]]
    page = as_operator(path)
    expect(region(page, "Prices").locator("rect.window")).to_have_count(2 * len(windows))
    corners = re.findall("[ML]", region(page, "Prices").locator("path.line").first.get_attribute("d"))
    assert len(corners) == sum(len(entry["legs"]) for entry in windows) + len(rounds) - len(windows)

    page = as_operator(f"{path}/replay?round=2")
    expect(page.locator("#verdict")).to_contain_text("The audit passed.")
    expect(page.locator("#story")).to_contain_text("with low from 240 to 280 and mid from 130 to 170.")
    expect(cells(page, "Answers", "north").first).to_contain_text("×")
    for _ in rounds[2:]:
        page.locator("#forward").click()
    expect(page.locator("#position")).to_have_text(f"Round {len(rounds)} of {len(rounds)}")
    expect(region(page, "Who gets what")).to_be_visible()


@pytest.mark.parametrize(
    ("goods", "choice", "name", "ask"),
    [
        (1, "", "ausubel", "legs"),
        (2, "", "ausubel", "windows"),
        (2, "legs", "ausubel", "legs"),
        (2, "", "product-mix", "legs"),
    ],
)
def test_the_create_page_chooses_windows_where_there_are_several_goods(
    server, as_operator, goods, choice, name, ask
):
    page = as_operator("/new")
    if goods == 2:
        button(page, "Add a good").click()
        page.get_by_label("Name of good 2").fill("Pass")
    page.get_by_label("Each round asks about").select_option(choice)
    choose_format(page, name)
    assert create(server, page)["ask"] == ask
