"""People who press the wrong card, mistype a price, or go on to another auction without a second look."""

import re
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import ARRIVED, PHONE, press, seat_people, start, type_in
from tests.browser.bidding_markets import marginal
from tests.browser.operating import agree, button, region
from tests.browser.test_class import go_on
from tests.browser.test_create_slips import fill_in
from tests.browser.test_house_rules import created
from tests.formats.legs.test_windows import WINDOWS
from tests.server.lessons import Lesson
from tests.server.playing import ok

CARDS = ["The house sells", "The house buys", "Tender", "Share a rent", "A class"]
FORMS = {
    "The house sells": {"Reserve of good 1": 12, "Seconds for each round": 90},
    "The house buys": {"Ceiling of good 1": 30},
    "Tender": {
        "Reserve of good 1": 12,
        "Bidding closes at": "2099-05-06T07:08",
        "Lowest likely price": 10,
        "Highest likely price": 20,
    },
}


def choose(page, card):
    page.get_by_role("radio", name=re.compile(f"^{card}")).check()


@pytest.mark.parametrize("card", FORMS)
def test_a_look_at_the_other_cards_changes_nothing(server, people, as_operator, card):
    people.expect_error("status of 422")

    def made(detour):
        page = as_operator("/new")
        choose(page, card)
        fill_in(page, {"Name of good 1": "oak", **FORMS[card]})
        if card == "Tender":
            page.get_by_label("Keep the reserve secret").check()
        for each in detour:
            choose(page, each)
        return created(server, page)

    assert made([*(each for each in CARDS if each != card), card]) == made([])


def test_what_is_typed_under_another_card_stays(server, as_operator):
    page = as_operator("/new")
    type_in(page, "Reserve of good 1", 12)
    choose(page, "A class")
    type_in(page, "Reserve of good 1", 15)
    choose(page, "The house sells")
    assert created(server, page)["goods"][0]["reserve"] == "15"


def test_a_late_verdict_does_not_move_the_button(people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    choose(page, "The house buys")
    expect(button(page, "Take that risk")).to_be_visible()
    place = button(page, "Create auction").bounding_box()
    type_in(page, "Ceiling of good 1", 15)
    expect(button(page, "Take that risk")).to_be_hidden()
    page.evaluate("scrollTo(0, 0)")
    assert button(page, "Create auction").bounding_box() == place


def next_lobby(page, left):
    page.wait_for_url(lambda url: re.search(r"/auctions/\w+$", url) and not url.endswith(left))
    return urlsplit(page.url).path


def test_the_next_tender_and_a_copy_have_a_closing_time_and_the_addresses(server, as_operator):
    bidders = [{"name": "Ann", "email": "ann@north.example"}, {"name": "Bob"}]
    scenario = {"format": "product-mix", "goods": [{"name": "bills"}], "bidders": bidders}
    closes = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    path = f"/auctions/{server.create(scenario | {'closes_at': closes}, purpose='sale')['id']}"
    page = as_operator(path, timezone_id="UTC")
    steps = [("", "Again with these people", "Go on"), ("/series", "Again with these people", "Go on")]
    for year, (place, act, action) in enumerate([*steps, ("", "Make a copy", "Copy")], 2090):
        start(server, {"id": path.split("/")[2]})
        ok(server.operator.post(f"{path}/cancel"))
        page.goto(f"{server.url}{path}{place}")
        press(page, act)
        if action == "Copy":
            expect(page.get_by_label("Bidding closes at")).to_have_value(f"{year - 1}-05-06T07:08")
        type_in(page, "Bidding closes at", f"{year}-05-06T07:08")
        button(page.get_by_role("dialog"), action).click()
        path = next_lobby(page, path)
        expect(page.locator("#goods")).to_contain_text(f"May 6, {year} at 7:08")
        expect(region(page, "Mail")).to_contain_text("ann@north.example")
        stored = ok(server.operator.get(f"{path}/scenario"))
        assert datetime.fromisoformat(stored["closes_at"]) == datetime(year, 5, 6, 7, 8, tzinfo=UTC)
        assert [each.get("email") for each in stored["bidders"]] == ["ann@north.example", None]


def test_a_class_gets_its_windows_back_after_a_sealed_auction(server, as_operator):
    lesson = Lesson(server, "Ada", "Bo")
    lesson.go_on(group_size=2, scenario=WINDOWS)
    teacher = as_operator(f"{lesson.path}/series")
    for name in ("product-mix", "descending"):
        go_on(teacher, "Draw groups anew", "Go on", {"Format": name})
    last = ok(server.operator.get(f"{lesson.path}/series"))["auctions"][-1]
    stored = ok(server.operator.get(f"/auctions/{last['id']}/scenario"))
    assert (stored["format"], stored["ask"]) == ("descending", "windows")


def test_a_price_under_the_window_does_not_end_a_buyers_auction_unasked(server, people):
    goods = [{"name": "oak", "reserve": 10}]
    scenario = {"goods": goods, "bidders": [marginal("ann", oak=[50]), marginal("bot", oak=[20])]} | WINDOWS
    made, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, made)
    type_in(ann.page, "How many: oak", 1)
    type_in(ann.page, "Drop above: oak", 5)
    ann.page.evaluate(ARRIVED)
    press(ann.page, "Ask for nothing")
    expect(ann.page.get_by_role("dialog")).to_contain_text("No price in these ranges is as good as")
    agree(ann.page, "Go back")
    assert not ann.state()["answered"]


def test_one_tap_does_not_end_a_suppliers_auction(server, people):
    supplier = {"may_sell": {"sand": 5}, "may_buy": {"sand": 0}}
    scenario = {
        "format": "descending",
        "goods": [{"name": "sand", "supply": -5, "ceiling": 30}],
        "bidders": [{"name": name, **supplier} for name in ("ann", "bob")],
    }
    made = server.create(scenario | WINDOWS)
    page = people.visit(made["bidders"][0]["link"], **PHONE)
    press(page, "By hand")
    start(server, made)
    expect(page.locator(".stake")).to_have_text("On this answer you would owe no money.")
    page.evaluate(ARRIVED)
    press(page, "Offer nothing")
    expect(page.get_by_role("dialog", name="Offer nothing?")).to_contain_text("prices fall")


def test_values_for_a_sealed_auction_are_not_said_to_be_hidden_from_the_operator(server, people):
    scenario = {"format": "product-mix", "goods": [{"name": "oak"}], "bidders": [marginal("ann", oak=[5])]}
    _, (ann,) = seat_people(server, people, scenario, "ann", way="While I’m away")
    expect(ann.page.locator("#stage")).to_contain_text("The operator sees them as it sees any bids.")
