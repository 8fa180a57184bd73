"""The spectrum clock by hand and from values on a phone, and on the operator's pages."""

import random
import re
from fractions import Fraction
from itertools import product
from operator import eq, ge

from playwright.sync_api import expect

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.formats.spectrum_clock.questions import QuantitiesAnswer, QuantitiesQuestion
from auctioneer.market import Market
from auctioneer.scenario.errors import WalrasError
from tests.browser.bidding import BOTTOM, PHONE, play, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import SIX_GOODS
from tests.browser.operating import MARKUP, region
from tests.engine.playing import example
from tests.live import eventually

CLOCK = {"format": "spectrum-clock", "disclosure": "demand", "seed": 1}
FITS = "document.documentElement.scrollWidth <= innerWidth"


def bot(name, **values):
    return {"name": name, "valuation": {"kind": "marginal", "values": values}}


def test_a_switch_by_hand_is_applied_in_part(server, people, as_operator):
    goods = [
        {"name": "low", "supply": 3, "reserve": 220, "points": 2},
        {"name": MARKUP, "supply": 6, "reserve": 90},
        {"name": "high", "supply": 1, "reserve": 10},
    ]
    bidders = [{"name": "Ann", "budget": 900}, bot("Bob", low=[500], high=[12]), bot("Cyd", high=[30])]
    created = server.create(CLOCK | {"goods": goods, "bidders": bidders})
    start(server, created)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    press(page, "By hand")
    for _ in range(3):
        press(page, "More: I want of low")
    eligibility = page.get_by_role("group", name="Eligibility")
    expect(eligibility).to_contain_text("Points used6")
    press(page, "Send my bids")

    low = page.get_by_role("row").filter(has_text="low")
    expect(low.locator("td.number")).to_have_text(["3", "220", "242", "4"])
    expect(page.locator(".stake")).to_contain_text("726")
    type_in(page, "I want of low", 1)
    expect(eligibility).to_contain_text("At risk4")
    type_in(page, f"I want of {MARKUP}", 5)
    expect(page.get_by_role("alert")).to_contain_text("use 7 points, and your eligibility is 6")
    type_in(page, f"I want of {MARKUP}", 4)
    for price, slip in (("219", "The price is already 220."), ("230.5", "Use a multiple of 1.")):
        type_in(page, "From the price of low", price)
        press(page, "Send my bids")
        expect(low).to_contain_text(slip)
    type_in(page, "From the price of low", 231)
    type_in(page, f"From the price of {MARKUP}", 100)
    expect(page.get_by_text("Use a price from 90 to 99.")).to_be_visible()
    type_in(page, f"From the price of {MARKUP}", 90)
    expect(eligibility).to_contain_text("Points used6 of 6At risk0")
    expect(page.locator(".stake")).to_contain_text("704")
    assert page.evaluate(FITS)
    press(page, "Send my bids")

    told = page.locator(".last-round")
    expect(told).to_contain_text(
        "Cut low to 1 at 231 – applied in part, 1 of 2: demand would have fallen below"
    )
    expect(told).to_contain_text(
        f"Raise {MARKUP} to 4 at 90 – applied in part, 2 of 4: too little eligibility"
    )
    expect(low.locator("td.number")).to_have_text(["2", "231", "255", "3"])
    monitor = as_operator(f"/auctions/{created['id']}")
    standing = region(monitor, "Eligibility and bids").get_by_role("row").filter(has_text="Ann")
    expect(standing.locator("td")).to_have_text(["6", "6", "2", "2"])

    for good, wanted in {"low": "1", MARKUP: "4"}.items():
        expect(page.get_by_label(f"I want of {good}", exact=True)).to_have_value(wanted)
        type_in(page, f"I want of {good}", 2)
    press(page, "Keep what I hold")
    expect(title(page)).to_have_text(f"You get 2 × low and 2 × {MARKUP}.")
    expect(page.locator(".bill tfoot")).to_contain_text("642")

    monitor.goto(f"{server.url}/auctions/{created['id']}/replay?round=2")
    expect(monitor.locator("#story")).to_contain_text("2 in part")
    expect(monitor.locator("#answers")).to_contain_text("From 231: 1 × low (applied in part, 1 of 2")
    expect(monitor.locator("#verdict")).to_contain_text("The audit passed")


def test_six_goods_by_hand_fit_two_screens_and_thirty_taps(server, people):
    scenario = SIX_GOODS | CLOCK | {"step": 20}
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    result, among_bots = play(server, created, ann)["result"], simulate(read_scenario(scenario)).to_json()
    assert (result["allocation"], result["prices"]) == (among_bots["allocation"], among_bots["prices"])
    assert ann.taps <= 30
    assert ann.tallest <= 2 * PHONE["height"]


