"""Whole auctions played from the bidder's page, which must end at the oracle's prices and payments."""

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import check, play, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import (
    EXCHANGE,
    ONE_GOOD,
    ROOMS,
    SEVERAL_GOODS,
    bids,
    example,
    marginal,
    unit,
)
from tests.extras import extra


@pytest.mark.parametrize(
    ("scenario", "names", "kinds"),
    [
        extra(ONE_GOOD, ("ann", "bob"), {"leg"}, id="one good"),
        extra(SEVERAL_GOODS, ("bob", "ann"), {"leg", "settlement"}, id="several goods"),
        extra(ROOMS | {"format": "vickrey-english-dutch"}, ("ann", "bob"), {"leg"}, id="one lot each"),
        pytest.param(EXCHANGE, ("ann", "bob"), {"leg"}, id="a seller"),
        pytest.param(example("supply-chain") | {"step": 12}, ("mill",), {"leg"}, id="a network"),
        pytest.param(example("slots-and-gate") | {"step": 25}, ("red",), {"leg"}, id="complements"),
    ],
)
def test_truthful_answers_by_hand(server, people, scenario, names, kinds):
    created, persons = seat_people(server, people, scenario, *names)
    start(server, created)
    check(scenario, play(server, created, *persons), *persons)
    assert set(persons[0].kinds) >= {"demand", *kinds}


@pytest.mark.parametrize("scenario", [extra(ONE_GOOD), SEVERAL_GOODS], ids=["one good", "several goods"])
def test_values_entered_once(server, people, scenario):
    created, persons = seat_people(server, people, scenario, "ann", "bob")
    for person in persons:
        person.enter_values()
        expect(title(person.page)).to_have_text("The server will bid for you.")
    start(server, created)
    check(scenario, server.finish(created["id"]), *persons)


def test_switching_between_hand_and_proxy(server, people):
    created, (ann, bob) = seat_people(server, people, SEVERAL_GOODS, "ann", "bob")
    ann.enter_values()
    start(server, created)
    bob.wait_for(1)
    bob.take_turn()
    bob.wait_for(2)
    press(ann.page, "By hand")
    expect(ann.page.get_by_role("button", name="By hand", pressed=True)).to_be_visible()
    bob.enter_values()
    check(SEVERAL_GOODS, play(server, created, ann), ann, bob)
    assert "leg" in ann.kinds
    assert "demand" not in ann.kinds


def test_naming_one_bundle_by_hand(server, people):
    scenario = {
        "format": "singleton",
        "goods": [{"name": "low"}, {"name": "mid"}],
        "bidders": [marginal("ann", low=[3], mid=[1]), unit("bot", low=2, mid=2), unit("bot 2", low=1)],
    }
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    check(scenario, play(server, created, ann), ann)
    assert "bundle" in ann.kinds


def test_naming_equally_good_prices_by_hand(server, people):
    scenario = ROOMS | {
        "format": "serial-vickrey",
        "goods": [{"name": good["name"]} for good in ROOMS["goods"]],
    }
    created, persons = seat_people(server, people, scenario, "ann", "bob")
    start(server, created)
    check(scenario, play(server, created, *persons), *persons)
    assert persons[0].kinds.count("indifference") > 1


def test_sealed_bids_are_checked_as_they_are_typed(server, people):
    people.expect_error("status of 422")
    rows = [(-1, 4, 4), (1, 4, 2), (1, 2, 4), (1, 6, 6)]
    listed = [{"quantity": lots, "values": {"low": low, "mid": mid}} for lots, low, mid in rows]
    scenario = {
        "format": "product-mix",
        "goods": [{"name": "low"}, {"name": "mid", "supply": 2}],
        "bidders": [bids("ann", *listed), marginal("bot", low=[5, 1], mid=[3, 1])],
    }
    created, (ann,) = seat_people(server, people, scenario, "ann", way=None)
    start(server, created)
    page = ann.page
    for number, row in enumerate(rows, start=1):
        if number > 1:
            press(page, "Add a bid")
        for label, text in zip(("Quantity", "Price of low", "Price of mid"), row, strict=True):
            type_in(page.get_by_role("group", name=f"Bid {number}"), label, text)
        if number == 3:
            expect(page.get_by_role("alert")).to_contain_text(
                "Bid 1: not a valid list of bids. With “low” at"
            )
            press(page, "Send my bids")
            assert ann.state()["question"]
    expect(page.get_by_text("These bids are valid.")).to_be_visible()
    expect(page.locator(".chart .bid")).to_have_count(4)
    assert page.locator(".chart .region").count() > 3
    press(page, "Send my bids")
    check(scenario, server.finish(created["id"]), ann)
    expect(page.locator(".result .chart .price")).to_be_visible()
