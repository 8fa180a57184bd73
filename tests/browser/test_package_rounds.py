"""The package formats in rounds, by hand and from values on a phone, and on the operator's pages."""

import re

import pytest
from playwright.sync_api import expect

from auctioneer.engine.bot import Bot
from tests.browser.bidding import ARRIVED, PHONE, press, start, title, type_in, without_values
from tests.browser.operating import MARKUP, agree, button, cells, region
from tests.browser.test_operator_create import choose_format, create
from tests.server.playing import example, ok, outcome, simulated

FITS = "document.documentElement.scrollWidth <= innerWidth"


def table(**values):
    entries = [{"bundle": dict.fromkeys(goods, 1), "value": value} for goods, value in values.items()]
    return {"kind": "table", "entries": [{"bundle": {}, "value": 0}, *entries]}


ANN = {"A": 10, "B": 11, "C": 12, "D": 9, "AB": 40, "CD": 38, "ABC": 52, "ABCD": 61}
FOUR = {
    "format": "package-rounds",
    "seed": 1,
    "goods": [{"name": name} for name in "ABCD"],
    "bidders": [
        {"name": "Ann", "valuation": table(**ANN)},
        {"name": "Bo", "valuation": table(A=15, B=14, C=20, D=18, BC=36, CD=45, AD=30, BCD=50)},
        {"name": MARKUP, "valuation": table(A=18, B=8, D=16, AC=33, BD=26, ABD=44)},
    ],
}


def seated(server, people, scenario, purpose="sale"):
    created = ok(server.operator.post(f"/auctions?purpose={purpose}", json=without_values(scenario, "Ann")))
    start(server, created)
    return created, people.visit(created["bidders"][0]["link"], **PHONE)


def package(page, number):
    return page.get_by_role("group", name=f"Package {number}", exact=True)


def enter(page, number, goods, amount):
    for good in goods:
        package(page, number).get_by_role("button", name=re.compile(f"^{good}( at|$)")).click()
    package(page, number).get_by_label(" in all: ").fill(str(amount))


def send(page, name):
    page.evaluate(ARRIVED)
    expect(button(page, name)).not_to_have_attribute("aria-disabled", "true")
    press(page, name)


def in_round(page, number):
    expect(page.locator(".question > .eyebrow")).to_contain_text(f"Round {number} ·")


@pytest.mark.parametrize("format", ["package-rounds", "combinatorial-clock"])
def test_a_list_on_the_device_bids_as_a_bot_does(server, people, as_operator, format):
    scenario = FOUR | {"format": format} | ({"step": 5} if format != "package-rounds" else {})
    created, page = seated(server, people, scenario)
    seat, sent = server.seat(created["bidders"][0]["token"]), people.requests(page)
    for number, (goods, value) in enumerate(ANN.items(), start=1):
        if number > 1:
            press(page, "Add a package")
        enter(page, number, goods, value)
    assert page.evaluate(FITS)
    press(page, "Use these values")
    used_up = 0
    while not (state := ok(seat.get("/seat?wait=60")))["result"]:
        question = state["question"]
        in_round(page, question["round"])
        due = Bot.for_seat(state["auction"], table(**ANN)).answer(question)
        with page.expect_request(f"**/seat/answers/{question['round']}") as request:
            send(page, "Confirm")
            if len(due.get("bids", ())) < question.get("count", 0):
                expect(page.get_by_role("dialog")).to_contain_text("you want no other package at any price")
                agree(page, "I want no other")
                used_up += 1
        assert request.value.response().ok
        given = request.value.post_data_json
        assert given.get("bundle") == due.get("bundle")
        assert sorted(each["value"] for each in given.get("bids", ())) == sorted(
            each["value"] for each in due.get("bids", ())
        )
    assert used_up == (format == "package-rounds")
    assert not any("entries" in (request.post_data or "") for request in sent)
    result = server.finish(created["id"])["result"]
    assert outcome(result) == outcome(simulated(scenario))
    expect(title(page)).to_contain_text("You get 1")
    expect(page.locator(".bill tfoot td")).to_have_text(result["payments"]["Ann"])

    replay = as_operator(f"/auctions/{created['id']}/replay")
    expect(replay.get_by_text("The audit passed.")).to_be_visible()
    expect(cells(replay, "Answers", "Ann")).to_contain_text("for A, B, C and D")
    for number in range(2, result["rounds"] + 1):
        replay.locator("#forward").click()
        expect(replay.locator("#position")).to_contain_text(f"Round {number} of")
    expect(region(replay, "Why")).to_contain_text("proved best")


