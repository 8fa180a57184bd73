"""A tender from the create page to its notice of results, with a slip, an amendment and a late bid."""

import csv
import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.operating import MARKUP, agree, button, cells, region
from tests.browser.test_house_rules import created, send, started
from tests.server.playing import behind_the_server


def bid(page, number, quantity, price, labels=("Quantity", "Price of bills")):
    row = page.get_by_role("group", name=f"Bid {number}")
    for label, text in zip(labels, (quantity, price), strict=True):
        row.get_by_label(label, exact=True).fill(text)


def press(page, name):
    expect(button(page, name)).not_to_have_attribute("aria-disabled", "true")
    button(page, name).click()


def tender_form(as_operator, **options):
    page = as_operator("/new", **options)
    page.get_by_role("radio", name=re.compile("^Tender")).check()
    page.get_by_label("Name of good 1").fill("bills")
    page.get_by_label("Quantity of good 1").fill("1000")
    page.get_by_label("Number of seats").fill("4")
    return page


def test_a_tender_with_a_slip_an_amendment_a_late_bid_and_a_reduced_award(server, people, as_operator):
    people.expect_error("status of 409")
    page = tender_form(as_operator)
    page.get_by_label("Reserve of good 1").fill("97.37")
    page.get_by_label("Keep the reserve secret").check()
    page.get_by_text("Guard against slips").click()
    page.get_by_label("Lowest likely price").fill("90")
    page.get_by_label("Highest likely price").fill("110")
    page.get_by_label("Most for market bids").fill("100")
    scenario = created(server, page)
    assert (scenario["payments"], scenario["award"]) == ("as-bid", "manual")
    button(page, "Cancel").wait_for()
    page.get_by_role("link", name="Edit").click()
    with page.expect_request(lambda sent: sent.method == "POST" and "/check" in sent.url) as edit:
        page.get_by_label("Name of the auction").fill(scenario["name"] + " ")
    assert edit.value.post_data_json == scenario

    auction, seats = started(server, scenario)
    ann = people.visit(seats[0]["link"], width=390)
    bid(ann, 1, "600", "999.10")
    press(ann, "Send my bids")
    expect(ann.get_by_text("That looks like a slip. It must be from 90 to 110.")).to_be_visible()
    expect(cells(ann, "The goods", "bills").first).to_have_text("secret")
    # This one is within the band, and only its bidder can tell that it is a slip.
    bid(ann, 1, "600", "109.91")
    press(ann, "Send my bids")
    expect(ann.get_by_text("Receipt for revision 1")).to_be_visible()
    expect(ann.get_by_text("Buy up to 600: bills at 109.91")).to_be_visible()
    press(ann, "Amend")
    expect(ann.get_by_label("Price of bills")).to_have_value("109.91")
    bid(ann, 1, "600", "99.91")
    press(ann, "Add a bid")
    second = ann.get_by_role("group", name="Bid 2")
    second.get_by_label("Quantity").fill("50")
    second.get_by_label("Kind of bid").select_option(label="Market bid")
    press(ann, "Send the amended list")
    expect(ann.get_by_text("Receipt for revision 2")).to_be_visible()
    expect(ann.get_by_text("bills as a market bid")).to_be_visible()

    bids = ({"quantity": lots, "values": {"bills": price}} for lots, price in ((400, "99.5"), (300, "105")))
    send(server, seats[1], *bids)
    cy = people.visit(seats[2]["link"])
    bid(cy, 1, "10", "100")
    press(cy, "Send my bids")
    press(cy, "Take back")
    agree(cy, "Take them back")
    expect(cy.get_by_text("No bids", exact=True)).to_be_visible()

    # The late bid is on its way as the time runs out.
    late, held = people.visit(seats[3]["link"]), []
    bid(late, 1, "500", "101")
    late.route("**/seat/answers/1", held.append)
    with late.expect_request("**/seat/answers/1"):
        press(late, "Send my bids")
    page.goto(f"{server.url}/auctions/{auction}")
    expect(region(page, "Progress")).to_contain_text("Nothing yet from Seat 4")
    with behind_the_server(server.database_url, auction) as record:
        record.set(closes=record.now)
    expect(late.get_by_text("You sent no bids in time")).to_be_visible()
    held[0].continue_()
    expect(late.get_by_text("Bidding has closed, and this came too late.")).to_be_visible()
    expect(ann.get_by_text("Waiting for the operator’s award.")).to_be_visible()

    award = region(page, "The award")
    expect(cells(page, "Results for bills", "Cut-off price")).to_have_text("99.50")
    expect(award.get_by_role("img", name="Demand curve for bills")).to_be_visible()
    award.get_by_label("Quantity of bills to sell").fill("2000")
    expect(award.get_by_role("alert")).to_contain_text("from 0 to 1,000")
    award.get_by_label("Quantity of bills to sell").fill("750")
    award.get_by_label("Reject bid 2 of Seat 2").check()
    expect(cells(page, "Results for bills", "Allotted at the cut-off")).to_have_text("25%")
    expect(button(award, "Award")).to_be_disabled()
    award.get_by_label("Why the bids are rejected").fill(MARKUP)
    button(award, "Award").click()
    expect(page.get_by_role("dialog")).to_contain_text("The quantity of bills is lowered to 750.")
    agree(page, "Make the award")

    # The market bid pays the average of 600 at 99.91 and 100 at 99.50.
    expect(cells(ann, "Your payment", "Bid 2: 50 × bills at 99.85")).to_have_text("4,992.50")
    expect(cells(ann, "Your payment", "You pay")).to_have_text("64,938.50")
    expect(ann.locator("body")).not_to_contain_text("97.37")
    expect(people.visit(seats[1]["link"]).get_by_text(f"rejected your bid 2: {MARKUP}")).to_be_visible()
    expect(cells(page, "Final prices", "bills")).to_have_text(["99.50", "750", "250"])
    ann.get_by_role("link", name="Your statement").click()
    expect(ann.get_by_role("table", name="What was won").get_by_role("row")).to_have_count(4)

    page.get_by_role("link", name="Notice of results").click()
    expect(cells(page, "Results for bills", "Of that, to market bids")).to_have_text("50")
    expect(page.get_by_role("article")).not_to_contain_text(re.compile("Seat|97.37"))
    with page.expect_download() as download:
        button(page, "CSV").click()
    [row] = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert (row["offered"], row["accepted"], row["cut_off"]) == ("1000", "750", "99.5")
    page.emulate_media(media="print")
    expect(button(page, "Print")).to_be_hidden()


