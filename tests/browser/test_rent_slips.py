"""Slips of housemates who share a rent."""

import re

from playwright.sync_api import expect

from tests.browser.bidding import PHONE, type_in
from tests.browser.operating import agree, button, cells, region
from tests.browser.test_class import shoot
from tests.browser.test_create_slips import fill_in, saved
from tests.server.playing import ok

RENT = {
    "format": "product-mix",
    "total": 3000,
    "goods": [{"name": "attic"}, {"name": "hall"}],
    "open_seats": 2,
}


def joined(server, made, name):
    seat = ok(server.seat(made["room"]["token"]).post("/room/seats", json={"name": name, "key": name * 16}))
    return server.seat(seat["token"]), seat["link"]


def split(seat, attic):
    assert ok(seat.get("/seat", params={"wait": 60}))["question"]
    ok(
        seat.put(
            "/seat/answers/1",
            json={"bids": [{"quantity": 1, "values": {"attic": attic, "hall": 3000 - attic}}]},
        )
    )


def test_a_fourth_room_makes_four_people(server, as_operator):
    page = as_operator("/new", width=390)
    fill_in(page, {"Share a rent": None, "The whole rent": 3000})
    button(page, "Add a room").click()
    expect(page.get_by_text("4 people, as many as the rooms hold.")).to_be_visible()
    shoot(page, "rent-form")
    assert saved(server, page)[1]["open_seats"] == 4


def test_a_missing_housemate_is_waited_for_and_nobody_can_be_withdrawn(server, as_operator):
    made = server.create(RENT, purpose="rent")
    joined(server, made, "Anne")
    page = as_operator(f"/auctions/{made['id']}", width=390)
    region(page, "Seats").get_by_role("button", name="Anne").click()
    button(page, "Free the seat").click()
    agree(page, "Free the seat")
    agree(page, "Close")
    ann, _ = joined(server, made, "Ann")
    shoot(page, "rent-lobby")
    button(page, "Start the auction").click()
    expect(page.get_by_role("dialog")).to_contain_text("waits for whoever is still to come")
    expect(page.get_by_role("radio")).to_have_count(0)
    agree(page, "Start")

    region(page, "Seats").get_by_role("button", name="Ann").click()
    expect(page.get_by_role("dialog").get_by_role("button")).to_have_text(["New link", "Close"])
    agree(page, "Close")
    expect(page.get_by_role("button", name=re.compile("bot|without"))).to_have_count(0)
    split(ann, 2000)
    split(joined(server, made, "Bob")[0], 1600)
    expect(cells(page, "The division", "Bob")).to_have_text(["hall", "1,200"])


def test_again_asks_the_same_people_afresh_and_keeps_the_room_of_one_who_never_came(
    server, people, as_operator
):
    made = server.create(RENT, purpose="rent")
    phone = people.visit(joined(server, made, "Ann")[1], **PHONE)
    for route in ("start", "cancel"):
        ok(server.operator.post(f"/auctions/{made['id']}/{route}"))
    page = as_operator(f"/auctions/{made['id']}")
    button(page, "Again with these people").click()
    expect(page.get_by_role("dialog").locator("input, select")).to_have_count(0)
    button(page, "Go on").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("auction 2")
    joined(server, made, "Bob")
    expect(page.locator(".chip b")).to_have_text(["Ann", "Bob"])
    button(page, "Start the auction").click()
    expect(phone.get_by_label("attic")).to_have_value("")
    state = ok(server.operator.get(f"/auctions/{page.url.rpartition('/')[2]}"))
    assert [seat["has_values"] or seat["bot"] for seat in state["seats"]] == [False, False]


def test_values_beyond_the_rent_are_questioned(server, people):
    made = server.create(RENT, purpose="rent")
    seat, link = joined(server, made, "Ann")
    ok(server.operator.post(f"/auctions/{made['id']}/start"))
    phone = people.visit(link, **PHONE)
    type_in(phone, "attic", 1_000_000)
    type_in(phone, "hall", -997_000)
    button(phone, "Send my values").click()
    expect(phone.get_by_text("Correct these values, or say that you mean them.")).to_be_visible()
    shoot(phone, "rent-odd")
    assert ok(seat.get("/seat"))["question"]
    button(phone, "Yes, I mean that").click()
    button(phone, "Send my values").click()
    expect(phone.get_by_role("heading", name="Your answer is in.")).to_be_visible()
