"""Slips on the create and edit pages."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, type_in
from tests.browser.operating import agree, button, region
from tests.browser.test_class import shoot
from tests.live import live_server
from tests.server.mailbox import Mailbox
from tests.server.playing import ok

NORTH, MOVED = "bids@north.example", "office@north.example"
OAK = {"kind": "marginal", "values": {"oak": ["30", "20"]}}
TIMBER = {"goods": [{"name": "oak", "supply": 2, "description": "Felled in May"}]}


@pytest.fixture(scope="module")
def mailing(tmp_path_factory):
    with (
        Mailbox() as mailbox,
        live_server(tmp_path_factory.mktemp("mail"), smtp_url=mailbox.url, mail_delay_seconds=0) as server,
    ):
        yield server, mailbox


def fill_in(page, entries):
    """An entry with None is a card to choose."""
    expect(page.locator("#page")).to_be_visible()
    for label, text in entries.items():
        if text is None:
            page.get_by_role("radio", name=label).check()
        else:
            page.locator("details:not([open])").evaluate_all("all => all.forEach((each) => each.open = true)")
            page.get_by_label(label, exact=True).fill(str(text))


def saved(server, page, action="Create auction"):
    """Press the button, and return the auction's path and its scenario."""
    button(page, action).click()
    page.wait_for_url(re.compile(r"/auctions/\w+$"))
    path = urlsplit(page.url).path
    return path, ok(server.operator.get(f"{path}/scenario"))


def named(server, name):
    return ok(server.operator.get("/auctions", params={"q": name}))["items"]


def lose_next_reply(page, pattern):
    def lose(route):
        route.fetch()
        route.abort()

    page.route(pattern, lose, times=1)


def test_enter_creates_nothing_and_the_button_says_that_it_mails(mailing, people):
    server, mailbox = mailing
    page = people.visit(f"{server.url}/new#{server.token}")
    fill_in(page, {"Name of the auction": "Hasty", "Names, one on each line": "Hal <hal@example.org>"})
    made = people.requests(page)
    for label in ("Name of the auction", "Reserve of good 1", "Number of seats"):
        page.get_by_label(label).press("Enter")
    expect(page.locator("#saving")).to_contain_text("The mail goes out at once.")
    shoot(page, "create-mail")
    assert [each.url for each in made if "/auctions" in each.url] == []
    saved(server, page, "Create and send 1 invitation")
    mailbox.wait_for("hal@example.org", "invitation")


@pytest.mark.parametrize("lots", [3, 7])
def test_a_retry_after_a_lost_reply_makes_one_auction_even_across_a_reload(server, people, as_operator, lots):
    people.expect_error("net::ERR_|status of 409")
    page, name = as_operator("/new"), f"Retried{lots}"
    fill_in(page, {"Name of the auction": name})
    lose_next_reply(page, "**/api/v1/auctions?purpose=sale")
    button(page, "Create auction").click()
    expect(page.locator("#verdict")).to_contain_text("cannot be reached")
    page.reload()
    fill_in(page, {"Quantity of good 1": lots})
    _, scenario = saved(server, page)
    assert (len(named(server, name)), scenario["goods"][0]["supply"]) == (1, lots)
    expect(page.get_by_label("Room link", exact=True)).to_be_visible()


def test_a_reload_keeps_the_form_until_it_is_used_or_given_up(server, as_operator):
    page = as_operator("/new")
    fill_in(page, {"The house buys": None, "Ceiling of good 1": 15, "Terms": "Net 30"})
    page.reload()
    expect(page.get_by_label("Ceiling of good 1")).to_have_value("15")
    path, scenario = saved(server, page)
    assert (scenario["terms"], ok(server.operator.get(path))["purpose"]) == ("Net 30", "purchase")
    page.goto(f"{server.url}/new")
    expect(page.get_by_label("Terms")).to_have_value("")
    fill_in(page, {"Terms": "Net 60"})
    page.reload()
    button(page, "Start afresh").click()
    expect(page.get_by_label("Terms")).to_have_value("")


