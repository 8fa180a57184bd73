"""The operator's side of binding bids."""

from playwright.sync_api import expect

from tests.browser.operating import agree, button, region
from tests.server.playing import Table
from tests.server.test_binding import at_price, case


def test_the_create_page_starts_with_binding_bids(as_operator):
    page = as_operator("/new")
    expect(page.get_by_label("Bids are binding")).to_be_checked()
    with page.expect_request(lambda request: request.url.endswith("/auctions?purpose=sale")) as created:
        button(page, "Create auction").click()
    assert created.value.post_data_json["binding"] is True


def test_one_button_goes_on_without_those_who_are_away(server, as_operator):
    table = Table(server, case("two-lots", binding=True))
    table.play(until=at_price(80))
    table.players[1].answer()
    page = as_operator(table.path)
    page.locator(".chip", has_text="B").click()
    button(page, "Withdraw").click()
    expect(page.get_by_role("dialog").last).to_contain_text("strikes out every bid")
    agree(page, "Go back")
    agree(page, "Close")

    # Nobody has been at the seat since its last answer, but a seat counts as connected for a while.
    button(page, "Go on without 1 bidder who is away").click(timeout=60_000)
    agree(page, "Go on without them")
    expect(region(page, "Who gets what")).to_contain_text("held to their bids: A.")
    expect(region(page, "What happened")).to_contain_text("The operator went on without A, whose bids stand.")

    page.get_by_role("link", name="Replay").click()
    page.get_by_role("slider").press("End")
    expect(page.get_by_role("table", name="Answers")).to_contain_text("The house answered")