def test_package_rounds_by_hand_and_the_gap_on_the_monitor(server, people, as_operator):
    created, page = seated(server, people, FOUR)
    monitor = as_operator(f"/auctions/{created['id']}")
    press(page, "By hand")
    enter(page, 1, "AB", 40)
    enter(page, 2, "AB", 30)
    expect(package(page, 2)).to_contain_text("This is package 1 again.")
    enter(page, 2, "CD", 61)
    send(page, "Send my bids")
    expect(page.get_by_role("dialog")).to_contain_text("You name 2 packages, and the round asks for 3.")
    agree(page, "Go back")
    enter(page, 3, "ABC", 52)
    assert page.evaluate(FITS)
    send(page, "Send my bids")

    in_round(page, 2)
    report = ok(server.operator.get(f"/auctions/{created['id']}"))["report"]
    assert int(report["gap"]) > 0
    expect(region(monitor, "Progress")).to_contain_text(f"Best total{report['best']}Gap{report['gap']}")
    expect(region(monitor, "The proof").get_by_role("img")).to_have_accessible_name(
        re.compile("After round 1")
    )
    enter(page, 1, "AB", 41)
    expect(package(page, 1)).to_contain_text("You have bid 40 on this already")
    enter(page, 1, "ABCD", 41)
    expect(package(page, 1)).to_contain_text("Your answer in round 1 allows 40 at most: ")
    enter(page, 1, "", 38)
    send(page, "Send my bids")
    agree(page, "I want no other")
    expect(title(page)).to_contain_text("You get 1")
    expect(region(monitor, "Why")).to_contain_text("The winners are proved best.")
    assert outcome(server.finish(created["id"])["result"]) == outcome(simulated(FOUR))


def test_a_used_up_list_is_never_sent_unattended(server, people):
    created, page = seated(server, people, FOUR)
    enter(page, 1, "AB", 40)
    press(page, "Use these values")
    send(page, "Go on by itself")
    expect(page.get_by_text("Your list has only 1 more package to bid on")).to_be_visible()
    expect(button(page, "Go on by itself")).to_have_count(0)
    assert ok(server.operator.get(f"/auctions/{created['id']}"))["waiting_for"] == ["Ann"]


