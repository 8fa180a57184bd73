"""Values of every kind, entered for the proxy."""

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, check, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import EXCHANGE, SEVERAL_GOODS, example
from tests.live import eventually


def delegated(server, page):
    key = {"Walras-Key": page.evaluate('JSON.parse(localStorage.getItem("walras key"))')}
    return server.seat(page.url.partition("#")[2]).get("/seat/proxy", headers=key).json()["valuation"]


@pytest.mark.parametrize(
    ("scenario", "number"),
    [
        pytest.param(SEVERAL_GOODS, 0, id="marginal"),
        pytest.param(EXCHANGE, 0, id="bids to sell"),
        pytest.param(example("supply-chain"), 2, id="table"),
        pytest.param(example("three-flats"), 0, id="curves"),
        pytest.param(example("housing-market"), 0, id="income"),
    ],
)
def test_play_values_pass_through_the_form_unchanged(server, people, scenario, number):
    created = server.create(scenario, valuations="play")
    page = people.visit(created["bidders"][number]["link"], **PHONE)
    expect(page.get_by_role("region", name="Your values")).to_be_visible()
    press(page, "While I’m away")
    press(page, "Let the server bid")
    expect(title(page)).to_have_text("The server will bid for you.")
    given = server.operator.get(f"/auctions/{created['id']}/seats/{number}/values").json()["valuation"]
    assert delegated(server, page) == given


def test_values_are_checked_as_they_are_typed_and_outlive_the_start(server, people):
    created, (ann,) = seat_people(server, people, SEVERAL_GOODS, "ann")
    page = ann.page
    press(page, "While I’m away")
    type_in(page, "low, 1st", 8)
    type_in(page, "low, 2nd", 9)
    type_in(page, "mid, 1st", "5.5")
    press(page, "Let the server bid")
    expect(page.locator(".slip")).to_have_text(
        ["At most 8: a later one cannot be worth more.", "Use a multiple of 1."]
    )
    start(server, created)
    expect(page.get_by_text("Round 1 is waiting for you")).to_be_visible()
    expect(page.get_by_label("low, 2nd")).to_be_focused()
    page.reload()
    expect(page.get_by_label("mid, 1st")).to_have_value("5.5")
    ann.enter_values()
    check(SEVERAL_GOODS, server.finish(created["id"]), ann)


def test_taking_the_seat_back_while_values_are_on_their_way(server, people):
    _, (ann,) = seat_people(server, people, SEVERAL_GOODS, "ann")
    page, held = ann.page, []
    press(page, "While I’m away")
    type_in(page, "low, 1st", 8)
    page.route("**/seat/proxy", lambda route: held.append(route), times=1)
    press(page, "Let the server bid")
    press(page, "By hand")
    # The route's handler runs only during a call to the browser.
    eventually(lambda: page.title() and held)[0].continue_()
    expect(title(page)).to_have_text("You have a seat.")
    assert not ann.state()["seat"]["proxy"]


def test_of_many_goods_only_those_chosen_are_shown(server, people):
    scenario = {"goods": [{"name": f"room {number}"} for number in range(20)], "bidders": [{"name": "ann"}]}
    created = server.create(scenario)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    press(page, "By hand")
    start(server, created)
    for number in (3, 4):
        page.get_by_label("Add a good").focus()
        page.get_by_label("Add a good").select_option(label=f"room {number}")
        page.keyboard.press("Control+A")
        page.keyboard.type("1")
        expect(page.get_by_label("Add a good")).to_have_value("")
    press(page, "Send my answer")
    expect(title(page)).to_have_text("You get 1 × room 3 and 1 × room 4.")


def test_a_table_that_is_refused_is_explained_without_json(server, people):
    _, (ann,) = seat_people(server, people, SEVERAL_GOODS, "ann")
    page = ann.page
    press(page, "While I’m away")
    page.get_by_label("How to give them").select_option("table")
    for label, text in {"low": 1, "mid": 1, "Worth in all": 9}.items():
        type_in(page, label, text)
    expect(page.get_by_role("alert")).to_contain_text("look at “nothing” and “1 × low and 1 × mid”.")
    expect(page.get_by_role("alert")).not_to_contain_text("{")


def test_values_from_a_spreadsheet_are_previewed(server, people):
    _, (ann,) = seat_people(server, people, SEVERAL_GOODS, "ann")
    page = ann.page
    press(page, "While I’m away")
    page.get_by_text("Read them from a spreadsheet").click()
    sheet = "good;quantity;price\nlow;2;8,00 €\nmid;1;5,00 €\n".encode("cp1252")
    page.get_by_label("Your spreadsheet").set_input_files(
        {"name": "v.csv", "mimeType": "text/csv", "buffer": sheet}
    )
    expect(page.locator("details .lines li")).to_have_text(["Buy up to 2: low at 8", "Buy up to 1: mid at 5"])
    assert delegated(server, page) is None
    press(page, "Put these in the form")
    type_in(page.get_by_role("group", name="Bid 2"), "Price of mid", 6)
    press(page, "Let the server bid")
    expect(title(page)).to_have_text("The server will bid for you.")
    assert [(bid["quantity"], bid["values"]) for bid in delegated(server, page)["bids"]] == [
        (2, {"low": "8"}),
        (1, {"mid": "6"}),
    ]