def test_a_stop_beyond_the_round_is_kept_until_the_price_gets_there(server, people):
    scenario = {"goods": [{"name": "x"}], "bidders": [{"name": "Ann"}, bot("Bob", x=[90])]}
    created = server.create(CLOCK | scenario)
    start(server, created)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    press(page, "By hand")
    type_in(page, "I want of x", 1)
    press(page, "Send my bids")
    expect(page.locator(".stake")).to_contain_text("up to 10.")
    type_in(page, "I want of x", 0)
    type_in(page, "From the price of x", 24)
    press(page, "Keep what I hold")
    expect(page.locator(".stake")).to_contain_text("up to 20.")
    page.reload()
    press(page, "Keep what I hold")
    press(page, "Send my bids")
    press(page, "Send it anyway")
    assert server.finish(created["id"])["result"]["prices"] == {"x": "24"}


def test_among_thousands_of_goods_a_bidder_finds_its_own(server, people):
    goods = [{"name": f"area {number}", "supply": 3, "reserve": 100} for number in range(3233)]
    rival = bot("Bob", **{"area 3001": [500, 500, 500]})
    created = server.create(CLOCK | {"goods": goods, "bidders": [{"name": "Ann"}, rival]})
    start(server, created)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    press(page, "By hand")
    rows = page.get_by_role("table", name="Your bids").locator("tbody tr")
    expect(rows).to_have_count(20)
    for good in ("area 2718", "area 3001"):
        type_in(page, "Find a good", good)
        type_in(page, f"I want of {good}", 2)
    page.get_by_label("Find a good").press("Enter")
    expect(page.get_by_text("Your bids for 1 good not shown count too.")).to_be_visible()
    type_in(page, "Find a good", "")
    page.get_by_label("Only what I ask for").check()
    expect(rows).to_have_count(2)
    press(page, "Send my bids")

    expect(page.get_by_label("Only what I hold")).to_be_checked()
    expect(rows.locator("th")).to_have_text([re.compile("area 2718"), re.compile("area 3001")])
    type_in(page, "I want of area 3001", 1)
    press(page, "Cut more later: area 3001")
    type_in(page, "From the price of area 3001, step 2", 107)
    page.reload()
    type_in(page, "Find a good", "area 5")
    press(page, "Send my bids")
    result = eventually(lambda: server.operator.get(f"/auctions/{created['id']}").json()["result"])
    assert (result["allocation"]["Ann"], result["prices"]["area 3001"]) == ({"area 2718": 2}, "107")


def test_among_thousands_of_goods_values_are_typed_once_and_can_be_changed(server, people):
    goods = [{"name": f"area {number}", "supply": 3, "reserve": 100} for number in range(3233)]
    rival = bot("Bob", **{"area 3001": [500, 500]})
    created = server.create(CLOCK | {"goods": goods, "bidders": [{"name": "Ann"}, rival]})
    start(server, created)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    for good, values in {"area 3001": [300, 200], "area 2718": [150]}.items():
        page.locator("#stage").get_by_label("Find a good").fill(good)
        for nth, value in zip(("1st", "2nd"), values, strict=False):
            type_in(page, f"{good}, {nth}", value)
    expect(page.get_by_text("Your values for 1 good not shown count too.")).to_be_visible()
    press(page, "Use these values")
    expect(page.locator(".suggestion")).to_have_text("You want 1 × area 2718 and 2 × area 3001.")
    press(page, "Confirm")

    expect(page.locator(".stake")).to_have_text("This answer can cost you up to 330.")
    press(page, "Change my values")
    page.locator("#stage").get_by_label("Find a good").fill("")
    page.get_by_label("Only those with a value").check()
    type_in(page, "area 3001, 2nd", 107)
    press(page, "Use these values")
    expect(page.locator(".suggestion")).to_contain_text("and drop 1 × area 3001 at 107.")
    assert page.evaluate(BOTTOM) <= PHONE["height"]
    press(page, "Go on by itself")
    expect(page.locator(".bill tfoot")).to_contain_text("207")


def test_values_warn_a_bidder_by_hand_unless_the_help_is_off(server, people):
    for helps in (True, False):
        bidders = [{"name": "Ann"}, bot("Bob", x=[500])]
        scenario = {"goods": [{"name": "x", "reserve": 100}], "bidders": bidders, "bidding_help": helps}
        created = server.create(CLOCK | scenario)
        server.operator.put(f"/auctions/{created['id']}/seats/0/values", json=bot("", x=[105])["valuation"])
        start(server, created)
        page = people.visit(created["bidders"][0]["link"], **PHONE)
        if helps:
            press(page, "By hand")
        type_in(page, "I want of x", 1)
        expect(page.get_by_role("group", name="How you bid")).to_be_visible(visible=helps)
        press(page, "Send my bids")
        press(page, "Keep what I hold")
        if helps:
            expect(page.get_by_role("dialog")).to_contain_text("you would lose money on x at 110.")
        else:
            expect(page.locator(".stake")).to_contain_text("121")


