"""A rent, a procurement and a first-price tender with limits, from the create page to the result."""

import csv
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.operating import MARKUP, button, cells, region


def created(server, page):
    """Press the button, and return the scenario sent, since only the reply to a creation has the links."""
    with page.expect_request(lambda sent: sent.method == "POST" and "/v1/auctions" in sent.url) as sent:
        button(page, "Create auction").click()
    page.wait_for_url(re.compile("/auctions/"))
    scenario = sent.value.post_data_json
    assert server.operator.get(f"{urlsplit(page.url).path}/scenario").is_success
    return scenario


def started(server, scenario, **query):
    made = server.operator.post("/auctions", json=scenario, params=query).raise_for_status().json()
    for seat in made["bidders"]:
        server.seat(seat["token"]).post("/seat/claim", json={}).raise_for_status()
    server.operator.post(f"/auctions/{made['id']}/start").raise_for_status()
    return made["id"], made["bidders"]


def send(server, seat, *bids):
    headers = {"Authorization": f"Bearer {seat['token']}"}
    server.operator.put("/seat/answers/1", json={"bids": list(bids)}, headers=headers).raise_for_status()


def test_housemates_share_a_rent_on_their_phones(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new", width=390)
    page.get_by_role("radio", name="Share a rent").check()
    page.get_by_label("The whole rent").fill("1000")
    page.get_by_label("Name of room 3").fill(MARKUP)
    expect(page.locator("#verdict")).to_be_empty()
    auction, seats = started(server, created(server, page))

    phone = people.visit(seats[0]["link"], width=390)
    phone.get_by_label("Room 1").fill("700")
    phone.get_by_label("Room 2").fill("250")
    phone.get_by_label(MARKUP).fill("0")
    button(phone, "Send my values").click()
    expect(phone.get_by_text("These must add up to 1,000.")).to_be_visible()
    phone.get_by_label("Room 2").fill("")
    button(phone, "Even out the rest").click()
    expect(phone.get_by_label("Room 2")).to_have_value("300")
    button(phone, "Send my values").click()
    for seat, values in zip(seats[1:], [(400, 600, 0), (500, 500, 0)], strict=True):
        send(
            server,
            seat,
            {"quantity": 1, "values": dict(zip(["Room 1", "Room 2", MARKUP], values, strict=True))},
        )

    expect(phone.get_by_role("heading", name="You get Room 1, and pay 600.")).to_be_visible()
    expect(cells(phone, "The division", "Seat 3")).to_have_text([MARKUP, "−100"])
    expect(phone.get_by_text("Seat 3 pays less than nothing")).to_be_visible()
    expect(cells(phone, "Your choices", "Room 2")).to_have_text(["300", "500", "−200"])
    page.goto(f"{server.url}/auctions/{auction}")
    expect(cells(page, "The division", "Seat 2")).to_have_text(["Room 2", "500"])


def test_the_house_buys_and_is_told_what_it_spent(server, people, as_operator):
    # The form may be checked before it has its ceiling.
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.get_by_role("radio", name="The house buys").check()
    page.get_by_label("Ceiling of good 1").fill("15")
    page.get_by_label("Number of seats").fill("2")
    auction, seats = started(server, created(server, page))
    for seat, lots, cost in zip(seats, (6, 3), (7, 9), strict=True):
        send(server, seat, {"quantity": lots, "values": {"Supplies": cost}, "side": "sell"})

    page.goto(f"{server.url}/auctions/{auction}")
    outcome = region(page, "Outcome")
    expect(outcome).to_contain_text("The house bought 9 × Supplies, and spent 135.")
    expect(outcome).to_contain_text("1 × Supplies is still wanted")
    expect(outcome).not_to_contain_text("deficit")
    with page.expect_download() as download:
        button(page, "CSV").click()
    assert list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines())) == [
        ["bidder", "outcome", "good", "quantity", "price", "pays", "receives"],
        ["Seat 1", "sells", "Supplies", "6", "15", "0", "90"],
        ["Seat 2", "sells", "Supplies", "3", "15", "0", "45"],
        ["", "the house buys", "Supplies", "9", "15", "", ""],
        ["", "unmet", "Supplies", "1", "15", "", ""],
    ]


def test_a_first_price_tender_shows_limits_and_fills_in_no_bid(server, people, as_operator):
    page = as_operator("/new")
    page.get_by_role("radio", name="First-price auction").check()
    page.get_by_label("Number of seats").fill("1")
    page.get_by_text("Limits on what bidders buy").click()
    button(page, "Add a limit").click()
    page.get_by_label("Kind of limit 1").select_option(label="Budget")
    page.get_by_label("Most of limit 1").fill("100")
    expect(page.locator("#verdict")).to_contain_text("does not reward honesty")
    scenario = created(server, page)
    scenario["bidders"][0]["valuation"] = {"kind": "marginal", "values": {"Ticket": [77, 77]}}
    _, (seat,) = started(server, scenario, valuations="play")

    phone = people.visit(seat["link"], width=390)
    expect(region(phone, "The market")).to_contain_text("Your budget100")
    quantity, price = phone.locator("#stage input[inputmode]").all()
    expect(price).to_have_value("")
    quantity.fill("2")
    price.fill("60")
    expect(phone.locator(".stake")).to_contain_text("up to 100, which is your budget")
    price.fill("45")
    button(phone, "Send my bids").click()
    expect(cells(phone, "Your payment", "You pay")).to_have_text(["90"])
