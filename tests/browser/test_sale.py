"""A whole sale, as its operator, two invited bidders and an observer go through it."""

import re
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from auctioneer.engine.bot import Bot
from tests.browser.bidding import press, title, type_in
from tests.browser.operating import MARKUP, agree, region
from tests.faults.deployment import free_port
from tests.live import eventually, live_server
from tests.server.mailbox import Mailbox, link_in, token_in
from tests.server.playing import behind_the_server, ok

TERMS = f"Payment is due within 30 days.\n\n{MARKUP}"
NORTH, SOUTH = "bids@north.example", "bids@south.example"
OPENING = datetime(datetime.now(UTC).year + 1, 1, 15, 9, tzinfo=ZoneInfo("Europe/Berlin"))

# A browser with no screen shows no notification, and counts every page as looked at.
LOOKING_ELSEWHERE = """
document.hasFocus = () => false;
window.Notification = class {
  static permission = "granted";
  constructor(title, { body }) { document.documentElement.dataset.notified = body; }
};
"""


def create(operator):
    operator.get_by_role("link", name="New auction").click()
    type_in(operator, "Name of the auction", "Spring timber")
    type_in(operator, "Name of good 1", "oak")
    type_in(operator, "Quantity of good 1", 1)
    type_in(operator, "Reserve of good 1", 200)
    type_in(operator, "Number of seats", 2)
    operator.get_by_text("Name the seats").click()
    type_in(operator, "Names, one on each line", f"North Ltd <{NORTH}>\nSouth Ltd\t{SOUTH}")
    type_in(operator, "Seconds for each round", "4 hours")
    operator.get_by_label("When time is up").select_option("withdraw")
    type_in(operator, "Currency", "EUR")
    type_in(operator, "Opens by itself at", f"{OPENING:%Y-%m-%dT%H:%M}")
    type_in(operator, "Terms", TERMS)
    operator.get_by_text("Describe the goods").click()
    type_in(operator, "Description of oak", "Felled in January.")
    type_in(operator, "Unit", "m³")
    press(operator, "Create and send 2 invitations")
    expect(region(operator, "Mail")).to_contain_text("1 message sent")
    return operator.url.rpartition("/")[2]


def edit(operator):
    operator.get_by_role("link", name="Edit").click()
    type_in(operator, "Name of the auction", "Spring oak")
    press(operator, "Save changes")
    expect(operator.get_by_role("heading", name="Spring oak", level=1)).to_be_visible()


def test_a_whole_sale(tmp_path, people):
    port = free_port()
    home = f"http://127.0.0.1:{port}/our/sales"
    with (
        Mailbox() as mailbox,
        live_server(tmp_path, port, public_url=home, smtp_url=mailbox.url, mail_delay_seconds=0) as server,
    ):
        link = ok(server.operator.post("/operators", json={"name": "Ada"}))["link"]
        operator = people.visit(link, timezone_id="Europe/Berlin", locale="en-GB")
        asked = []
        operator.context.on("request", lambda request: asked.append(request.url))
        auction = create(operator)
        path = f"/auctions/{auction}"
        before = ok(server.operator.get(f"{path}/scenario"))
        assert (before["opens_at"], before["round_seconds"]) == (OPENING.isoformat(), 14_400)
        edit(operator)
        assert ok(server.operator.get(f"{path}/scenario")) == before | {"name": "Spring oak"}

        invitation = link_in(mailbox.wait_for(NORTH, "invitation"))
        north = people.visit("about:blank", 390, 844, timezone_id="Asia/Tokyo", locale="en-GB")
        north.add_init_script(LOOKING_ELSEWHERE)
        north.goto(invitation)
        expect(north.locator("#notices")).to_contain_text(re.compile("15 January .*17:00"))
        expect(region(north, "About the goods")).to_contain_text("Felled in January.Prices are per m³.")
        press(north, "Take the seat")
        expect(north.get_by_role("group", name="The terms")).to_have_text(TERMS)
        press(north, "I accept these terms")
        south = server.seat(token_in(mailbox.wait_for(SOUTH, "invitation")))
        ok(south.post("/seat/terms"))

        press(operator, "Post a notice")
        type_in(operator, "Notice", f"Viewing is on Monday. {MARKUP}")
        agree(operator, "Post")
        expect(north.locator("#notices")).to_contain_text(f"Viewing is on Monday. {MARKUP}")
        press(operator, "Read-only links")
        type_in(operator, "Whom it is for (optional)", "Auditor")
        press(operator, "Link for an observer")
        observer = people.visit(operator.get_by_label("New link", exact=True).input_value())
        agree(operator, "Close")
        expect(observer.get_by_text("Terms, accepted by 2 of 2 bidders")).to_be_visible()

        with behind_the_server(server.database_url, auction) as record:
            record.set(opens=record.now)
        expect(north.locator("html")).to_have_attribute("data-notified", "Round 1 is waiting for you.")
        expect(observer.locator("#standing")).to_contain_text("Waiting for North Ltd and South Ltd")
        expect(observer.get_by_role("button", name=re.compile("Pause|Cancel|time|notice|Ltd"))).to_have_count(
            0
        )
        mailbox.wait_for(SOUTH, "round 1 is open")
        bid(server, path, north, south)

        expect(title(north)).to_contain_text("oak")
        mailbox.wait_for(NORTH, "the result")
        expect(region(observer, "What happened")).to_contain_text(
            "South Ltd left (no answer by the deadline)"
        )
        assert "north.example" not in observer.content()
        north.get_by_role("link", name="Your statement").click()
        expect(north.locator(".statement tfoot")).to_have_text(re.compile(r"To pay200\sEUR"))
        assert "#" not in north.url

        operator.get_by_role("link", name="Statements").click()
        expect(operator.locator(".statement")).to_have_count(2)
        expect(operator.locator(".statement").first).to_contain_text(TERMS)
        assert len(re.findall(rb"/Type\s*/Page\b", operator.pdf())) == 2
        assert [url for url in asked if not url.startswith((home, "data:"))] == []

        projector = ok(server.operator.post(f"{path}/observers", json={"view": "projector"}))["link"]
        observer.goto(projector)
        expect(observer.get_by_role("table", name="Prices")).to_contain_text(re.compile(r"200\sEUR"))
        keep_house(operator)
        for page in (operator, north, observer):
            page.close()