BUYING = {"The house buys": None, "Ceiling of good 1": 15}
EDITS = {
    "purchase": (BUYING, {"Quantity of good 1": 100, "Number of seats": 5}),
    "lots": (BUYING | {"Size of a lot": "0.5"}, {"Size of a lot": 2, "Ceiling of good 1": 500}),
    "falling": (
        BUYING | {"Currency": "EUR", "descending": None, "Clearing payments": None},
        {"Ceiling of good 1": 40},
    ),
    "top value": ({"Reserve of good 1": 10}, {"Reserve of good 1": 5000}),
    "rent": (
        {"Share a rent": None, "The whole rent": "900.50"},
        {"The whole rent": 1200, "People of room 1": 2},
    ),
    "first price": ({"First-price auction": None}, {"Vickrey payments": None}),
    "purpose": (BUYING | {"Name of good 1": "Salt"}, {"The house sells": None, "Number of seats": 3}),
}


@pytest.mark.parametrize("case", EDITS)
def test_an_edit_gives_what_creating_the_same_form_gives(server, people, as_operator, case):
    people.expect_error("status of 422")
    first, changes = EDITS[case]
    page = as_operator("/new")
    fill_in(page, first)
    path, _ = saved(server, page)
    page.goto(f"{server.url}{path}/edit")
    fill_in(page, changes)
    _, edited = saved(server, page, "Save changes")
    page.goto(f"{server.url}/new")
    fill_in(page, first)
    fill_in(page, changes)
    fresh, created = saved(server, page)
    assert edited == created
    assert ok(server.operator.get(path))["purpose"] == ok(server.operator.get(fresh))["purpose"]
    if case == "purchase":
        assert [each["may_sell"] for each in edited["bidders"]] == [{"Supplies": 100}] * 5


def test_renaming_and_describing_keep_every_offer_and_proxy(server, people, as_operator):
    uploaded = {
        "name": "Filed",
        "valuation": {"kind": "bids", "bids": [{"quantity": 1, "values": {"oak": 25}}]},
    }
    made = server.create(TIMBER | {"bidders": [uploaded, {"name": "North"}]}, purpose="sale")
    ok(server.seat(made["bidders"][1]["token"]).put("/seat/proxy", json=OAK))
    page = as_operator(f"/auctions/{made['id']}/edit")
    fill_in(page, {"Description of oak": "Felled in May.", "Name of good 1": "Oak logs"})
    path, _ = saved(server, page, "Save changes")
    north = people.visit(made["bidders"][1]["link"], **PHONE)
    expect(north.locator("#notices")).to_contain_text("The server still bids from them.")
    ok(server.operator.post(f"{path}/start"))
    result = server.finish(made["id"])["result"]
    assert result["allocation"] == {"Filed": {"Oak logs": 1}, "North": {"Oak logs": 1}}


def test_values_on_a_device_outlast_a_description_but_not_another_good(server, people):
    made = server.create(TIMBER | {"bidders": [{"name": "North"}]}, purpose="sale")
    ok(server.seat(made["bidders"][0]["token"]).post("/seat/claim"))
    north = people.visit(made["bidders"][0]["link"], **PHONE)
    north.get_by_label("How to give them").select_option("unit-demand")
    type_in(north, "oak", 30)
    button(north, "Use these values").click()
    expect(button(north, "Change my values")).to_be_visible()

    def edit(good):
        ok(
            server.operator.put(
                f"/auctions/{made['id']}/scenario", json={"goods": [good], "bidders": [{"name": "North"}]}
            )
        )

    edit({"name": "oak", "description": "Dry."})
    expect(north.get_by_text("Dry.")).to_be_visible()
    expect(button(north, "Change my values")).to_be_visible()
    edit({"name": "ash"})
    expect(north.locator("#notices")).to_contain_text("the values on this device no longer fit")


def test_losses_are_named_first_asked_again_if_they_grow_and_told(mailing, people):
    people.expect_error("status of 409")
    server, mailbox = mailing
    bidders = [
        {"name": "Filed", "valuation": OAK},
        {"name": "Nia", "email": "nia@example.org"},
        {"name": "Sam"},
    ]
    made = server.create({"goods": [*TIMBER["goods"], {"name": "ash"}], "bidders": bidders}, purpose="sale")
    nia = people.visit(made["bidders"][1]["link"], **PHONE)
    ok(server.seat(made["bidders"][1]["token"]).put("/seat/proxy", json=OAK))
    page = people.visit(f"{server.url}/auctions/{made['id']}/edit#{server.token}")
    button(page, "Remove good 1").click()
    expect(page.locator("#verdict")).to_contain_text("The bids that you gave for Filed no longer fit")
    button(page, "Save changes").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("The proxy of Nia stops")
    expect(button(dialog, "Go back")).to_be_focused()
    shoot(page, "losses")
    ok(server.seat(made["bidders"][2]["token"]).put("/seat/proxy", json=OAK))
    button(dialog, "Save anyway").click()
    expect(dialog).to_contain_text("The proxy of Nia and Sam stops")
    assert len(ok(server.operator.get(f"/auctions/{made['id']}/scenario"))["goods"]) == 2
    saved(server, page, "Save anyway")
    expect(nia.locator("#notices")).to_contain_text("your values no longer fit")
    shoot(nia, "told")
    mailbox.wait_for("nia@example.org", "please check your values")


