"""A class: people scan once, and play three auctions in two groups."""

import os
import re
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.bidding import PHONE, type_in
from tests.browser.operating import agree, button, cells, region
from tests.extras import extra
from tests.oracle import Oracle
from tests.server.playing import ok

NAMES = ["Ada", "Bo", "Cy", "<b>Di</b>", "Ed", "Flo"]
GOODS = [{"name": "vase"}]


def shoot(page, name):
    if folder := os.environ.get("WALRAS_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def go_on(teacher, opening, action, choices, size=""):
    button(teacher, opening).click()
    dialog, before = teacher.get_by_role("dialog"), teacher.url
    type_in(dialog, "Draw groups of", size)
    for label, choice in choices.items():
        dialog.get_by_label(label, exact=True).select_option(choice)
    shoot(teacher, "again")
    button(dialog, action).click()
    teacher.wait_for_url(lambda url: url != before)


def play(server, teacher, phones, stage, share):
    """Each page comes to its new seat, whose bidder then bids a share of its value. Returns what was paid."""
    groups = {}
    for name, phone in phones.items():
        ending = f"{f'auction {stage} · ' if stage > 1 else 'Vases · '}group [12]$"
        expect(phone.locator("#auction")).to_have_text(re.compile(ending))
        expect(phone.locator("#bidder")).to_have_text(name)
        auction = (token := phone.url.partition("#")[2]).partition("_")[0]
        valuation = ok((seat := server.seat(token)).get("/seat/values"))["valuation"]
        groups.setdefault(auction, {})[name] = valuation
        bid = int(int(valuation["values"]["vase"]) * share(name))
        ok(seat.put("/seat/proxy", json={"kind": "unit-demand", "values": {"vase": bid}}))
    assert sorted(map(len, groups.values())) == [len(phones) // 2] * 2
    button(teacher, "Start all groups").click()
    return [(values, server.finish(auction)) for auction, values in groups.items()]


@pytest.mark.parametrize("size", [2, extra(3)])
def test_two_groups_play_three_auctions_after_one_scan(server, people, as_operator, size):
    created = server.create({"name": "Vases", "goods": GOODS, "open_seats": 8})
    teacher = as_operator(f"/auctions/{created['id']}")
    button(teacher, "Make a room link").click()
    code, link = (
        teacher.locator(".short-code code").inner_text(),
        teacher.get_by_label("Room link", exact=True).input_value(),
    )
    phones = {}
    for name in NAMES[: 2 * size]:
        phone = phones[name] = people.visit(link if phones else f"{server.url}/join", **PHONE)
        if len(phones) == 1:
            type_in(phone, "The code on the screen", code.lower())
            shoot(phone, "code")
            phone.keyboard.press("Enter")
        type_in(phone, "Your name", name)
        phone.keyboard.press("Enter")
    for name, phone in phones.items():
        expect(phone.locator("#bidder")).to_have_text(name)
    shoot(teacher, "lobby")
    phones["Ada"].get_by_label("How to give them").select_option("bids")
    expect(phones["Ada"].get_by_label("Quantity")).to_have_value("1")

    go_on(teacher, "Split into groups", "Split", {}, size)
    played = play(server, teacher, phones, 1, lambda name: 1)
    go_on(teacher, "Again with these people", "Go on", {"Format": "product-mix", "Payments": "as-bid"})
    played += play(server, teacher, phones, 2, lambda name: Fraction(NAMES.index(name) + 1, 7))
    go_on(teacher, "Again with these people", "Go on", {"Payments": "vickrey", "Values": "same"}, size)
    played += play(server, teacher, phones, 3, lambda name: Fraction(name != "Ada"))
    assert played[2][0] | played[3][0] == played[4][0] | played[5][0] != played[0][0] | played[1][0]

    phones["Bo"].get_by_text("Your earlier statements").click()
    expect(earlier := phones["Bo"].locator("details a[href*=statement]")).to_have_count(2)
    earlier.first.click()
    expect(phones["Bo"].locator(".statement")).to_contain_text("Vases · group")

    earned = dict.fromkeys(phones, 0)
    for values, state in played:
        bidders, result = [{"name": name, "valuation": own} for name, own in values.items()], state["result"]
        oracle = Oracle({"goods": GOODS, "bidders": bidders})
        worth = {name: oracle.value(name, result["allocation"][name]) for name in values}
        sincere = oracle.welfare() if state["payments"] == "as-bid" else oracle.prices()["vase"]
        figures = region(teacher, state["name"]).locator(".figures dd")
        welfare = f"{sum(worth.values())} of {oracle.welfare()}"
        expect(figures).to_have_text([re.compile("%$"), welfare, result["house_balance"], str(sincere)])
        assert (
            abs(float(figures.first.inner_text()[:-1]) - 100 * sum(worth.values()) / oracle.welfare()) < 0.1
        )
        for name in values:
            earned[name] += worth[name] - int(result["payments"][name])
    for name, total in earned.items():
        expect(cells(teacher, "Earnings", name).last).to_have_text(str(total))
    shoot(teacher, "series")
    with teacher.expect_download() as saved:
        button(teacher, "Workbook").click()
    with saved.value.path().open("rb") as file:
        assert {name: gain for name, _, gain in list(load_workbook(file)["earnings"].values)[1:]} == earned

    teacher.goto(f"{server.url}/auctions/{played[2][1]['id']}")
    expect(region(teacher, "These people").locator(".figures")).to_be_visible()
    shoot(teacher, "auction")
    teacher.get_by_role("link", name="Groups and debrief").click()
    button(teacher, "Project the debrief").click()
    agree(teacher, "Show it")
    teacher.goto(f"{server.url}/auctions/{created['id']}/projector")
    expect(cells(teacher, "Earnings", "Bidder 1").last).to_have_text(str(max(earned.values())))
    expect(teacher.locator("#page")).not_to_contain_text("Ada")
    shoot(teacher, "projector")


def test_the_projectors_code_can_be_typed_again_after_a_slip(server, people, as_operator):
    people.expect_error("status of 401")
    created = server.create({"name": "Vases", "goods": GOODS, "open_seats": 1})
    screen = as_operator(f"/auctions/{created['id']}/projector")
    button(screen, "Make a room link").click()
    code = screen.locator(".short-code code").inner_text()
    expect(screen.get_by_alt_text("QR code of the link")).to_be_visible()
    shoot(screen, "invitation")
    screen.goto(f"{server.url}/join")
    for typed, shown in (
        (code[:-1], "nine letters"),
        ("222-222-222", "opens no room"),
        (code, "1 of 1 seat"),
    ):
        type_in(screen, "The code on the screen", typed)
        screen.keyboard.press("Enter")
        expect(screen.get_by_text(shown)).to_be_visible()
