"""From the room's link to a seat."""

from playwright.sync_api import expect

from tests.browser.bidding import PHONE, Person, check, play, press, start, title, type_in, without_values
from tests.browser.bidding_markets import ONE_GOOD, marginal
from tests.browser.test_class import shoot
from tests.server.playing import all_open

SCRIPT = "<script>alert(1)</script>"
PAIR = [{"name": "North"}, {"name": "South"}]


def seats(server, created):
    return server.operator.get(f"/auctions/{created['id']}").json()["seats"]


def join(page, name):
    type_in(page, "Your name", name)
    page.keyboard.press("Enter")


def test_the_monitor_shows_the_invited_name_beside_the_chosen_one(server, people, as_operator):
    created = server.create(without_values(ONE_GOOD, "ann", "bob") | {"binding": False})
    join(people.visit(created["bidders"][0]["link"], **PHONE), "Ann Ltd (2)")
    monitor = as_operator(f"/auctions/{created['id']}")
    expect(monitor.locator(".chip", has_text="Ann Ltd (2)")).to_contain_text("Invited as ann")
    expect(monitor.get_by_text("ann took the name Ann Ltd (2).")).to_be_visible()


def test_a_name_takes_one_seat_and_keeps_it(server, people):
    people.expect_error("status of 409")
    created = server.create(all_open(without_values(ONE_GOOD, "ann", "bob")))
    link = created["room"]["link"]
    first, second = people.visit(link, **PHONE), people.visit(link, **PHONE)
    expect(second.get_by_text("2 of 3 seats are free.")).to_be_visible()
    assert not any(seat["claimed"] for seat in seats(server, created)[:2])

    join(first, "Zoë")
    expect(first.get_by_text("You have a seat.")).to_be_visible()
    first.reload()
    expect(first.locator("#bidder")).to_have_text("Zoë")
    first.goto(link)
    first.get_by_role("link", name="Go back to it").click()
    expect(first.locator("#bidder")).to_have_text("Zoë")

    join(second, "zoë")
    expect(second.get_by_role("alert")).to_have_text("“zoë” is taken; add an initial or a number.")
    join(second, "Zoë B")
    expect(second.get_by_text("You have a seat.")).to_be_visible()
    assert [seat["name"] for seat in seats(server, created)] == ["Zoë", "Zoë B", "bot"]
    expect(people.visit(link).get_by_text("No seat is free.")).to_be_visible()


def test_a_lost_reply_does_not_lose_the_last_seat(server, people):
    people.expect_error("net::ERR_")
    created = server.create(all_open(without_values(ONE_GOOD, "ann")))
    page = people.visit(created["room"]["link"], **PHONE)

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route("**/room/seats", lose_the_reply, times=1)
    join(page, "Zoë")
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.reload()
    join(page, "Zoë")
    expect(page.locator("#bidder")).to_have_text("Zoë")


def test_names_stay_text_from_the_room_to_the_payment(server, people):
    goods = [{"name": "<img src=x>"}, {"name": "__proto__"}]
    bidders = [
        marginal(SCRIPT, **{"<img src=x>": [5], "__proto__": [3]}),
        marginal("bot", __proto__=[2]),
    ]
    scenario = {"name": SCRIPT, "step": 5, "goods": goods, "bidders": bidders}
    created = server.create(scenario | {"bidders": [{"name": "seat 1", "open": True}, bidders[1]]})
    page = people.visit(created["room"]["link"], **PHONE)
    expect(page.get_by_role("heading", level=1)).to_have_text(SCRIPT)
    join(page, SCRIPT)
    expect(page.locator("#bidder")).to_have_text(SCRIPT)
    press(page, "By hand")
    start(server, created)
    person = Person(page, server.seat(page.url.partition("#")[2]), scenario, SCRIPT)
    check(scenario, play(server, created, person), person)
    expect(title(page)).to_have_text("You get 1 × <img src=x> and 1 × __proto__.")
    expect(page.locator("main img, main script")).to_have_count(0)


def test_latecomers_give_their_names_by_the_room_or_by_an_open_seats_link(server, people, as_operator):
    created = server.create({"goods": [{"name": "vase"}], "bidders": [{"name": "North"}], "open_seats": 2})
    start(server, created)
    monitor = as_operator(f"/auctions/{created['id']}")
    for link, name in ((created["room"]["link"], "Kim"), (created["bidders"][2]["link"], "Lee")):
        page = people.visit(link, **PHONE)
        expect(page.get_by_label("Your name")).to_be_visible()
        shoot(page, f"latecomer-{name}")
        join(page, name)
        expect(page.locator("#bidder")).to_have_text(name)
        expect(monitor.get_by_text(f"{name} took")).to_be_visible()
    expect(monitor.locator(".chip", has_text="North")).to_contain_text("Not here yet")
    shoot(monitor, "latecomers")


def test_a_sealed_bid_is_shown_after_a_reload_and_not_through_the_operators_copy(server, people):
    created = server.create({"format": "product-mix", "goods": [{"name": "vase"}], "bidders": PAIR})
    start(server, created)
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    page.get_by_label("Quantity").fill("1")
    page.get_by_label("Price").fill("731")
    press(page, "Send my bids")
    for _ in range(2):
        expect(page.locator(".outcome", has_text="What you sent")).to_contain_text("731")
        shoot(page, "sent")
        page.reload()
    copy = people.visit(created["bidders"][0]["link"], **PHONE)
    expect(copy.get_by_text("only the browser that sent them can show them")).to_be_visible()
    expect(copy.locator("main")).not_to_contain_text("731")
    shoot(copy, "sent-elsewhere")


def test_the_projector_counts_no_answers_while_demand_is_not_disclosed(server, as_operator):
    for disclosure, counts in (("prices", 0), ("demand", 1)):
        created = server.create({"disclosure": disclosure, "goods": [{"name": "vase"}], "bidders": PAIR})
        page = as_operator(f"/auctions/{created['id']}/projector")
        expect(page.get_by_text("Seats taken")).to_be_visible()
        expect(page.get_by_text("Scan the code")).to_have_count(0)
        shoot(page, "projector-lobby")
        start(server, created)
        expect(page.get_by_role("table", name="Prices")).to_be_visible()
        expect(page.get_by_text("Answered")).to_have_count(counts)
        shoot(page, f"projector-{disclosure}")


def test_a_room_that_is_closed_says_so(server, people):
    people.expect_error("status of 401")
    created = server.create(without_values(ONE_GOOD, "ann"))
    server.operator.post(f"/auctions/{created['id']}/cancel").raise_for_status()
    page = people.visit(created["room"]["link"], **PHONE)
    expect(page.get_by_text("This auction is over.")).to_be_visible()
    page.goto(f"{server.url}/join#wrong")
    expect(page.get_by_text("This link does not open a room.")).to_be_visible()
