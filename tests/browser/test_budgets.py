"""Budgets on the bidder's page: its answers against the bot's, and what it tells the bidder."""

import pytest
from playwright.sync_api import expect

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.market import Market
from tests.browser.bidding import play, seat_people, start, title
from tests.browser.suggesting import each, opened, seat
from tests.browser.test_seat_answers import sets_of
from tests.engine import playing
from tests.engine.test_binding import market_for
from tests.engine.test_budgets import audited, case, many_goods, several_goods, with_budgets
from tests.extras import seeded


@pytest.fixture(scope="module")
def page(server, browser):
    with opened(server, browser) as ready:
        yield ready


def by_the_page(page, scenario):
    """The auction in which the page answers for everyone, and each of its answers beside the bot's."""
    market, pairs = Market(read_scenario(scenario)), []

    def answerer(number, bidder):
        known, bot, history = seat(scenario, number), Bot(market, bidder["name"], bidder["valuation"]), []

        def answer(question):
            (ours,) = each(page, "suggest", [known | {"question": question, "history": history}])
            assert not ours.get("caution"), (scenario, question)
            history.append({"round": question["round"], "question": question, "answer": ours["answer"]})
            pairs.append((bidder["name"], question, ours["answer"], bot.answer(question)))
            return ours["answer"]

        return answer

    seats = {bidder["name"]: answerer(number, bidder) for number, bidder in enumerate(scenario["bidders"])}
    return audited(playing.play(scenario, seats)), pairs


@pytest.mark.parametrize("name", ["ausubel", "descending", "two-phase", "double-track"])
@seeded(4, 12)
def test_its_answers_to_legs_are_the_bots(page, name, seeds):
    def marks(answer):
        return [each.get("at_budget") for each in (answer, *answer.get("changes", ()))]

    held_back = 0
    for seed in seeds:
        small = with_budgets(market_for(name, seed), seed)
        for scenario in [small] if name == "double-track" else [small, several_goods(name, seed)]:
            market = Market(read_scenario(scenario))
            for bidder, question, ours, bots in by_the_page(page, scenario)[1]:
                assert sets_of(market, bidder, ours) == sets_of(market, bidder, bots), (scenario, question)
                assert marks(ours) == marks(bots), (scenario, question)
                held_back += any(marks(ours))
    assert held_back


@pytest.mark.parametrize("seed", [1, 77])
def test_it_keeps_and_lets_go_of_ties_as_the_bot_does(page, seed):
    market = Market(read_scenario(scenario := many_goods(seed)))
    for bidder, question, ours, bots in by_the_page(page, scenario)[1]:
        assert sets_of(market, bidder, ours) == sets_of(market, bidder, bots), question


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        *(
            (name, fault)
            for name in ("singleton", "cutting-plane")
            for fault in ("budget", "budget-two-goods")
        ),
        ("singleton", "budget-flats"),
        ("serial-vickrey", "budget-flats"),
    ],
)
def test_its_answers_to_other_questions_lead_to_the_bots_result(page, name, fault):
    scenario = case(fault, name)
    ours, bots = by_the_page(page, scenario)[0], playing.play(scenario).result
    for field in ("prices", "allocation", "payments", "at_budget"):
        assert ours[field] == bots[field]


@pytest.mark.parametrize("by_hand", [False, True], ids=["values", "hand"])
def test_a_bidder_stays_in_and_is_told_that_its_budget_held_it_back(server, people, as_operator, by_hand):
    scenario = case("budget-two-goods", "ausubel") | {"step": 20}
    created, (ann, bob) = seat_people(server, people, scenario, "a", "b", way="By hand" if by_hand else None)
    start(server, created)
    for person in () if by_hand else (ann, bob):
        expect(person.page.get_by_label("How to give them")).to_be_visible()
        person.enter_values(hosted=False)
    for number in (1, 2, 3):
        for person in (ann, bob):
            person.wait_for(number)
        if number == 3 and by_hand:
            expect(ann.page.locator(".stake")).to_contain_text("up to 70, which is your budget")
        elif number == 3:
            expect(ann.page.locator(".suggestion")).to_contain_text("Mug at 35")
            expect(ann.page.get_by_text("Your budget stops you sooner")).to_be_visible()
        for person in (ann, bob):
            person.take_turn()
    result = play(server, created, ann, bob)["result"]
    assert (sum(result["allocation"]["a"].values()), result["at_budget"]) == (1, ["a"])
    expect(title(ann.page)).to_contain_text("You get 1")
    expect(ann.page.locator(".result")).to_contain_text("Your budget of 70 held you back.")
    expect(title(bob.page)).to_contain_text("You get 1")
    expect(bob.page.locator("body")).not_to_contain_text("budget")
    monitor = as_operator(f"/auctions/{created['id']}")
    expect(monitor.get_by_text("Held back by their budget: a.")).to_be_visible()
