"""The bidder's page through reloads, restarts, tabs, pauses and withdrawals, and by keyboard alone."""

import re

from playwright.sync_api import expect

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.simulation import simulate
from tests.browser.bidding import (
    PHONE,
    check,
    play,
    play_out,
    press,
    seat_people,
    start,
    title,
    type_in,
    without_values,
)
from tests.browser.bidding_markets import ONE_GOOD, ROOMS, SEVERAL_GOODS, marginal
from tests.live import ServerProcess, eventually


def command(server, created, name):
    server.operator.post(f"/auctions/{created['id']}/{name}").raise_for_status()


def at_round(server, people, scenario, number, *names):
    """An auction played truthfully up to the round numbered."""
    created, persons = seat_people(server, people, scenario, *names)
    start(server, created)
    for each in range(1, number):
        for person in persons:
            person.answer_elsewhere(each)
    for person in persons:
        person.wait_for(number)
    return created, persons


def test_what_is_typed_outlives_updates_a_reload_and_a_restart(tmp_path, people):
    people.expect_error("net::ERR_")
    with ServerProcess(tmp_path) as server:
        created, (ann,) = at_round(server, people, ONE_GOOD, 3, "ann")
        page, price = ann.page, ann.page.get_by_label("Drop desk at")
        expect(title(page)).to_have_text("desk rises from 4.0 to 8.0.")
        press(page, "Fewer…")
        type_in(page, "How many", 2)
        price.press_sequentially("7.")
        command(server, created, "pause")
        expect(page.get_by_text("Paused by the operator.")).to_be_visible()
        page.keyboard.type("5")
        expect(price).to_have_value("7.5")
        command(server, created, "resume")

        page.reload()
        expect(price).to_have_value("7.5")
        expect(page.locator(".stake")).to_have_text("This answer can cost you up to 22.5.")

        server.kill()
        expect(page.get_by_text("The connection is lost.")).to_be_visible()
        press(page, "Send my answer")
        expect(page.get_by_role("button", name="Sending…")).to_be_visible()
        server.start()
        check(ONE_GOOD, server.finish(created["id"]), ann)

        expect(page.locator(".facts")).to_contain_text("Won on the way")
        seq, head = page.locator(".receipt code").inner_text().split(":")
        log = server.operator.get(f"/auctions/{created['id']}/log").text.splitlines()
        assert f'"seq":{seq},' in log[-1]
        assert f'"hash":"{head}"' in log[-1]


def test_eight_tabs_follow_one_seat(server, people):
    created, (ann,) = seat_people(server, people, ONE_GOOD, "ann")
    tabs = [ann.page, *(ann.page.context.new_page() for _ in range(7))]
    for tab in tabs[1:]:
        tab.goto(tabs[0].url)
    start(server, created)
    for number, tab in enumerate((tabs[0], tabs[7], tabs[3]), start=1):
        for each in tabs:
            expect(each.locator(".question > .eyebrow")).to_contain_text(f"Round {number} ")
        ann.page = tab
        ann.take_turn()
    state = server.finish(created["id"])
    for ann.page in tabs:
        check(ONE_GOOD, state, ann)


