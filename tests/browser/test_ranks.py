"""An auction by ranks, from the file to the statements. No page shows money."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.operating import MARKUP, button, cells

MONEY = re.compile(
    r"price|payment|\bpay\b|owe[ds]|discount|reserve|value|vickrey|\bbots?\b|\bround \d+ of", re.I
)
CHOICES = f"Student,Film,Art,Maths\nAnn,2,1,3\n{MARKUP},,1,\nCy,,1,\nDee,1,3,2\n"


def shows_no_money(page):
    assert MONEY.findall(page.locator("main").inner_text().partition("This auction")[0]) == []


def test_places_are_shown_as_choices(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    button(page, "A file").click()
    file = {"name": "choices.csv", "mimeType": "text/csv", "buffer": CHOICES.encode()}
    page.get_by_label("A spreadsheet or a scenario file").set_input_files(file)
    page.get_by_label("The numbers are").select_option("ranks")
    page.get_by_label("Places of good 1").fill("2")
    assert MONEY.findall(page.locator("#draft").inner_text()) == []
    button(page, "Create auction").click()
    page.wait_for_url(re.compile("/auctions/"))
    path = urlsplit(page.url).path

    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Places of good 3").fill("3")
    button(page, "Save changes").click()
    page.get_by_role("button", name="Ann").click()
    seat = people.visit(page.get_by_label("Personal link", exact=True).input_value(), width=390)
    button(page, "Close").click()
    expect(cells(seat, "Your choices", "Maths")).to_have_text("3rd choice")
    shows_no_money(seat)
    shows_no_money(page)

    button(page, "Give out the places").click()
    expect(cells(page, "Places", "Ann")).to_have_text(["Film", "2nd choice"])
    expect(cells(page, "Choices met", "1st choice")).to_have_text("2")
    expect(page.get_by_text("Left over: 3 × Maths.")).to_be_visible()
    shows_no_money(page)
    expect(seat.get_by_role("heading", name="You get Film, your 2nd choice.")).to_be_visible()
    shows_no_money(seat)
    seat.get_by_role("link", name="Your statement").click()
    expect(cells(seat, "What was won", "Film")).to_have_text("2nd choice")
    shows_no_money(seat)

    for view, table, row, shown in (
        ("projector", "Choices met", "No place", "1"),
        ("replay", "Ranks", MARKUP, "1. Art"),
        ("statements", "What was won", "Art", "1st choice"),
    ):
        page.goto(f"{server.url}{path}/{view}")
        expect(cells(page, table, row)).to_have_text(shown)
        if view == "replay":
            expect(page.get_by_text("The audit passed.")).to_be_visible()
        shows_no_money(page)