def test_a_combinatorial_clock_and_its_assignment_by_hand(server, people, as_operator):
    def bot(name, **values):
        return {"name": name, "valuation": {"kind": "marginal", "values": values}}

    scenario = {
        "format": "combinatorial-clock",
        "seed": 1,
        "step": 10,
        "goods": [
            {"name": "low", "supply": 4, "reserve": 10, "points": 2},
            {"name": "high", "supply": 2, "reserve": 5},
        ],
        "bidders": [{"name": "Ann"}, {"name": "Bo"}, bot("Cy", low=[15], high=[8])],
    }
    created, ann = seated(server, people, scenario)
    bo = people.visit(created["bidders"][1]["link"], **PHONE)

    def name(page, number, **lots):
        in_round(page, number)
        for good, each in lots.items():
            page.get_by_role("textbox", name=good, exact=True).fill(str(each))

    for page in (ann, bo):
        press(page, "By hand")
    name(ann, 1, low=3, high=1)
    sums = ann.get_by_role("group", name="This package")
    expect(sums).to_have_text("Your bid35Points7")
    name(bo, 1, low=2)
    for page in (ann, bo):
        send(page, "Bid on this package")

    name(ann, 2, low=4)
    expect(ann.get_by_role("alert")).to_contain_text(
        "This has 9 points, and your eligibility is 7. In round 1"
    )
    name(ann, 2, low=2)
    expect(sums).to_have_text("Your bid45Points5 of 7")
    expect(ann.get_by_text("Your eligibility falls to 5 points.")).to_be_visible()
    assert ann.evaluate(FITS)
    name(bo, 2)
    for page in (ann, bo):
        send(page, "Bid on this package")

    expect(title(ann)).to_have_text("Hand in your further bids.")
    expect(package(ann, 1)).to_contain_text("it has no cap")
    press(ann, "Add a package")
    for good, lots in (("low", 3), ("high", 1)):
        package(ann, 2).get_by_role("textbox", name=good, exact=True).fill(str(lots))
    expect(package(ann, 2)).to_contain_text("Its cap is 65, set by round 2")
    enter(ann, 2, "", 80)
    expect(package(ann, 2)).to_contain_text("That is past the cap of 65, set by round 2")
    enter(ann, 1, "", 60)
    expect(package(ann, 2)).to_contain_text("Its cap is 80")
    expect(ann.get_by_text("These bids are within their caps.")).to_be_visible()
    assert ann.evaluate(FITS)
    send(ann, "Send my bids")
    expect(title(bo)).to_have_text("Hand in your further bids.")
    send(bo, "Send my bids")
    # Bo must beat 20 more from Ann and 15 from Cy. Ann must beat Cy's 15, and two reserves of 10 and 5.
    result = server.finish(created["id"])["result"]
    assert result["allocation"] == {"Ann": {"low": 2, "high": 1}, "Bo": {"low": 2}, "Cy": {"high": 1}}
    assert result["payments"] == {"Ann": "30", "Bo": "35", "Cy": "5"}
    expect(ann.locator(".bill tfoot td")).to_have_text("30")

    operator = as_operator(f"/auctions/{created['id']}")
    press(operator, "Assign blocks")
    expect(operator.get_by_role("dialog")).to_contain_text("4 blocks, for Ann (2) and Bo (2).")
    type_in(operator, "Blocks", f"700\n705\n 710 \n\n{MARKUP}\n")
    press(operator, "Go on")
    expect(operator.get_by_role("heading", level=1)).to_contain_text("assignment of low")
    for page in (ann, bo):
        expect(page.locator("#auction")).to_contain_text("assignment of low")
    operator.get_by_role("button", name=re.compile("^Start")).click()
    for page, amount in ((ann, 9), (bo, 4)):
        expect(title(page)).to_have_text("Where do you want your 2 blocks?")
        expect(page.locator(".run label")).to_have_text(["700 to 705", f"710 to {MARKUP}"])
        type_in(page, "700 to 705", amount)
        assert page.evaluate(FITS)
        send(page, "Send my bids")
    expect(ann.locator(".plan .held")).to_have_text(["700 You", "705 You"])
    expect(ann.locator(".bill tfoot td")).to_have_text("4")
    expect(operator.locator(".plan li")).to_have_text(["700 Ann", "705 Ann", "710 Bo", f"{MARKUP} Bo"])


def test_blocks_are_created_and_edited_on_the_form(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.get_by_text("More formats").click()
    choose_format(page, "contiguous-blocks")
    expect(page.locator("#verdict")).to_contain_text("each good is one block")
    type_in(page, "Quantity of good 1", 1)
    for number in range(5):
        press(page, "Add a good")
        page.keyboard.type(f"Block {number}")
    expect(page.locator("#verdict")).to_contain_text("say how many blocks this bidder gets")
    press(page, "Add a limit")
    type_in(page, "How many of limit 1", 1)
    made = create(server, page)
    assert [each["blocks"] for each in made["bidders"]] == [1] * 6
    page.get_by_role("link", name="Edit").click()
    expect(page.get_by_label("How many of limit 1")).to_have_value("1")


def test_dealt_packages_fill_the_list_and_a_synergy_goes_to_the_server(server, people, as_operator):
    scenario = example("six-licences")
    first, second, _ = scenario["bidders"]
    body = without_values(scenario, first["name"], second["name"])
    created = ok(server.operator.post("/auctions?purpose=class", json=body))
    path = f"/auctions/{created['id']}"
    ok(server.operator.post(f"{path}/values", json={}))
    ok(server.operator.put(f"{path}/seats/0/values", json=first["valuation"]))
    start(server, created)
    monitor, projector = as_operator(path), people.visit(f"{server.url}{path}/projector#{server.token}")
    away, here = (people.visit(seat["link"], **PHONE) for seat in created["bidders"][:2])
    expect(away.get_by_role("alert")).to_contain_text("only from a list of packages")
    press(away, "While I’m away")
    press(away, "Let the server bid")
    expect(away.get_by_text("A: 20 alone")).to_be_visible()
    dealt = ok(server.seat(created["bidders"][1]["token"]).get("/seat/values"))["valuation"]["bids"]
    expect(here.locator(".part")).to_have_count(len(dealt))
    press(here, "Use these values")
    expect(here.locator(".suggestion")).to_contain_text(
        f"You bid {max(int(each['value']) for each in dealt)} for"
    )
    expect(projector.get_by_text("Bidders are bidding on the packages")).to_be_visible()
    press(here, "While I’m away")
    press(here, "Let the server bid")
    expect(region(monitor, "These people")).to_contain_text("100%")