def test_a_hidden_tab_lets_go_of_its_stream_and_still_calls_for_attention(server, people):
    created, (ann,) = seat_people(server, people, ONE_GOOD, "ann")
    page = ann.page

    def is_stream(request):
        return request.url.endswith("/seat/events")

    def set_hidden(hidden):
        # A headless browser shows every tab.
        page.evaluate(
            """(value) => {
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            hidden,
        )

    expect(title(page)).to_be_visible()
    requests = people.requests(page)
    with page.expect_event("requestfailed", is_stream):
        set_hidden(True)
    start(server, created)
    expect(page).to_have_title(re.compile("Your turn"))
    assert not any(map(is_stream, requests))
    with page.expect_request(is_stream):
        set_hidden(False)


def test_by_keyboard_alone(server, people):
    scenario = {"step": 20, "goods": [{"name": "desk", "supply": 2}]}
    scenario["bidders"] = [marginal("ann", desk=[30, 12]), marginal("bot", desk=[25, 8])]
    created, (ann,) = seat_people(server, people, scenario, "ann")
    expect(title(ann.page)).to_have_text("This seat is for you.")
    title(ann.page).focus()
    start(server, created)
    # Each new question takes the focus from the last, so its first control is one Tab away.
    for number, keys in enumerate(("Tab 2 Enter Enter", "Tab Tab Enter 1 2 Enter Enter Enter"), start=1):
        ann.wait_for(number)
        expect(title(ann.page)).to_be_focused()
        expect(ann.page.locator("#stage button.primary")).to_be_enabled()
        for key in keys.split():
            ann.page.keyboard.press(key)
    check(scenario, server.finish(created["id"]), ann)
    expect(ann.page.locator(".bill tr")).to_have_text(
        ["1 × desk at 1212", "Less your discount−4", "You pay8"]
    )


def test_mistakes_are_mended_before_anything_is_sent(server, people):
    _, (ann,) = at_round(server, people, ONE_GOOD, 3, "ann")
    page = ann.page
    press(page, "Fewer…")
    for typed, told in {
        "": "Enter a number.",
        "soon": "is not a number",
        "3.5": "The price is at 4.0 already.",
        "7.2": "Use a multiple of 0.5.",
    }.items():
        type_in(page, "Drop desk at", typed)
        page.keyboard.press("Enter")
        expect(page.locator(".slip")).to_contain_text(told)
    type_in(page, "Drop desk at", "7,5")
    expect(page.locator(".echo")).to_have_text("Read as 7.5")
    press(page, "Fewer…")
    page.keyboard.type("7.5")
    press(page, "Send my answer")
    expect(page.locator(".result")).to_be_visible()
    (change,) = ann.client.get("/seat/answers").json()["items"][0]["answer"]["changes"]
    assert change == {"after": 7, "demand": {"base": {"desk": 1}, "choices": [{"goods": {"desk": [0, 2]}}]}}


def test_a_stop_that_was_not_reached_is_kept(server, people):
    scenario = {"step": 20, "goods": [{"name": "low"}, {"name": "mid"}]}
    scenario["bidders"] = [marginal("ann", low=[35], mid=[12]), marginal("bot", low=[50], mid=[5])]
    created, (ann,) = at_round(server, people, scenario, 2, "ann")
    page = ann.page
    for good, price in (("low", "35"), ("mid", "12")):
        press(page.get_by_role("group", name=good, exact=True), "Stop…")
        page.keyboard.type(price)
    expect(page.get_by_text("Beyond this round.")).to_have_count(1)
    press(page, "Send my answer")
    expect(title(page)).to_have_text("low rises from 5 to 25.")
    page.reload()
    expect(page.get_by_label("Drop low at")).to_have_value("35")
    press(page, "Keep all")
    expect(title(page)).to_have_text("low rises from 25 to 45.")
    expect(page.locator(".stake")).to_have_text("This answer can cost you up to 40.")
    press(page, "Send my answer")
    check(scenario, play(server, created, ann), ann)


def test_holdings_clinches_and_play_values_stand_beside_the_question(server, people):
    scenario = {"step": 4, "disclosure": "demand", "goods": [{"name": "desk", "supply": 2}]}
    scenario["bidders"] = [marginal("ann", desk=[9, 7]), marginal("bot", desk=[6, 2])]
    created, (ann,) = at_round(server, people, scenario, 3, "ann")
    expect(ann.page.locator(".facts dd")).to_have_text(
        ["2 × desk", re.compile("^1 at 2The others no longer")]
    )
    # The price goes from 4 to 8 on this leg.
    for worths, gains in (([20], ["20", "+16", "+12"]), ([9, 7], ["9", "+5", "+1", "7", "+3", "−1"])):
        dealt = {"kind": "marginal", "values": {"desk": worths}}
        server.operator.put(f"/auctions/{created['id']}/seats/0/values", json=dealt).raise_for_status()
        expect(ann.page.get_by_role("table", name="Gain on each item").get_by_role("cell")).to_have_text(
            gains
        )
    check(scenario, play_out(server, created, ann), ann)
    expect(ann.page.get_by_text("that is worth 16, so you gain 8.")).to_be_visible()


def test_one_who_has_dropped_out_is_told_so_and_not_asked_again(server, people):
    scenario = {"step": 2, "goods": [{"name": "vase"}]}
    scenario["bidders"] = [marginal(name, vase=[value]) for name, value in (("ann", 1), ("b", 9), ("cy", 8))]
    created, (ann, cy) = at_round(server, people, scenario, 1, "ann", "cy")
    press(ann.page, "Ask for nothing")
    press(ann.page.get_by_role("dialog", name="Ask for nothing?"), "Go back")
    for number in (1, 2):
        ann.wait_for(number)
        ann.take_turn()
        cy.answer_elsewhere(number)
    cy.wait_for(3)
    for _ in range(2):
        expect(title(ann.page)).to_have_text("You are out.")
        expect(ann.page.locator("#stage")).to_contain_text("You can close this page")
        expect(ann.page.locator("#stage li")).to_contain_text(
            "strikes out another bidder, prices may go back."
        )
        ann.page.reload()
    state = play_out(server, created, cy)
    check(scenario, state, ann)
    assert state["result"]["rounds"] > 4


def test_one_who_is_out_is_told_how_not_to_keep_the_others_waiting(server, people):
    scenario = {"binding": True, "goods": [{"name": "vase"}, {"name": "mug"}]}
    scenario["bidders"] = [marginal(name, vase=[9]) for name in ("ann", "bob")]
    created = server.create(without_values(scenario, "ann", "bob"))
    page = people.visit(created["bidders"][0]["link"])
    press(page, "By hand")
    start(server, created)
    press(page, "Ask for nothing")
    press(page.get_by_role("dialog"), "Ask for nothing")
    expect(page.locator("#stage")).to_contain_text("If you have to go, choose “Ask me nothing more” first.")
    expect(page.locator("#stage")).not_to_contain_text("You can close this page")
    press(page, "Ask me nothing more")
    press(page, "Stop for good")
    expect(title(page)).to_have_text("You have stopped bidding.")


def test_a_contradictory_bundle_needs_a_second_thought(server, people):
    _, (ann,) = at_round(server, people, SEVERAL_GOODS | {"format": "singleton", "binding": False}, 2, "ann")
    page = ann.page
    page.reload()
    # Low is a little dearer than in the first round, and mid is not.
    type_in(page, "low", 3)
    type_in(page, "mid", 0)
    expect(page.get_by_text("This cannot be squared with another answer. In round 1")).to_be_visible()
    press(page, "Send my answer")
    press(page.get_by_role("dialog", name="This would put you out"), "Go back")
    assert ann.state()["question"]["round"] == 2


def test_a_price_against_an_earlier_answer_is_not_sent(server, people):
    scenario = ROOMS | {
        "format": "serial-vickrey",
        "goods": [{"name": good["name"]} for good in ROOMS["goods"]],
    }
    created, (bob,) = seat_people(server, people, scenario, "bob")
    start(server, created)
    while not any((question := eventually(lambda: bob.state()["question"]))["bounds"].values()):
        bob.take_turn()
    bob.wait_for(question["round"])
    good, bounds = next(each for each in question["bounds"].items() if each[1])
    type_in(bob.page, f"Price of {good}", -99 if "least" in bounds else 99)
    bob.page.keyboard.press("Enter")
    expect(
        bob.page.get_by_text(re.compile(r"^In round \d+ you found .* so the price must be at"))
    ).to_be_visible()
    check(scenario, play(server, created, bob), bob)


def test_withdrawals_are_put_in_words(server, people):
    scenario = ONE_GOOD | {"binding": False, "bidders": [*ONE_GOOD["bidders"], marginal("cy", desk=[20])]}
    created, (ann, bob, cy) = at_round(server, people, scenario, 1, "ann", "bob", "cy")
    press(cy.page, "Leave the auction")
    press(cy.page, "Stay")
    assert not cy.state()["seat"]["withdrawn"]
    press(cy.page, "Leave the auction")
    press(cy.page, "Leave for good")
    expect(title(cy.page)).to_have_text("You left the auction.")
    expect(ann.page.get_by_text("A bidder has left.")).to_be_visible()
    command(server, created, "seats/1/withdraw")
    expect(title(bob.page)).to_have_text("The operator withdrew you.")
    result = play(server, created, ann)["result"]
    alone = simulate(parse_scenario(ONE_GOOD | {"bidders": ONE_GOOD["bidders"][::2]})).to_json()
    assert (result["prices"], result["payments"]["ann"]) == (alone["prices"], alone["payments"]["ann"])


def test_the_countdown_and_a_timeout(server, people):
    scenario = ONE_GOOD | {"round_seconds": 1, "binding": False}
    created, (ann,) = seat_people(server, people, scenario, "ann")
    expect(title(ann.page)).to_be_visible()
    start(server, created)
    expect(title(ann.page)).to_have_text("Time ran out, so you were withdrawn.")

    created, (ann,) = at_round(server, people, scenario | {"round_seconds": 7200}, 1, "ann")
    expect(ann.page.get_by_role("timer")).to_have_text(re.compile(r"^1:5\d:\d\d left$"))
    command(server, created, "cancel")
    expect(title(ann.page)).to_have_text("The auction was cancelled.")


def test_settlement_and_total_demand_are_explained(server, people):
    created, (ann,) = at_round(
        server, people, SEVERAL_GOODS | {"disclosure": "demand", "binding": False}, 2, "ann"
    )
    expect(ann.page.get_by_role("columnheader", name="Demand")).to_be_visible()
    while not eventually(lambda: ann.state()["question"])["settlement"]:
        ann.take_turn()
    expect(ann.page.get_by_text("The prices and who gets what are final.")).to_be_visible()
    expect(title(ann.page)).to_contain_text("Suppose that")
    check(SEVERAL_GOODS | {"binding": False}, play(server, created, ann), ann)


def test_a_link_that_opens_no_seat_says_so(server, people):
    people.expect_error("status of 401")
    created = server.create(without_values(ONE_GOOD, "ann"))
    page = people.visit(created["bidders"][0]["link"], **PHONE)
    expect(title(page)).to_have_text("This seat is for you.")
    command(server, created, "seats/0/link")
    expect(title(page)).to_have_text("This link does not open a seat.")