def test_a_tender_in_rates_speaks_as_an_issuer_does(server, people, as_operator):
    page = tender_form(as_operator, width=390)
    page.get_by_role("radio", name="One price at the cut-off").check()
    page.get_by_label("Bids name").select_option("rate")
    page.get_by_label("Highest rate of good 1").fill("4.29")
    page.get_by_label("Bidding closes at").fill("")
    page.get_by_label("Currency").fill("EUR")
    auction, seats = started(server, created(server, page))
    ann = people.visit(seats[0]["link"], width=390)
    bid(ann, 1, "600", "4.25", ("Amount", "Rate of bills"))
    press(ann, "Send my bids")
    for seat, rate in zip(seats[1:], ("4.28", "4.28", "4.3"), strict=True):
        send(server, seat, {"quantity": 400, "values": {"bills": rate}})
    page.goto(f"{server.url}/auctions/{auction}")
    expect(cells(page, "Results for bills", "Cut-off rate")).to_have_text("4.28")
    button(page, "Award").click()
    agree(page, "Make the award")
    expect(cells(ann, "Your allotment", "Bid 1: 600 × bills at a rate of 4.28")).to_have_text("600")
    expect(cells(page, "Allotments", "Total")).to_have_text("1,000")
    for visitor in (ann, page):
        expect(visitor.locator("main")).not_to_contain_text(re.compile("EUR|You pay|receives"))
    for other, sign in (("statements", "What was allotted"), ("projector", "Results for bills")):
        page.goto(f"{server.url}/auctions/{auction}/{other}")
        expect(page.get_by_role("table", name=sign).first).to_contain_text("4.28")
    page.goto(f"{server.url}/auctions/{auction}/replay")
    expect(page.get_by_text("bills at a rate of 4.25")).to_be_visible()


def test_a_list_sent_from_another_device_can_be_replaced_but_not_read(server, people, as_operator):
    closes = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    goods = [{"name": "bills", "supply": 9, "noncompetitive": 3}, {"name": "notes", "supply": 9}]
    scenario = {"payments": "cut-off", "closes_at": closes, "goods": goods, "bidders": [{"name": "ann"}]}
    auction, [seat] = started(server, scenario)
    send(server, seat, {"quantity": 1, "values": {"bills": 7}})
    ann = people.visit(seat["link"])
    press(ann, "Amend")
    expect(ann.get_by_text("Only the browser that sent your list can show it.")).to_be_visible()
    bid(ann, 1, "2", "8")
    press(ann, "Send the amended list")
    expect(ann.get_by_role("button", name="Amend", exact=True)).to_be_visible()
    expect(ann.get_by_text("Buy up to 2: bills at 8")).to_be_visible()
    with behind_the_server(server.database_url, auction) as record:
        record.set(closes=record.now)
    expect(cells(ann, "Your payment", "You pay")).to_have_text("16")
    # Nobody bid for the notes, so they have no cut-off.
    page = as_operator(f"/auctions/{auction}")
    expect(cells(page, "Final prices", "notes").first).to_have_text("–")
    page.goto(f"{server.url}/auctions/{auction}/replay")
    expect(page.get_by_text("Buy up to 2: bills at 8")).to_be_visible()
    assert server.operator.get(f"/auctions/{auction}/export", params={"as": "svg"}).is_success