def bid(server, path, north, south):
    """Both want the lot at its reserve. Then South misses a deadline, and North holds on."""
    state = ok(south.get("/seat"))
    bot = Bot.for_seat(state["auction"], {"kind": "unit-demand", "values": {"oak": 900}})
    ok(south.put("/seat/answers/1", json=bot.answer(state["question"])))
    north.locator("#stage input:not([type=file], [type=checkbox], [type=radio])").first.fill("1000")
    north.locator("#stage button.primary").click()
    for number in (1, 2):
        expect(north.locator(".question > .eyebrow")).to_contain_text(f"Round {number} ")
        north.locator("#stage button.primary").click()
    eventually(lambda: ok(server.operator.get(path))["waiting_for"] == ["South Ltd"])
    with behind_the_server(server.database_url, path.rpartition("/")[2]) as record:
        record.set(deadline=record.now)


def keep_house(operator):
    operator.get_by_role("link", name="Back to the auction").click()
    press(operator, "Make a copy")
    expect(operator.get_by_role("button", name="Send 2 invitations")).to_be_visible()
    press(operator, "Archive")
    expect(operator.get_by_text("It is in the archive.")).to_be_visible()
    operator.get_by_role("link", name="Auctions", exact=True).click()
    type_in(operator, "Search the auctions", "lobby of nothing")
    expect(operator.get_by_text("No auction matches.")).to_be_visible()
    type_in(operator, "Search the auctions", "OAK")
    operator.get_by_label("Show the archive").check()
    expect(operator.locator(".auctions li")).to_have_text([re.compile("In the lobby")])


def test_links_follow_their_seats_and_people_can_be_sent_away(empty_server, people):
    server = empty_server
    people.expect_error("status of 40[14]")
    page = people.visit(f"{server.url}/#{server.token}")
    press(page, "Operators")
    type_in(page, "Name", MARKUP.replace("/", ""))
    press(page, "Add an operator")
    further = server.seat(page.get_by_label("New link", exact=True).input_value().partition("#")[2])
    ok(further.get("/auctions"))
    page.get_by_role("button", name="Remove: ").click()
    agree(page, "Remove")
    assert further.get("/auctions").status_code == 401

    page.goto(f"{server.url}/new")
    type_in(page, "Number of seats", 2)
    page.get_by_text("Name the seats").click()
    type_in(page, "Names, one on each line", "Ann\nBea, bea@example.org")
    press(page, "Create auction")
    expect(region(page, "Mail")).to_contain_text("This server sends no mail")
    page.get_by_role("link", name="Edit").click()
    page.get_by_text("Name the seats").click()
    type_in(page, "Names, one on each line", "Bea\nCal")
    press(page, "Save changes")
    expect(page.get_by_role("dialog")).to_contain_text("The seat of Ann is removed")
    press(page, "Save anyway")
    for name in ("Bea", "Cal"):
        region(page, "Seats").get_by_role("button", name=name).click()
        token = page.get_by_label("Personal link", exact=True).input_value().partition("#")[2]
        assert ok(server.seat(token).get("/seat"))["seat"]["name"] == name
        agree(page, "Close")

    press(page, "Read-only links")
    press(page, "Link for a projector")
    projector = people.visit(page.get_by_label("New link", exact=True).input_value())
    expect(projector.get_by_text("Seats taken")).to_be_visible()
    page.get_by_role("button", name="Revoke: ").click()
    expect(projector.locator("#problem")).not_to_be_empty()
    agree(page, "Close")
    press(page, "Delete")
    press(page, "Delete for good")
    expect(page.locator("#welcome")).to_be_visible()
