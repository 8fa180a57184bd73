"""A format that the pages have never heard of."""

import re
from typing import Literal

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, press, title, type_in
from tests.browser.operating import cells, region
from tests.browser.test_operator_create import choose_format, create, upload
from tests.live import ServerProcess
from tests.plugin import STALLS, plugin_path  # noqa: F401
from walras.formats import Document, LotsByGood, Money


@pytest.fixture(scope="module")
def house(plugin_path, tmp_path_factory):  # noqa: F811
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(plugin_path))
        with ServerProcess(tmp_path_factory.mktemp("plugin-server")) as started:
            yield started


def offer(page, stalls, amount):
    type_in(page, "stall", stalls)
    type_in(page, "Amount", amount)
    # A new question's button is disabled for a moment, which a click waits for.
    press(page, "Send")


def test_it_is_created_played_and_replayed(house, people):
    people.expect_error("status of 422")
    page = people.visit(f"{house.url}/new#{house.token}")
    type_in(page, "Name of good 1", "stall")
    page.get_by_text("Name the seats").click()
    type_in(page, "Number of seats", 2)
    type_in(page, "Names, one on each line", "Ann\nBob")
    page.get_by_text("More formats").click()
    choose_format(page, "second-chance")
    type_in(page, "Most winners", 0)
    press(page, "Create auction")
    expect(page.get_by_label("Most winners")).to_be_focused()
    type_in(page, "Most winners", 2)
    stored = create(house, page)
    assert (stored["format"], stored["payments"], stored["most_winners"]) == ("second-chance", "as-bid", 2)

    path = page.url.removeprefix(house.url)
    links = [house.operator.post(f"{path}/seats/{number}/link").json()["link"] for number in (0, 1)]
    ann, bob = (people.visit(link, **PHONE) for link in links)
    for seat in (ann, bob):
        press(seat, "Take the seat")
    page.get_by_role("button", name=re.compile("^Start")).click()
    expect(region(page, "Progress")).to_contain_text("Bidders are answering.")
    expect(ann.locator("#stage")).to_contain_text("Offer one amount for one bundle.")
    offer(ann, 2, 90)
    offer(bob, 2, 60)
    expect(bob.locator("#stage")).to_contain_text("Available: 1 × stall")
    offer(bob, 2, 35)
    expect(bob.get_by_role("alert")).to_contain_text("more than is available")
    offer(bob, 1, 35)

    expect(title(bob)).to_have_text("You get 1 × stall.")
    expect(bob.locator(".bill tfoot td")).to_have_text("35")
    expect(cells(page, "Payments", "Ann")).to_have_text(["90"])
    expect(region(page, "Downloads").get_by_role("button")).to_have_text(["Excel workbook", "CSV", "Log"])
    bob.get_by_role("link", name=re.compile("statement")).click()
    expect(cells(bob, "What was won", "To pay")).to_have_text(["", "35"])

    page.goto(f"{house.url}{path}/projector")
    expect(cells(page, "Goods", "stall")).to_have_text(["3"])
    expect(page.locator("#chart")).to_be_hidden()
    page.goto(f"{house.url}{path}/replay?round=2")
    expect(page.locator("#verdict")).to_contain_text("The audit passed.")
    expect(cells(page, "Answers", "Bob")).to_have_text(["Bundle: 1 × stallAmount: 35"])
    for other in ("series", "statements"):
        page.goto(f"{house.url}{path}/{other}")
        expect(page.locator("#page")).to_be_visible()


def test_its_options_come_with_a_file_and_outlast_an_edit(house, people):
    page = people.visit(f"{house.url}/new#{house.token}")
    upload(page, STALLS.name, STALLS.read_bytes())
    expect(page.get_by_label("Most winners")).to_have_value("2")
    assert create(house, page)["most_winners"] == 2
    path = page.url.removeprefix(house.url)
    page.goto(f"{page.url}/edit")
    expect(page.get_by_label("Most winners")).to_have_value("2")
    type_in(page, "Most winners", "")
    page.locator("#draft button.primary").click()
    page.wait_for_url(house.url + path)
    assert house.operator.get(f"{path}/scenario").json().get("most_winners") is None


class Bid(Document):
    bundle: LotsByGood
    amount: Money


class Everything(Document):
    bids: list[Bid]
    side: Literal["buy", "sell"]
    firm: bool = False
    rank: int
    note: str | None = None
    span: tuple[int, int]


# Puts the form for a schema in the place of the page, and what it would send in the title.
FORM = """async ([schema, rules]) => {
  const { FORMATS } = await import("/static/lib/formats.js");
  const { Places } = await import("/static/forms/places.js");
  const { questionCard } = await import("/static/seat/question.js");
  FORMATS.push({ name: "new", questions: { new: schema } });
  const desk = {
    places: new Places({ ...rules, format: "new" }),
    drafts: { read: () => null, write() {} },
    answer: async (_, answer) => (document.title = JSON.stringify(answer)),
  };
  document.querySelector("main").replaceChildren(questionCard({ kind: "new", round: 1 }, desk).element);
}"""


def test_a_plain_form_has_a_control_for_each_type_of_field(server, people):
    created = server.create(
        {"lot": 10, "goods": [{"name": "a", "supply": 2}, {"name": "constructor"}], "open_seats": 1}
    )
    rules = server.seat(created["bidders"][0]["token"]).get("/seat").json()["auction"]
    page = people.visit(f"{server.url}/seat", **PHONE)
    expect(title(page)).to_have_text("This link does not open a seat.")
    page.evaluate(FORM, [Everything.model_json_schema(), rules])
    press(page, "Add one")
    for number, good, quantity, amount in [(1, "a", 20, "12.5"), (2, "constructor", 10, "7")]:
        bid = page.get_by_role("group", name=f"Bids {number}")
        type_in(bid, good, quantity)
        type_in(bid, "Amount", amount)
    page.get_by_label("Firm").check()
    type_in(page, "Rank", "1.5")
    type_in(page, "Span, as JSON", "[1,")
    press(page, "Send")
    expect(page.locator(".slip")).to_have_text(["Choose one.", "Use a multiple of 1.", "That is not JSON."])
    page.get_by_label("Side").select_option(label="sell")
    type_in(page, "Rank", 3)
    type_in(page, "Span, as JSON", "[1, 2]")
    press(page, "Send")
    expect(page).to_have_title(re.compile("^{"))
    bids = [Bid(bundle={"a": 2}, amount="12.5"), Bid(bundle={"constructor": 1}, amount=7)]
    wanted = Everything(bids=bids, side="sell", firm=True, rank=3, span=(1, 2))
    assert Everything.model_validate_json(page.title()) == wanted
