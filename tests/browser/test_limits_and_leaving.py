"""A bidder pays no more than it meant to, and whoever is told that it may go holds nobody up."""

import pytest
from playwright.sync_api import expect

from tests.browser.bidding import check, play, press, seat_people, start, title, type_in
from tests.browser.bidding_markets import bids, marginal, unit
from tests.live import eventually

# Cy is out after round 3. Round 4 clears the market, and round 5 asks Cy what it would do at other prices.
THREE_GOODS = {
    "step": 10,
    "goods": [{"name": "vase"}, {"name": "mug"}, {"name": "pen"}],
    "bidders": [
        marginal("ann", vase=[24], mug=[27], pen=[16]),
        marginal("bob", 2, vase=[22], mug=[10], pen=[12]),
        marginal("cy", 1, vase=[8], mug=[1], pen=[6]),
    ],
}


def at_the_clock(server, people, rival, wanted=1, **rules):
    """Ann has asked for the vases, whose price is about to rise by 20 a round."""
    scenario = {"step": 20, "goods": [{"name": "vase", "supply": wanted}], **rules}
    scenario["bidders"] = [marginal("ann", vase=[99] * wanted), marginal("bot", vase=[rival] * wanted)]
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    ann.answer_elsewhere(1)
    ann.wait_for(2)
    return created, ann


def keep_up_to_40(ann):
    for number in (2, 3):
        ann.wait_for(number)
        press(ann.page, "Keep all")
    ann.wait_for(4)


def test_tapping_keep_by_habit_erases_no_saved_stop(server, people):
    created, ann = at_the_clock(server, people, rival=58)
    page, stop = ann.page, ann.page.get_by_label("Drop vase at")
    press(page, "Stop…")
    stop.fill("45")
    for number in (2, 3):
        ann.wait_for(number)
        press(page, "Keep")
        expect(stop).to_have_value("45")
        press(page, "Keep all")
    ann.wait_for(4)
    press(page, "Keep")
    press(page.get_by_role("dialog", name="Go past 45?"), "Leave it in")
    press(page, "Send my answer")
    assert server.finish(created["id"])["result"]["payments"] == {"ann": "0", "bot": "45"}


@pytest.mark.parametrize(
    ("wanted", "chip", "binding"), [(1, "Stop…", True), (1, "Stop…", False), (2, "Fewer…", True)]
)
def test_one_who_kept_up_to_40_can_stop_at_40(server, people, wanted, chip, binding):
    goods = [{"name": "vase", "supply": wanted}]
    bidders = [marginal("ann", vase=[99] * wanted), marginal("bot", vase=[41])]
    scenario = {"step": 20, "binding": binding, "goods": goods, "bidders": bidders}
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    ann.answer_elsewhere(1)
    keep_up_to_40(ann)
    press(ann.page, chip)
    type_in(ann.page, "Drop vase at", 40)
    press(ann.page, "Send my answer")
    result = server.finish(created["id"])["result"]
    assert (result["prices"], result["payments"], result["left"]) == (
        {"vase": "40"},
        {"ann": "0", "bot": "40"},
        [],
    )


@pytest.mark.parametrize(("ask", "way"), [("windows", "hand"), ("windows", "values"), ("legs", "values")])
def test_one_who_kept_two_up_to_40_can_drop_one_at_40(server, people, ask, way):
    bidders = [marginal("ann", vase=[99, 40], mug=[5]), marginal("bot", vase=[41])]
    goods = [{"name": "vase", "supply": 2}, {"name": "mug"}]
    scenario = {"ask": ask, "step": 40, "goods": goods, "bidders": bidders}
    created, (ann,) = seat_people(server, people, scenario, "ann")
    start(server, created)
    true, ann.valuation = ann.valuation, marginal("ann", vase=[99, 99], mug=[5])["valuation"]
    rounds = 1 if ask == "windows" else 2
    for number in range(1, rounds + 1):
        ann.wait_for(number)
        ann.answer_elsewhere(number)
    ann.wait_for(rounds + 1)
    ann.valuation = true
    if way == "values":
        ann.enter_values(hosted=False)
    else:
        vase = ann.page.get_by_role("group", name="vase", exact=True)
        type_in(vase, "How many: vase", 1)
        press(vase, "Buy some at another price…")
        ann.page.keyboard.insert_text("40")
        ann.has_values = True
    check(scenario, play(server, created, ann), ann)