def test_a_bidder_who_asks_for_nothing_is_warned_and_then_out(server, people):
    bidders = [{"name": "Ann"}, {"name": "Bob"}, bot("Cyd", x=[500])]
    created = server.create(CLOCK | {"goods": [{"name": "x", "reserve": 10}], "bidders": bidders})
    start(server, created)
    ann, bob, _ = created["bidders"]
    page = people.visit(ann["link"], **PHONE)
    press(page, "By hand")
    press(page, "Ask for nothing")
    expect(page.get_by_role("dialog")).to_contain_text("could not bid again")
    press(page, "Send it anyway")
    server.seat(bob["token"]).put("/seat/answers/1", json={"bids": [{"good": "x", "lots": 1}]})
    expect(title(page)).to_have_text("You are out.")
    page.get_by_text("How this auction works").click()
    expect(page.locator("#board")).to_contain_text("Use less than 100% of it")


def test_the_create_page_keeps_points_eligibility_and_activity(as_operator):
    page = as_operator("/new")
    press(page, "An example")
    page.get_by_role("radio", name="Spectrum sale").check()
    page.get_by_label("Points of good 2").fill("3")
    with page.expect_request(lambda sent: sent.url.endswith("/check") and "90%" in sent.post_data) as sent:
        page.get_by_label("Activity required").fill("90")
    wanted = example("spectrum-sale", activity="90%", seed=None)
    wanted["goods"][1]["points"] = 3
    assert read_scenario(sent.value.post_data) == read_scenario(wanted)


def dearest_outcome(market, question, bids):
    """By trying every holding that the bids and limits allow, each good at the most that it could cost."""
    options = []
    for good in range(3):
        held, clock = question.holding[good], question.span(market, good)[1]
        own = {held: clock}
        for bid in (each for each in bids if each.good == good):
            if bid.change < 0:
                own |= dict.fromkeys(range(bid.lots + 1, bid.lots - bid.change + 1), bid.price)
            own |= {bid.lots: clock} if bid.change < 0 else dict.fromkeys(range(held, bid.lots + 1), clock)
        options.append(own.items())
    return max(
        market.money_out(sum(lots * price for lots, price in each))
        for each in product(*options)
        if sum(lots * good.points for (lots, _), good in zip(each, market.goods, strict=True))
        <= question.eligibility
        and sum(lots for lots, _ in each) <= (market.limits["A"].max_lots or 99)
    )


def test_the_page_never_understates_what_bids_can_cost(server, people):
    cases, costs = [], []
    for rng in map(random.Random, range(300)):
        goods = [{"name": name, "supply": 5, "points": rng.randint(1, 3)} for name in "abc"]
        bidder = {"name": "A", "max_lots": rng.choice([None, 8])}
        market = Market(read_scenario(CLOCK | {"tick": "0.5", "lot": 3, "goods": goods, "bidders": [bidder]}))
        posted = {name: rng.randint(1, 40) for name in "abc"}
        holding = {good: rng.randint(1, 2) for good in range(3)}
        eligibility = sum(goods[good]["points"] * lots for good, lots in holding.items()) + rng.randint(0, 3)
        prices = ({name: str(price + step) for name, price in posted.items()} for step in (0, 9))
        question = QuantitiesQuestion(*prices, holding, eligibility)
        bids = [
            {"good": name, "lots": rng.randint(0, 4), "price": posted[name] + step}
            for name in "abc"
            for step in sorted(rng.sample(range(10), rng.randint(0, 2)))
        ]
        try:
            accepted = question.accept(market, "A", QuantitiesAnswer(bids=bids))
        except WalrasError:
            continue
        cases.append([question.write(market), {"bids": bids}, market.brief("A").model_dump(mode="json")])
        costs.append(dearest_outcome(market, question, accepted))
    assert len(cases) > 80
    script = """async (cases) => {
      const { mostCost } = await import("/static/kinds/quantities/exposure.js");
      return cases.map(([question, answer, rules]) =>
        String(mostCost(question, answer, { rules, goods: rules.goods })));
    }"""
    shown = list(map(Fraction, people.visit(f"{server.url}/").evaluate(script, cases)))
    assert all(map(ge, shown, costs))
    assert sum(map(eq, shown, costs)) > len(costs) / 2