def test_an_edit_from_before_another_change_is_a_conflict(mailing, people):
    people.expect_error("status of 409")
    server, mailbox = mailing
    made = server.create(TIMBER | {"bidders": [{"name": "North", "email": NORTH}], "open_seats": 1})
    path = f"/auctions/{made['id']}"
    mailbox.wait_for(NORTH, "invitation")
    page = people.visit(f"{server.url}{path}/edit#{server.token}")
    fill_in(page, {"Reserve of good 1": 12})
    ok(server.operator.put(f"{path}/seats/0/email", json={"email": MOVED}))
    button(page, "Save changes").click()
    expect(page.locator("#verdict")).to_contain_text("Saving would undo that.")
    shoot(page, "conflict")
    button(page, "Take in those changes").click()
    expect(page.locator("#news")).to_contain_text("the other changes as well as yours")
    # Someone who only takes a seat changes nothing that an edit could undo.
    ok(server.seat(made["room"]["token"]).post("/room/seats", json={"name": "Ann", "key": "k" * 16}))
    _, scenario = saved(server, page, "Save changes")
    assert [(each["name"], each.get("email")) for each in scenario["bidders"]] == [
        ("North", MOVED),
        ("Ann", None),
    ]
    assert scenario["goods"][0]["reserve"] == "12"
    assert mailbox.topics(NORTH) == ["your invitation"]


def test_saving_again_after_a_lost_reply_is_no_conflict(server, people, as_operator):
    people.expect_error("net::ERR_")
    made = server.create(TIMBER | {"open_seats": 1})
    page = as_operator(f"/auctions/{made['id']}/edit")
    fill_in(page, {"Number of seats": 2})
    lose_next_reply(page, "**/scenario?*")
    button(page, "Save changes").click()
    expect(page.locator("#verdict")).to_contain_text("cannot be reached")
    path, scenario = saved(server, page, "Save changes")
    assert (scenario["open_seats"], len(ok(server.operator.get(path))["events"])) == (2, 1)


@pytest.mark.parametrize(("lot", "lots"), [("0.5", 200), ("50", 2)])
def test_quantities_and_prices_are_asked_in_the_users_units(server, people, as_operator, lot, lots):
    people.expect_error("status of 422")
    page = as_operator("/new", width=390)
    fill_in(page, BUYING | {"Quantity of good 1": "100.2", "Size of a lot": lot, "Unit": "t"})
    expect(page.locator("#verdict")).to_contain_text(f"100.2 is not a whole number of lots of {lot}.")
    fill_in(page, {"Quantity of good 1": 100})
    expect(region(page, "What the house buys")).to_contain_text("Ceiling per t")
    expect(page.locator("#summary")).to_contain_text("at 15 per t or less: at most 1,500 for all of it.")
    shoot(page, "units")
    _, scenario = saved(server, page)
    assert (scenario["goods"][0]["supply"], scenario["bidders"][0]["may_sell"]) == (-lots, {"Supplies": lots})


def test_a_bare_or_broken_address_is_no_name(as_operator):
    page = as_operator("/new")
    for line, said in {
        NORTH: "Write a name before",
        "North bids@north": "broken address",
        f"<{NORTH}>": "Write a name before",
        "North <bids.north.example>": "broken address",
        "North <bids@north>": "not a whole address",
        f"{NORTH}, {MOVED}": "broken address",
        "North <bids @ north.example>": "not a whole address",
        "North bids@": "broken address",
    }.items():
        fill_in(page, {"Names, one on each line": line})
        button(page, "Create auction").click()
        expect(page.locator("#verdict")).to_contain_text(said)
        expect(page.get_by_label("Names, one on each line")).to_be_focused()
    fill_in(page, {"Names, one on each line": "Bar @ Home\nA. Smith & Co."})
    expect(page.locator("#verdict")).to_be_empty()