@pytest.mark.parametrize("binding", [True, False])
def test_a_loser_who_may_be_asked_again_is_not_told_to_close_the_page(server, people, binding):
    created, (bob, cy) = seat_people(server, people, THREE_GOODS | {"binding": binding}, "bob", "cy")
    start(server, created)
    play_until(lambda: cy.state()["auction"]["round"] == 4, cy, bob)
    cy.page.reload()
    expect(title(cy.page)).to_have_text("You are out.")
    expect(cy.page.locator("#stage")).to_contain_text("Please keep this page open.")
    expect(cy.page.locator("#stage")).not_to_contain_text("You can close")
    press(cy.page, "Ask me nothing more")
    cy.page.get_by_role("dialog").locator(".primary").click()
    expect(title(cy.page)).to_have_text("You have stopped bidding." if binding else "You left the auction.")
    bob.client.put("/seat/proxy", json=bob.valuation).raise_for_status()
    assert server.finish(created["id"])["result"]["allocation"]["ann"] == {"vase": 1, "mug": 1, "pen": 1}


def play_until(condition, *persons):
    def step():
        if condition():
            return True
        for person in persons:
            if question := person.state()["question"]:
                person.answer_elsewhere(question["round"])
                break
        return False

    eventually(step, 20)


def test_leaving_asks_again_if_the_market_clears_while_the_dialog_is_open(server, people):
    people.expect_error("status of 409")
    created, (ann, *others) = seat_people(
        server, people, THREE_GOODS | {"binding": False}, "ann", "bob", "cy"
    )
    start(server, created)
    ann.wait_for(1)
    press(ann.page, "Leave the auction")
    dialog = ann.page.get_by_role("dialog")
    expect(dialog).to_contain_text("You will get nothing and pay nothing")
    play_until(lambda: ann.state()["leaving"] == "final", ann, *others)
    press(dialog, "Leave for good")
    expect(dialog).to_contain_text("nothing was done")
    expect(dialog).to_contain_text("you still get and pay for whatever you have won")
    assert (ann.state()["seat"]["left"], ann.state()["seat"]["withdrawn"]) == (None, None)
    press(dialog, "Stop for good")
    expect(title(ann.page)).to_have_text("You have stopped bidding.")


def test_leaving_does_nothing_if_the_auction_ends_while_the_dialog_is_open(server, people):
    people.expect_error("status of 409")
    created, ann = at_the_clock(server, people, rival=58, binding=False)
    press(ann.page, "Leave the auction")
    ann.client.put("/seat/proxy", json=ann.valuation).raise_for_status()
    server.finish(created["id"])
    press(ann.page.get_by_role("dialog"), "Leave for good")
    press(ann.page.get_by_role("dialog", name="Nothing was done."), "Close")
    expect(title(ann.page)).to_contain_text("You get 1")


def test_a_housemate_is_not_offered_to_leave_which_would_fail_the_division(server, people):
    rooms = {"format": "product-mix", "total": 100, "goods": [{"name": "attic"}, {"name": "den"}]}
    rooms["bidders"] = [bids("ann"), unit("bob", attic=60, den=40)]
    created, (ann,) = seat_people(server, people, rooms, "ann", way=None)
    start(server, created)
    expect(title(ann.page)).to_have_text("What is each room worth to you?")
    expect(ann.page.get_by_role("button", name="Leave the auction")).to_have_count(0)
    refusal = ann.client.post("/seat/withdraw", params={"expect": "held"})
    assert (refusal.status_code, refusal.json()["code"]) == (409, "changed")
