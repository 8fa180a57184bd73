"""The create page leads out of an unbounded deficit, and a seat's page keeps to what the seat may trade."""

from playwright.sync_api import expect

from tests.browser.bidding import seat_people, start, title
from tests.browser.operating import button, region
from tests.browser.test_house_rules import created
from tests.engine.test_house_money import case


def test_a_purchase_asks_for_a_ceiling_and_an_edit_shows_no_limit_that_nobody_set(
    server, people, as_operator
):
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.get_by_role("radio", name="The house buys").check()
    expect(page.locator("#verdict")).to_contain_text("Give each good a ceiling: the most that you would pay")
    page.get_by_label("Ceiling of good 1").fill("15")
    expect(page.locator("#verdict")).not_to_contain_text("any amount")
    created(server, page)
    page.goto(f"{page.url}/edit")
    expect(page.get_by_label("Ceiling of good 1")).to_have_value("15")
    expect(page.get_by_label("Most of limit 1")).to_have_count(0)


def test_an_exchange_is_offered_the_final_prices_or_the_risk(server, people, as_operator):
    people.expect_error("status of 422")
    made = server.create(case("exchange-no-floor", payments="clearing"))
    page = as_operator(f"/auctions/{made['id']}/edit")
    vickrey, verdict = page.locator("[name=payments][value=vickrey]"), page.locator("#verdict")
    vickrey.check()
    expect(verdict).to_contain_text("both a reserve and a ceiling")
    button(page, "Use the final prices").click()
    expect(page.locator("[name=payments][value=clearing]")).to_be_checked()
    expect(verdict).to_be_empty()
    vickrey.check()
    button(page, "Take that risk").click()
    expect(page.get_by_label("I accept that one bidder")).to_be_checked()
    expect(verdict).to_contain_text("the house bears that deficit")


def test_the_example_of_a_supply_chain_can_be_created(server, as_operator):
    page = as_operator("/new")
    button(page, "An example").click()
    page.get_by_text("Supply chain", exact=True).click()
    assert created(server, page)["unbounded_deficit"] is True


def test_a_supplier_is_not_offered_buying_and_sees_its_limit(server, people):
    made, (seller,) = seat_people(server, people, case("seller-capacity"), "x", way=None)
    start(server, made)
    expect(region(seller.page, "The market")).to_contain_text("You may sell at most1 in all")
    expect(seller.page.locator("#stage")).to_contain_text("the least you would sell for")
    expect(seller.page.locator("#stage")).not_to_contain_text("buy", ignore_case=True)


def test_a_buyer_is_told_what_a_shortage_cost_it(server, people):
    made, (buyer,) = seat_people(server, people, case("short-at-ceiling"), "b", way=None)
    expect(buyer.page.locator("body")).to_contain_text("they share it equally")
    buyer.client.put("/seat/proxy", json=buyer.valuation).raise_for_status()
    start(server, made)
    expect(title(buyer.page)).to_have_text("You get 2 × x.")
    expect(buyer.page.locator(".result")).to_contain_text("You go without 3 × x")
