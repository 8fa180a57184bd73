"""Signing in, the lobby, the monitor, the projector and results, as an operator meets them."""

import re
from urllib.parse import urlsplit

import httpx
import openpyxl
import pytest
from playwright.sync_api import expect

from auctioneer.engine.replay import replay
from tests.browser.bidding import without_values
from tests.browser.bidding_markets import example
from tests.browser.operating import MARKUP, agree, button, cells, played, region
from tests.browser.test_class import shoot
from tests.live import ServerProcess
from tests.oracle import Oracle
from tests.server.playing import all_open

TWO_BY_HAND = {
    "name": "By hand",
    "step": 10,
    "goods": [{"name": "ticket", "supply": 1}],
    "bidders": [{"name": MARKUP}, {"name": "Bea"}, {"name": "Cai"}],
}
WANTS_ONE = {"demand": {"base": {"ticket": 1}}}


def token(link):
    return urlsplit(link).fragment


def chip(page, name):
    return region(page, "Seats").get_by_role("button").filter(has=page.get_by_text(name, exact=True))


def started(server, scenario):
    created = server.create(scenario)
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()
    return f"/auctions/{created['id']}", [server.seat(bidder["token"]) for bidder in created["bidders"]]


def answer(seat, given):
    question = seat.get("/seat", params={"wait": 30}).json()["question"]
    seat.put(f"/seat/answers/{question['round']}", json=given).raise_for_status()


@pytest.mark.parametrize("path", ["/", "/new", "/auctions/a", "/auctions/a/replay", "/auctions/a/projector"])
def test_every_page_forbids_inline_and_foreign_code(server, path):
    reply = httpx.get(server.url + path, trust_env=False, verify=False)
    policy = dict(rule.split(" ", 1) for rule in reply.headers["content-security-policy"].split("; "))
    assert (policy["default-src"], policy["script-src"], policy["style-src"]) == (
        "'none'",
        "'self'",
        "'self'",
    )
    assert "//" not in reply.text


