"""What the pages say can be read at a glance: many goods, money, units, and why a link no longer works."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, seat_people, title
from tests.browser.bidding_markets import marginal
from tests.browser.operating import cells, played, region
from tests.browser.test_class import shoot

PLOTS = [f"plot {number}" for number in range(1, 41)]
FORTY = {
    "step": 10,
    "goods": [{"name": name} for name in PLOTS],
    "bidders": [
        marginal("ann", **{name: [60] for name in PLOTS}),
        marginal("bob", **{name: [number] for number, name in enumerate(PLOTS, start=1)}),
    ],
}
SAND = {
    "tick": "0.5",
    "lot": 15,
    "goods": [{"name": "sand", "unit": "t", "supply": 2, "reserve": 40}],
    "bidders": [marginal("ann", sand=[100, 100]), marginal("bob", sand=["89.5", "37.5"])],
}


def test_forty_goods_show_their_prices_and_the_answers_are_by_the_slider(server, as_operator):
    path = played(server, FORTY)
    for address, size in ((path, {}), (f"{path}/replay?round=999", {}), (f"{path}/replay?round=999", PHONE)):
        page = as_operator(address, **size)
        prices = region(page, "Prices")
        expect(prices.locator(".legend li")).to_have_text([f"plot {n}{n}" for n in range(1, 41)])
        expect(prices.locator(".series:not(.unnamed) title")).to_have_text(
            [f"plot {n}: {n}" for n in range(33, 41)]
        )
        shoot(page, f"forty-{address == path}-{bool(size)}")
        if address != path:
            expect(page.get_by_role("slider")).to_be_in_viewport()
            expect(region(page, "Answers").get_by_role("rowheader").first).to_be_in_viewport()
    expect(cells(page, "Answers", "ann")).to_contain_text(
        "1 each of plot 1, plot 2, plot 3, plot 4 and 36 others"
    )
    prices.get_by_label("Pick out").select_option("plot 3")
    expect(prices.locator(".series.chosen:not(.unnamed) title")).to_have_text("plot 3: 3")
    demand = region(page, "Demand and supply")
    demand.get_by_label("Find a good").fill("plot 27")
    expect(cells(page, "Demand against supply", "plot 27").first).to_have_text("27")


@pytest.mark.parametrize(
    ("currency", "price", "paid"), [("EUR", "89.50 EUR", "1,942.50 EUR"), ("€", "€89.50", "€1,942.50")]
)
def test_results_have_cents_and_units_and_one_word_for_the_receipt(
    server, people, as_operator, currency, price, paid
):
    created = server.create(SAND | {"currency": currency})
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()
    server.finish(created["id"])
    operator = as_operator(f"/auctions/{created['id']}")
    expect(cells(operator, "Final prices", "sand")).to_have_text([f"{price} per t", "30 t"])
    expect(operator.get_by_role("table", name="Payments")).to_contain_text(f"30 t of sand at {price} per t")
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    expect(title(page)).to_have_text("You get 30 t of sand.")
    expect(page.locator(".bill tfoot td")).to_have_text(paid)
    shoot(page, "units")
    receipt = page.locator(".receipt").inner_text().split()
    assert receipt[0] == "Receipt"
    page.get_by_role("link", name="Your statement").click()
    expect(page.locator(".statement tfoot")).to_contain_text(paid)
    assert page.locator(".statement footer").inner_text().split() == receipt


def test_both_lobbies_show_quantities_and_reserves(server, people, as_operator):
    falling = SAND | {"format": "descending", "goods": [SAND["goods"][0] | {"start": 120}]}
    created, (ann,) = seat_people(server, people, falling, "ann", way=None)
    expect(cells(ann.page, "Starting prices", "sand")).to_have_text(["120.0", "40.0", "30 t"])
    operator = as_operator(f"/auctions/{created['id']}")
    expect(cells(operator, "The goods", "sand")).to_have_text(["30 t", "40.0 per t", "120.0 per t"])
    shoot(operator, "lobby-goods")


def test_a_revoked_link_says_so(server, people):
    people.expect_error("status of 401")
    created = server.create(SAND | {"bidders": [{"name": "ann"}, {"name": "bob"}]})
    path, house = f"/auctions/{created['id']}", server.operator
    observer = house.post(f"{path}/observers", json={"view": "monitor"}).raise_for_status().json()
    clerk = house.post("/operators", json={"name": "Clerk"}).raise_for_status().json()
    watching, working, bidding = map(
        people.visit, (observer["link"], clerk["link"], created["bidders"][0]["link"])
    )
    for page in (watching, working, bidding):
        expect(page.locator("#page")).to_be_visible()
    house.delete(f"{path}/observers/{observer['id']}").raise_for_status()
    house.delete("/operators/Clerk").raise_for_status()
    house.post(f"{path}/seats/0/link").raise_for_status()
    working.reload()
    expect(working.get_by_text("This link has been revoked;")).to_be_visible()
    expect(bidding.get_by_text("The operator has replaced this link")).to_be_visible()
    for page in (watching, people.visit(observer["link"])):
        expect(page.locator("#problem")).to_contain_text("This link has been revoked;")


def test_a_link_that_is_cut_short_or_whose_auction_is_gone_says_that_instead(server, people):
    people.expect_error("status of 401")
    created = server.create(SAND | {"bidders": [{"name": "ann"}], "open_seats": 1})
    path, house = f"/auctions/{created['id']}", server.operator
    observer = house.post(f"{path}/observers", json={"view": "monitor"}).raise_for_status().json()
    room = house.post(f"{path}/room").raise_for_status().json()
    links = [created["bidders"][0]["link"], observer["link"], room["link"]]
    page = people.visit(f"{server.url}/join")

    def says(link, words):
        page.goto("about:blank")
        page.goto(link)
        expect(page.get_by_text(words)).to_be_visible()

    says(created["room"]["link"], "The operator has replaced this link; scan the new code")
    for link in links:
        says(link[:-5], "This link is cut short or mistyped;")
    house.delete(path).raise_for_status()
    for link in links:
        says(link, "The auction of this link has been deleted.")


def test_on_a_phone_the_uploads_table_says_that_it_has_more_columns(server, people):
    _, (ann,) = seat_people(server, people, SAND, "ann", way="While I’m away")
    page = ann.page
    page.get_by_text("Read them from a spreadsheet").click()
    sheet = {"name": "v.csv", "mimeType": "text/csv", "buffer": b"good,quantity,price\nsand,15,50\n"}
    page.get_by_label("Your spreadsheet").set_input_files(sheet)
    hint = page.get_by_text(re.compile("There are 3 columns. Slide the table"))
    expect(hint).to_be_visible()
    shoot(page, "upload")
    page.set_viewport_size({"width": 1280, "height": 900})
    expect(hint).to_be_hidden()
