"""Values that stay on the device, and how much work an auction is with them and without."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, check, play, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import SIX_GOODS, marginal
from tests.extras import extra

VASE = {
    "top_value": 100,
    "goods": [{"name": "vase"}],
    "bidders": [marginal("ann", vase=[74]), marginal("bot", vase=[95])],
}


def dealt(server, people, scenario):
    """The page of the first seat, which has its values to play with, and the auction."""
    created = server.create(scenario | {"bidders": [{"name": "ann"}, *scenario["bidders"][1:]]})
    valuation = scenario["bidders"][0]["valuation"]
    server.operator.put(f"/auctions/{created['id']}/seats/0/values", json=valuation).raise_for_status()
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    start(server, created)
    return page, created


@pytest.mark.parametrize("format_name", ["ausubel", extra("spectrum-clock")])
def test_no_request_holds_the_values(server, people, format_name):
    # The bot's values are low, so that no price comes near Ann's, and no answer has cause to name them.
    scenario = {
        "format": format_name,
        "step": 10,
        "goods": [{"name": "low", "supply": 2}, {"name": "mid"}],
        "bidders": [
            marginal("ann", 2, low=[987651, 876541], mid=[765431]),
            marginal("bot", low=[25, 8], mid=[9]),
        ],
    }
    created, (ann,) = seat_people(server, people, scenario, "ann", way=None)
    page, requests = ann.page, people.requests(ann.page)
    press(page, "Take the seat")
    expect(page.get_by_role("button", name="From my values", pressed=True)).to_be_visible()
    # A list and a look at the hosted form are where a server's check would be called for.
    page.get_by_label("How to give them").select_option("bids")
    for label, text in {"Quantity": 1, "Price of low": 987651}.items():
        type_in(page, label, text)
    ann.enter_values(hosted=False)
    press(page, "While I’m away")
    expect(page.get_by_label("low, 1st")).to_have_value("987651")
    press(page, "From my values")
    page.reload()
    start(server, created)
    expect(page.locator(".suggestion")).to_have_text("You want 2 × low.")
    press(page, "Go on by itself")
    state = server.finish(created["id"])
    if format_name == "ausubel":
        check(scenario, state, ann)
    else:
        assert state["result"]["payments"] == {"ann": "50", "bot": "0"}
        expect(title(page)).to_have_text("You get 2 × low.")

    sent = json.dumps([[each.url, each.post_data, each.headers] for each in requests])
    assert not re.search("987651|876541|765431", sent)
    writes = {re.sub(r".*/seat/|/\d+$", "", each.url) for each in requests if each.method != "GET"}
    assert writes == {"claim", "answers"}
    assert page.context.cookies() == []
    press(page, "Remove them from this device")
    assert "987651" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")


def test_six_goods_take_one_tap_a_round_from_values(server, people):
    created, (ann,) = seat_people(server, people, SIX_GOODS, "ann", way="Take the seat")
    ann.enter_values(hosted=False)
    start(server, created)
    expect(ann.page.locator(".question").get_by_text("Lamp: 88, then 52")).to_be_in_viewport()
    check(SIX_GOODS, play(server, created, ann), ann)
    assert ann.taps == len(ann.client.get("/seat/answers").json()["items"])
    assert ann.tallest <= PHONE["height"]


def test_six_goods_take_thirty_taps_by_hand(server, people):
    created, (ann,) = seat_people(server, people, SIX_GOODS, "ann")
    ann.thorough = False
    start(server, created)
    check(SIX_GOODS, play(server, created, ann), ann)
    assert ann.taps <= 30
    assert ann.tallest <= 2 * PHONE["height"]


def test_values_can_be_changed_between_rounds(server, people):
    page, created = dealt(server, people, VASE)
    press(page, "Use these values")
    for words in ("You want 1 × vase.", "You stay with 1 × vase all the way."):
        expect(page.locator(".suggestion")).to_have_text(words)
        press(page, "Confirm")
    expect(title(page)).to_have_text("vase rises from 20 to 40.")
    for value, price, remarks in ((33, 33, 0), (10, 21, 1)):
        press(page, "Change my values")
        type_in(page, "vase, 1st", value)
        press(page, "Use these values")
        expect(page.locator(".suggestion")).to_contain_text(f"drop vase at {price}.")
        expect(page.get_by_text("Your values disagree with your earlier answers")).to_have_count(remarks)
    press(page, "Confirm")
    assert server.finish(created["id"])["result"]["prices"] == {"vase": "21"}


def test_whoever_keeps_tapping_sees_the_stake_and_is_stopped_at_a_loss(server, people):
    page, _ = dealt(server, people, VASE)
    press(page, "By hand")
    type_in(page, "vase", 1)
    press(page, "Send my answer")
    for price in (20, 40, 60, 80):
        expect(page.locator(".stake")).to_have_text(f"This answer can cost you up to {price}.")
        expect(page.get_by_text("worth 74")).to_be_in_viewport()
        press(page, "Keep all")
    expect(page.get_by_role("dialog")).to_contain_text("By your values you would lose money on vase at 80.")


def test_the_step_is_steady_for_a_person_in_an_auction_that_has_no_top_value(server, people):
    page, created = dealt(server, people, {key: VASE[key] for key in ("goods", "bidders")})
    press(page, "Use these values")
    press(page, "Confirm")
    expect(title(page)).to_have_text("vase rises from 0 to 20.")
    press(page, "Go on by itself")
    assert server.finish(created["id"])["result"]["rounds"] == 5
    said = server.seat(created["bidders"][0]["token"]).get("/seat/answers").json()["items"]
    assert [item["round"] for item in said if "person" in item["answer"]] == [1]


def test_an_experiment_turns_the_help_off(server, people):
    page, created = dealt(server, people, VASE | {"bidding_help": False, "binding": False})
    expect(page.get_by_text("worth 74")).to_be_in_viewport()
    expect(page.get_by_role("group", name="How you bid")).to_be_hidden()
    type_in(page, "vase", 2)
    press(page, "Send my answer")
    expect(title(page)).to_have_text("vase rises from 0 to 20.")
    seat = server.seat(created["bidders"][0]["token"])
    refused = seat.put("/seat/proxy", json=VASE["bidders"][0]["valuation"])
    assert (refused.status_code, seat.get("/seat").json()["seat"]["proxy"]) == (409, False)


def test_bids_that_are_paid_as_bid_never_come_from_values(server, people):
    page, _ = dealt(server, people, VASE | {"format": "product-mix", "payments": "as-bid"})
    expect(page.get_by_label("Price of vase")).to_have_value("")
    expect(page.get_by_role("group", name="How you bid")).to_be_hidden()


def test_a_contradiction_is_refused(server, people):
    people.expect_error("status of 422")
    scenario = {"format": "two-phase", "first_target": "highest", "step": 20, "goods": [{"name": "low"}]}
    scenario["bidders"] = [marginal("ann", low=[15]), marginal("bot", low=[30])]
    created, (ann,) = seat_people(server, people, scenario, "ann")
    page = ann.page
    start(server, created)
    for number in (1, 2):
        ann.wait_for(number)
        ann.take_turn()
    ann.wait_for(4)
    press(page, "Wait")
    press(page.get_by_role("dialog"), "Take the stop away")
    press(page, "Keep waiting")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("^Bids are binding.*round [12]"))
    expect(page.get_by_role("alert")).not_to_contain_text("{")


def at_a_stop_that_prices_never_reached(server, people):
    """Ann has said that she would drop low at 15, and the round ended at 5."""
    scenario = {"step": 20, "goods": [{"name": name} for name in ("low", "mid", "top")]}
    scenario["bidders"] = [marginal("ann", low=[15], mid=[30], top=[9]), marginal("bot", low=[18], mid=[5])]
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    for number in (1, 2):
        ann.wait_for(number)
        ann.take_turn()
    ann.wait_for(3)
    expect(ann.page.get_by_label("Drop low at")).to_have_value("15")
    return ann.page


def test_the_device_recalls_a_stop_that_the_house_forgot_and_it_can_be_taken_back(server, people):
    page = at_a_stop_that_prices_never_reached(server, people)
    page.evaluate("sessionStorage.clear()")
    page.reload()
    expect(page.get_by_label("Drop low at")).to_have_value("15")
    press(page, "Keep")
    press(page.get_by_role("dialog", name="Go past 15?"), "Take the stop away")
    press(page, "Keep all")
    expect(title(page)).to_contain_text("1 × low")


def test_leaving_keeps_the_bids(server, people):
    page = at_a_stop_that_prices_never_reached(server, people)
    press(page, "Leave the auction")
    expect(page.get_by_role("dialog")).to_contain_text("Your bids so far stand.")
    press(page, "Stop for good")
    expect(title(page)).to_contain_text("1 × top")