def test_signing_in_and_out(empty_server, people):
    server = empty_server
    people.expect_error("status of 40[13]")
    seat_token = server.create({**TWO_BY_HAND, "name": MARKUP})["bidders"][0]["token"]
    page = people.visit(f"{server.url}/#{seat_token}")
    expect(page.get_by_text("That is not this server’s operator link.")).to_be_visible()

    page.keyboard.insert_text(f"{server.url}/#{server.token}")
    page.keyboard.press("Enter")
    page.get_by_role("link", name=MARKUP).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)

    button(page, "Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0


def test_a_teacher_gets_from_a_blank_form_to_the_oracles_payments(server, as_operator):
    page = as_operator("/new")
    assert server.token not in page.url
    page.get_by_role("radio", name="A class").check()
    page.get_by_label("Number of seats").fill("4")
    button(page, "Create auction").click()

    expect(page.get_by_alt_text("QR code of the link")).to_have_js_property("complete", True)
    path = urlsplit(page.url).path
    room = server.seat(token(page.get_by_label("Room link", exact=True).input_value()))
    student = server.seat(room.post("/room/seats", json={"name": MARKUP, "key": "k" * 16}).json()["token"])
    expect(chip(page, MARKUP)).to_be_visible()

    button(page, "Deal values").click()
    page.get_by_label("Lowest value").fill("10")
    page.get_by_label("Highest value").fill("20")
    agree(page, "Deal")
    expect(page.get_by_text("Private values are dealt to 4 seats.")).to_be_visible()
    chip(page, MARKUP).click()
    button(page, "Set values").click()
    expect(page.get_by_label("Ticket, 1st")).to_have_value(re.compile(r"^(1\d|20)$"))
    for nth, value in (("3rd", ""), ("2nd", ""), ("1st", "30"), ("2nd", "25")):
        for box in page.get_by_label(f"Ticket, {nth}").all():
            box.fill(value)
    agree(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("Ticket: 30, then 25")
    agree(page, "Close")
    student.put("/seat/proxy", json=student.get("/seat/values").json()["valuation"]).raise_for_status()

    button(page, "Start the auction").click()
    expect(page.get_by_role("dialog")).to_contain_text("3 seats are still free")
    page.get_by_role("radio", name="Fill the open ones with bots").check()
    agree(page, "Start")
    expect(region(page, "Who gets what")).to_be_visible()
    expect(chip(page, "Seat 2")).to_contain_text("Bot")

    scenario = server.operator.get(f"{path}/scenario").json()
    for number, bidder in enumerate(scenario["bidders"]):
        bidder["valuation"] = server.operator.get(f"{path}/seats/{number}/values").json()["valuation"]
        bidder["valuation"] = {key: value for key, value in bidder["valuation"].items() if value is not None}
    oracle = Oracle(scenario)
    price, payment = oracle.prices()["Ticket"], 55 - oracle.vickrey_surplus(MARKUP)
    expect(cells(page, "Payments", MARKUP)).to_have_text(
        [str(2 * price), str(2 * price - payment), str(payment)]
    )
    expect(page.get_by_role("img", name=re.compile(f"Prices by round.*Ticket at {price}"))).to_be_visible()


def test_a_trader_is_given_values_in_the_form_that_bidders_use(server, people, as_operator):
    people.expect_error("status of 422")
    scenario = without_values(example("supply-chain"), "hill farm", "mill")
    path = f"/auctions/{server.create(scenario)['id']}"
    page = as_operator(path, width=390)
    chip(page, "hill farm").click()
    button(page, "Set values").click()
    page.get_by_label("Quantity").fill("1")
    page.get_by_label("Price of hill grain", exact=True).fill("4")
    agree(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("Sell up to 1: hill grain at 4")
    agree(page, "Close")
    (bid,) = server.operator.get(f"{path}/seats/0/values").json()["valuation"]["bids"]
    assert (bid["side"], bid["quantity"], bid["values"]) == ("sell", 1, {"hill grain": "4"})

    # Two loads of grain together, and never one alone, are not substitutes.
    chip(page, "mill").click()
    button(page, "Set values").click()
    for label, text in (("Buy hill grain", "1"), ("Buy river grain", "1"), ("Worth in all", "9")):
        page.get_by_label(label, exact=True).fill(text)
    button(page, "Save").click()
    refusal = page.get_by_role("dialog").last.get_by_role("alert")
    expect(refusal).to_contain_text("1 × “hill grain” + 1 × “river grain”")
    agree(page, "Go back")


def test_lost_links_are_replaced(server, as_operator):
    created = server.create(all_open(TWO_BY_HAND))
    page = as_operator(f"/auctions/{created['id']}")
    button(page, "Make a room link").click()
    room = page.get_by_label("Room link", exact=True).input_value()
    assert server.seat(token(room)).get("/room").json()["free"] == 3
    assert server.seat(created["room"]["token"]).get("/room").status_code == 401

    chip(page, "Bea").click()
    button(page, "New link").click()
    link = page.get_by_label("Personal link", exact=True).input_value()
    agree(page, "Close")
    expect(chip(page, "Bea")).to_be_focused()
    assert server.seat(created["bidders"][1]["token"]).get("/seat").status_code == 401

    # Joining by the room ends that link, so the page must stop offering it.
    server.seat(token(room)).post("/room/seats", json={"name": "Bea", "key": "k" * 16}).raise_for_status()
    assert server.seat(token(link)).get("/seat").status_code == 401
    expect(chip(page, "Bea")).not_to_contain_text("Free")
    chip(page, "Bea").click()
    expect(page.get_by_role("dialog")).to_contain_text("This seat is taken.")
    expect(page.get_by_label("Personal link", exact=True)).to_have_count(0)


def test_a_lobby_of_hundreds_updates_without_taking_the_focus(server, as_operator):
    created = server.create(
        {"goods": [{"name": "x"}], "bidders": [{"name": f"Seat {n}"} for n in range(500)]}
    )
    page = as_operator(f"/auctions/{created['id']}")
    search = page.get_by_label("Find a bidder")
    search.press_sequentially("seat 49")
    expect(page.locator(".chip")).to_have_count(11)

    server.seat(created["bidders"][499]["token"]).post("/seat/claim", json={}).raise_for_status()
    expect(page.get_by_text("1 of 500 seats")).to_be_visible()
    page.keyboard.type("9")
    expect(search).to_have_value("seat 499")
    expect(page.locator(".chip")).to_have_count(1)


def test_the_monitor_follows_a_round_and_controls_it(server, as_operator):
    path, (first, bea, _) = started(server, {**TWO_BY_HAND, "round_seconds": 1200})
    page = as_operator(path)
    answer(bea, WANTS_ONE)
    expect(region(page, "Progress")).to_contain_text(f"Waiting for {MARKUP} and Cai.")
    expect(chip(page, "Bea")).to_contain_text(re.compile("done", re.IGNORECASE))

    button(page, "Pause").press("Enter")
    expect(button(page, "Resume")).to_be_focused()
    assert server.operator.get(path).json()["status"] == "paused"
    page.keyboard.press("Enter")
    expect(button(page, "Pause")).to_be_focused()
    button(page, "Give more time").click()
    page.get_by_label("Seconds to add").fill("3600")
    agree(page, "Add")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"1:[12]\d:\d\d left"))

    chip(page, "Cai").click()
    button(page, "Withdraw").click()
    agree(page, "Withdraw")
    agree(page, "Close")
    answer(first, WANTS_ONE)
    expect(cells(page, "Demand against supply", "ticket")).to_have_text(["over-demanded", "2", "1"])
    server.operator.post(f"{path}/seats/1/link").raise_for_status()
    expect(region(page, "What happened").locator("li p")).to_have_text(
        [
            "The operator made a new link for Bea.",
            "The operator withdrew Cai.",
            "The operator gave 1 hour more.",
            "The auction was resumed.",
            "The operator paused the auction.",
            "The auction started.",
        ]
    )

    button(page, "Cancel").click()
    agree(page, "Cancel the auction")
    expect(page.get_by_role("heading", name="The auction was cancelled")).to_be_visible()
    page.get_by_role("link", name="Replay").click()
    expect(page.locator("#story")).to_contain_text("The operator withdrew Cai.")
    assert page.locator("#story").inner_text().count("Cai") == 1


def test_seats_kept_for_latecomers_can_still_be_filled(server, as_operator):
    page = as_operator(f"/auctions/{server.create(all_open(TWO_BY_HAND))['id']}")
    button(page, "Start the auction").click()
    page.get_by_role("radio", name="Keep them for latecomers").check()
    agree(page, "Start")
    region(page, "Seats").get_by_text("3 seats are still free").click()
    button(page, "Make a room link").click()
    expect(page.get_by_alt_text("QR code of the link")).to_be_visible()
    button(page, "Fill with bots").click()
    agree(page, "Add bots")
    expect(region(page, "Who gets what")).to_be_visible()


def test_bots_and_the_room_link_leave_a_named_bidders_seat_alone(as_operator):
    page = as_operator("/new")
    page.get_by_role("radio", name="A class").check()
    page.get_by_text("Name the seats").click()
    page.get_by_label("Names, one on each line").fill("North Ltd")
    expect(page.get_by_text("1 kept for named bidders, and 39 open to the room link.")).to_be_visible()
    shoot(page, "create")
    button(page, "Create auction").click()
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Number of seats").fill("3")
    button(page, "Save changes").click()
    expect(page.get_by_text("2 open seats are free.")).to_be_visible()
    button(page, "Start the auction").click()
    expect(page.get_by_role("radio", name="Keep them for latecomers")).to_be_checked()
    shoot(page, "start")
    page.keyboard.press("Escape")
    button(page, "Fill with bots").click()
    agree(page, "Add bots")
    expect(page.locator(".chip")).to_contain_text(["Not here yet", "Bot", "Bot"])
    shoot(page, "lobby")


def test_a_missed_deadline_is_told_in_words(server, as_operator):
    path, _ = started(server, {**TWO_BY_HAND, "round_seconds": 0.2, "on_timeout": "wait"})
    page = as_operator(path)
    expect(region(page, "What happened")).to_contain_text(f"Time ran out for {MARKUP}, Bea and Cai.")
    expect(page.get_by_role("timer")).to_have_text("Time is up")


def test_an_answer_that_contradicts_an_earlier_one_is_flagged(server, as_operator):
    path, seats = started(server, TWO_BY_HAND | {"binding": False})
    page = as_operator(path)
    for seat in seats:
        answer(seat, WANTS_ONE)
    # No one ticket can be worth exactly 2 and exactly 5.
    torn = {"bundles": [{"ticket": 1}, {}]}
    answer(seats[0], {"changes": [{"after": 2, "demand": torn}, {"after": 5, "demand": torn}]})
    for seat in seats[1:]:
        answer(seat, {"changes": []})
    flagged = region(page, "What happened").get_by_role("listitem").filter(has_text="Flagged")
    expect(flagged).to_contain_text(f"Flagged {MARKUP}: Wanting 1 × “ticket”")

    page.get_by_role("link", name="Replay").click()
    expect(page.locator("#verdict")).to_contain_text("1 answer contradicts an earlier one, first in round 2.")
    button(page, "Next round").click()
    expect(cells(page, "Answers", MARKUP).first).to_contain_text("Flagged Wanting 1 × “ticket”")


def test_the_monitor_outlasts_a_killed_server(tmp_path, people):
    people.expect_error("net::ERR_")
    with ServerProcess(tmp_path) as server:
        path, seats = started(server, TWO_BY_HAND)
        page = people.visit(f"{server.url}{path}#{server.token}")
        expect(region(page, "Progress")).to_contain_text("0 of 3")
        server.kill()
        expect(page.get_by_text("The connection is lost.")).to_be_visible()
        server.start()
        for seat in seats:
            answer(seat, WANTS_ONE)
        expect(cells(page, "Demand against supply", "ticket")).to_have_text(["over-demanded", "3", "1"])
        expect(page.get_by_text("The connection is lost.")).to_have_count(0)


@pytest.mark.parametrize(("disclosure", "tables"), [("prices", 0), ("demand", 1)])
def test_the_projector_shows_nothing_private(server, as_operator, disclosure, tables):
    path, seats = started(server, {**TWO_BY_HAND, "disclosure": disclosure})
    page = as_operator(f"{path}/projector")
    for seat in seats:
        answer(seat, WANTS_ONE)
    answer(seats[0], {"changes": []})
    expect(page.locator("#board dd")).to_have_text(["2", "1 of 3"] if tables else ["2"])
    expect(page.get_by_role("img", name="Prices by round")).to_be_visible()
    expect(page.get_by_role("table", name="Demand against supply")).to_have_count(tables)
    assert not re.search(r"alert\(1\)|Bea|Cai", page.content())


def test_results_show_the_trades_made_and_the_deficit(server, as_operator):
    scenario = example("supply-chain")
    oracle = Oracle(scenario)
    deficit = sum(map(oracle.vickrey_surplus, oracle.tables)) - oracle.welfare()
    page = as_operator(played(server, scenario), width=390)
    expect(region(page, "Outcome")).to_contain_text(f"The house pays out {deficit} more than it takes in")
    expect(cells(page, "Payments", "hill farm").last).to_have_text(
        f"gets {4 + oracle.vickrey_surplus('hill farm')}"
    )
    expect(page.get_by_role("img", name="Made: hill grain and bakery flour.")).to_be_visible()
    expect(page.locator(".edge.strong")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_downloads(server, as_operator):
    page = as_operator(played(server, example("five-licences")))

    def download(label, suffix):
        with page.expect_download() as arriving:
            button(page, label).click()
        assert arriving.value.suggested_filename == f"Five-licences.{suffix}"
        return arriving.value.path()

    verdict = replay(download("Log", "jsonl").read_bytes().splitlines())
    assert verdict.ok and verdict.result.prices == {"licence": 85}
    assert "licence" in download("CSV", "csv").read_text(encoding="utf-8")
    assert "<svg" in download("Price chart (SVG)", "svg").read_text(encoding="utf-8")
    with download("Excel workbook", "xlsx").open("rb") as workbook:
        assert "payments" in openpyxl.load_workbook(workbook).sheetnames
