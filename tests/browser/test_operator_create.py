"""Creating an auction from the form, from an example and from a file."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from auctioneer.engine.admission import parse_scenario
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.optioned import own_fields
from tests.browser.bidding_markets import example
from tests.browser.operating import MARKUP, button, cells, region
from tests.files.reading.rewrites import workbook


def create(server, page):
    """Press the button, and return the scenario that the server then holds."""
    button(page, "Create auction").click()
    page.wait_for_url(re.compile("/auctions/"))
    return server.operator.get(f"{urlsplit(page.url).path}/scenario").json()


def upload(page, name, data):
    button(page, "A file").click()
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("A spreadsheet or a scenario file").set_input_files(file)


def choose_format(page, name):
    page.locator(f'input[name="format"][value="{name}"]').check()


def test_every_format_is_offered_and_makes_a_scenario_that_runs(as_operator):
    page = as_operator("/new")
    page.get_by_label("Start of good 1").fill("100")
    page.get_by_text("More formats").click()
    page.get_by_role("radio", name="Ausubel payments").check()
    # That one needs each bidder's blocks, and has a test of its own.
    for name in (name for name in FORMATS if name != "contiguous-blocks"):
        with page.expect_response(
            lambda reply, name=name: (
                reply.url.endswith("/check") and reply.request.post_data_json["format"] == name
            )
        ) as checked:
            choose_format(page, name)
        assert checked.value.ok, checked.value.text()
    choose_format(page, "product-mix")
    expect(page.get_by_label("Start of good 1")).to_have_count(0)
    expect(page.get_by_role("radio", name="Ausubel payments")).to_be_disabled()


def test_mistakes_are_named_and_the_focus_goes_to_them(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    page.get_by_label("Reserve of good 1").fill("1,250")
    button(page, "Create auction").click()
    expect(page.locator("#verdict")).to_contain_text("Write 1250 or 1.250.")
    expect(page.get_by_label("Reserve of good 1")).to_be_focused()

    page.get_by_label("Reserve of good 1").fill("12")
    page.get_by_text("More formats").click()
    choose_format(page, "descending")
    button(page, "Create auction").click()
    expect(page.locator("#verdict")).to_contain_text("Good “Ticket”, start: required")
    expect(page.get_by_label("Start of good 1")).to_be_focused()
    page.keyboard.type("90")
    assert create(server, page)["goods"][0]["start"] == "90"


def test_sellers_trades_complements_and_deadlines(server, people, as_operator):
    # On a slow machine the page checks the draft while it is half typed.
    people.expect_error("status of 422")
    page = as_operator("/new")
    button(page, "Add a good").click()
    page.keyboard.type("Gate")
    page.get_by_label("Some goods are complements").check()
    page.get_by_label("Complement of good 2").check()
    page.get_by_label("Start of good 2").fill("7,5")
    page.get_by_text("Finer settings").click()
    page.get_by_label("Tick", exact=True).fill("0.5")
    page.get_by_label("Seed").fill(str(2**63 - 1))
    page.get_by_text("Name the seats").click()
    page.get_by_label("Names, one on each line").fill(f"{MARKUP}\nBea")
    page.get_by_label("Number of seats").fill("6")
    page.get_by_text("Sellers", exact=True).click()
    button(page, "Add a seller").click()
    page.get_by_label("Bidder of seller 1").select_option("Bea")
    page.get_by_label("Name of good 1").fill("Slot")
    page.get_by_text("Trades between two bidders").click()
    button(page, "Add a trade").click()
    page.keyboard.type("fuel")
    page.get_by_label("Seller of trade 1").select_option(MARKUP)
    page.get_by_label("Buyer of trade 1").select_option("Seat 3")
    page.get_by_label("Seconds for each round").fill("45")
    button(page, "Take that risk").click()
    expect(page.locator("#verdict")).to_contain_text("deficit")

    with page.expect_request("**/api/v1/auctions?*") as sent:
        made = create(server, page)
    assert sent.value.post_data_json["seed"] == 2**63 - 1
    assert parse_scenario({**made, "seed": None}) == parse_scenario(
        {
            "name": "Ticket sale",
            "tick": "0.5",
            "ask": "windows",
            "top_value": 100,
            "round_seconds": 45,
            "on_timeout": "withdraw",
            "binding": True,
            "goods": [{"name": "Slot", "supply": 3}, {"name": "Gate", "start": "7.5", "complement": True}],
            "unbounded_deficit": True,
            "trades": [{"name": "fuel", "seller": MARKUP, "buyer": "Seat 3"}],
            "bidders": [
                {"name": MARKUP},
                {"name": "Bea", "may_sell": {"Slot": 1}},
                *({"name": f"Seat {number}", "open": True} for number in range(3, 7)),
            ],
            "open_seats": 4,
        }
    )
    expect(page.locator("#warnings")).to_contain_text("deficit")


def test_every_example_passes_through_the_form_unchanged(server, as_operator):
    page = as_operator("/new")
    button(page, "An example").click()
    for listed in server.operator.get("/examples").json()["examples"]:
        with page.expect_request(
            lambda sent, title=listed["title"]: (
                sent.url.endswith("/check") and sent.post_data_json["name"] == title
            )
        ) as checked:
            page.get_by_role("radio", name=listed["title"]).check()
        given = parse_scenario(example(listed["name"]))
        # The form's one choice of its own.
        in_windows = len(given.all_goods) > 1 and "ask" in own_fields(given.format)
        chosen = given.model_copy(update={"ask": "windows"}) if in_windows else given
        assert parse_scenario(checked.value.post_data) == chosen


def test_people_can_play_an_examples_values(server, as_operator):
    page = as_operator("/new")
    button(page, "An example").click()
    page.get_by_role("radio", name="Office rooms").check()
    page.get_by_role("radio", name="People play them").check()
    create(server, page)
    expect(region(page, "Seats").get_by_text("Free, with values")).to_have_count(5)


def test_a_file_is_previewed_once_its_reading_is_complete(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    upload(page, "bids.csv", f"Firm;Quantity;Price\n{MARKUP};2;1,250\nBea;2;1,125\n".encode())
    page.get_by_label("The numbers are").select_option("values")
    button(page, "It is 1.25").click()
    expect(page.get_by_role("group", name="Which number is it?")).to_be_hidden()
    expect(page.locator("#reader")).not_to_contain_text("--")
    expect(button(page, "Create auction")).to_be_hidden()
    page.locator("#import-answer-supply").fill("3")
    page.keyboard.press("Enter")
    expect(cells(page, "What the file holds", MARKUP)).to_have_text(re.compile(r"Buy up to 2: .* at 1\.25$"))

    create(server, page)
    button(page, "Start the auction").click()
    expect(cells(page, "Payments", MARKUP).last).to_have_text("1.125")


def test_each_column_is_given_its_role(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    upload(page, "ladder.csv", b"Price,In,Out\n9,5,1\n10,2,4\n")
    page.get_by_label("Role of In").select_option("buy-quantity")
    page.get_by_label("Role of Out").select_option("sell-quantity")
    button(page, "They are running totals, as on a curve").click()
    expect(cells(page, "What the file holds", "seller-2")).to_contain_text("up to 3")

    rows = f"{MARKUP},Roof,N,900,open,1\nBea,Roof,N,700,gone,2\nCy,Roof,S,800,open,3\n"
    upload(page, "tender.csv", f"Bidder,Lot,Site,Ask price,Status,Ref\n{rows}".encode())
    expect(page.get_by_role("table", name="The first rows")).to_contain_text(MARKUP)
    page.get_by_label("Role of Status").select_option(label="Only “open”")
    page.get_by_label("Role of Site").select_option("good")
    page.get_by_label("The numbers are").select_option("costs")
    expect(button(page, "Create auction")).to_be_hidden()
    page.get_by_label("Role of Ref").select_option("ignore")
    expect(page.locator("#reader")).to_contain_text("The house buys 1")
    expect(page.locator("#reader")).not_to_contain_text("--")
    for good in (1, 2):
        page.get_by_label(f"Ceiling of good {good}").fill("1000")
    scenario = create(server, page)
    assert [(each["name"], each["supply"]) for each in scenario["goods"]] == [("Roof N", -1), ("Roof S", -1)]
    assert [each["name"] for each in scenario["bidders"]] == [MARKUP, "Cy"]


def test_another_reading_of_a_workbook_keeps_what_was_typed(server, people, as_operator):
    people.expect_error("status of 422")
    page = as_operator("/new")
    rooms = [["Student", "Attic", "Cellar"], ["Ann", 40, 10], ["Bea", 30, ""]]
    upload(page, "rooms.xlsx", workbook([["Old", "list"], ["Ann", 1]], rooms))
    page.get_by_label("Sheet", exact=True).select_option("Sheet2")
    page.get_by_label("The numbers are").select_option("values")
    expect(cells(page, "What the file holds", "Ann")).to_contain_text("Cellar: 10")

    page.get_by_label("Name of the auction").fill("Spring lets")
    page.get_by_label("Reserve of good 1").fill("35")
    page.get_by_label("Role of Cellar").select_option("ignore")
    expect(cells(page, "What the file holds", "Ann")).not_to_contain_text("Cellar")
    scenario = create(server, page)
    assert scenario["name"] == "Spring lets"
    assert [(good["name"], good["reserve"]) for good in scenario["goods"]] == [("Attic", "35")]