def test_the_seats_follow_the_names_until_their_number_is_typed(as_operator):
    page = as_operator("/new")
    seats = page.get_by_label("Number of seats")
    for names, number in (("A\nB\nC\nD", "4"), ("A", "1"), ("", "6")):
        fill_in(page, {"Names, one on each line": names})
        expect(seats).to_have_value(number)
    fill_in(page, {"Number of seats": 9, "Names, one on each line": "A\nB"})
    expect(seats).to_have_value("9")


def test_a_price_off_the_tick_marks_its_own_field(people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")

    def is_marked(label):
        fill_in(page, {label: "3.5"})
        button(page, "Create auction").click()
        expect(page.get_by_label(label)).to_be_focused()
        expect(page.locator("[aria-invalid=true]")).to_have_count(1)
        fill_in(page, {label: 3})

    button(page, "Add a good").click()
    fill_in(page, {"Name of good 2": "Pass"})
    is_marked("Reserve of good 2")
    is_marked("Start of good 2")
    button(page, "Add a trade").click()
    fill_in(page, {"Name of trade 1": "fuel"})
    page.get_by_label("Seller of trade 1").select_option("Seat 1")
    page.get_by_label("Buyer of trade 1").select_option("Seat 2")
    is_marked("Start of trade 1")
    fill_in(page, {"product-mix": None, "Currency": "EUR"})
    for number, good in enumerate(("Ticket", "Pass"), 1):
        button(page, "Add a step").click()
        page.get_by_label(f"Good of step {number}").select_option(good)
        is_marked(f"Least price of step {number}")


def test_a_sale_offers_nothing_of_a_class_and_preselects_nothing_final(server, people, as_operator):
    people.expect_error("status of 409")
    page = as_operator("/new")
    fill_in(page, {"Number of seats": 3})
    path, _ = saved(server, page)
    room = server.seat(page.get_by_label("Room link", exact=True).input_value().partition("#")[2])
    ok(room.post("/room/seats", json={"name": "Ann", "key": "a" * 16}))
    region(page, "Seats").get_by_role("button", name="Ann").click()
    expect(page.get_by_role("dialog").get_by_role("button")).to_have_text(
        ["New link", "Free the seat", "Withdraw", "Close"]
    )
    agree(page, "Close")
    expect(page.locator("#page")).not_to_contain_text(re.compile("bot|Deal|group", re.IGNORECASE))
    shoot(page, "sale-lobby")

    button(page, "Start the auction").click()
    expect(page.get_by_role("radio", name="Keep them for latecomers")).to_be_checked()
    page.get_by_role("radio", name="This withdraws Seat 2 and Seat 3").check()
    ok(room.post("/room/seats", json={"name": "Bea", "key": "b" * 16}))
    button(page, "Start").click()
    expect(page.get_by_role("dialog")).to_contain_text("Things changed while you were deciding")
    expect(page.get_by_role("radio", name="This withdraws Seat 3,")).not_to_be_checked()
    assert ok(server.operator.get(path))["status"] == "waiting"


def test_withdrawing_asks_again_once_it_would_strike_out_bids(server, people, as_operator):
    people.expect_error("status of 409")
    path = f"/auctions/{server.create(TIMBER | {'bidders': [{'name': 'Ann'}, {'name': 'Bea'}]})['id']}"
    page = as_operator(path)
    region(page, "Seats").get_by_role("button", name="Ann").click()
    button(page, "Withdraw").click()
    asking = page.get_by_role("dialog", name="Withdraw Ann?")
    expect(asking).to_contain_text("as it would have without Ann")
    ok(server.operator.post(f"{path}/start"))
    button(asking, "Withdraw").click()
    expect(asking).to_contain_text("strikes out every bid that Ann has made")
    assert ok(server.operator.get(path))["seats"][0]["withdrawn"] is None


def test_places_begin_with_a_file(as_operator):
    page = as_operator("/new")
    fill_in(page, {"Give out places": None})
    expect(button(page, "Create auction")).to_be_hidden()
    button(page, "Choose the file").click()
    expect(page.get_by_label("A spreadsheet or a scenario file")).to_be_attached()
    expect(button(page, "A file")).to_have_attribute("aria-pressed", "true")
