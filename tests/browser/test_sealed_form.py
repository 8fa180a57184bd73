"""The sealed form says what is wrong with a list before it is sent, and shows the list afterwards."""

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import press, seat_people, start, title, type_in
from tests.browser.bidding_markets import bids, marginal

VALID = "These bids are valid."
TILES = {"name": "tiles", "supply": 5, "reserve": 20}


def sealed_seat(server, people, good=TILES, rival=None, rules=None, **limits):
    scenario = {
        "format": "product-mix",
        "goods": [good],
        "bidders": [bids("ann", **limits), rival or marginal("bot", tiles=[25])],
    }
    created, (ann,) = seat_people(server, people, scenario | (rules or {}), "ann", way=None)
    start(server, created)
    return created, ann


def bid(page, number, quantity, price):
    if number > 1 and not page.get_by_role("group", name=f"Bid {number}").count():
        press(page, "Add a bid")
    row = page.get_by_role("group", name=f"Bid {number}")
    type_in(row, "Quantity", quantity)
    type_in(row, "Price of tiles", price)


@pytest.mark.parametrize("limit", [{"may_buy": {"tiles": 3}}, {"max_lots": 3}])
def test_a_list_over_a_limit_is_refused_as_it_is_typed(server, people, limit):
    people.expect_error("status of 422")
    _, ann = sealed_seat(server, people, **limit)
    bid(ann.page, 1, 2, 40)
    expect(ann.page.get_by_text(VALID)).to_be_visible()
    bid(ann.page, 2, 2, 30)
    expect(ann.page.get_by_role("alert")).to_contain_text("limit allows 3")
    expect(ann.page.get_by_text(VALID)).to_have_count(0)


def test_a_limit_in_lots_says_how_large_a_lot_is(server, people):
    people.expect_error("status of 422")
    _, ann = sealed_seat(server, people, rules={"lot": 50}, max_lots=3)
    bid(ann.page, 1, 200, 40)
    expect(ann.page.get_by_role("alert")).to_contain_text("limit allows 3, counted in lots of 50.")


def test_a_list_over_budget_or_under_the_reserve_is_not_called_valid_and_is_sent_only_knowingly(
    server, people
):
    _, ann = sealed_seat(server, people, budget=100)
    page, warning = ann.page, ann.page.locator(".sending .warn")
    bid(page, 1, 5, 20)
    expect(page.get_by_text(VALID)).to_be_visible()
    for quantity, price, words in (
        (3, 40, "come to 120, which is over your budget of 100"),
        (3, 19, "Bid 1 cannot win tiles: 19 is below the lowest price, 20."),
        (0, 30, "Bid 1 is for a quantity of 0"),
    ):
        with page.expect_response("**/check"):
            bid(page, 1, quantity, price)
        expect(warning).to_contain_text(words)
        press(page, "Send my bids")
        expect(page.get_by_role("dialog")).to_contain_text(words)
        press(page, "Go back")
        expect(page.get_by_text(VALID)).to_have_count(0)
    assert ann.state()["question"]


def test_an_offer_above_the_ceiling_is_warned_of(server, people):
    wanted = {"name": "tiles", "supply": -2, "ceiling": 50}
    rival = bids("bot", {"side": "sell", "quantity": 2, "values": {"tiles": 30}}, may_sell={"tiles": 2})
    _, ann = sealed_seat(server, people, wanted, rival, may_sell={"tiles": 2})
    bid(ann.page, 1, 2, 51)
    expect(ann.page.locator(".sending .warn")).to_contain_text("51 is above the highest price, 50.")


def test_enter_goes_to_the_next_box_and_the_last_to_send_sees_the_list_beside_the_result(server, people):
    _, ann = sealed_seat(server, people)
    page = ann.page
    expect(page.get_by_role("button", name="Send my bids")).to_be_enabled()
    sent = people.requests(page)
    page.get_by_label("Quantity").focus()
    page.keyboard.type("2\n731\n\n")
    press(page.get_by_role("group", name="Bid 2"), "Remove bid 2")
    expect(page.get_by_text(VALID)).to_be_visible()
    assert "PUT" not in [request.method for request in sent]
    press(page, "Send my bids")
    for _ in range(2):
        expect(title(page)).to_contain_text("You get 2")
        expect(page.locator(".outcome", has_text="What you sent")).to_contain_text(
            "Buy up to 2: tiles at 731"
        )
        page.reload()
