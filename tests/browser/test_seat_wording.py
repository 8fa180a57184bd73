"""How the bidder's page retells an answer, gives its stake and warns of it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.bidding_markets import EXCHANGE, marginal
from tests.browser.suggesting import each, leg, opened, seat
from tests.formats.spectrum_clock.bidding import bids

SHOP = {
    "goods": [{"name": name, "supply": 3} for name in ("Book", "Mug", "Pen")],
    "bidders": [marginal("ann", 2, Book=[73, 40], Mug=[45], Pen=[30])],
}


@pytest.fixture(scope="module")
def page(server, browser):
    with opened(server, browser) as ready:
        yield ready


def test_an_answer_is_one_sentence_with_its_stake(page):
    told = {
        "You stay with 1 × Book and 1 × Mug all the way.": (leg({"Book": 1, "Mug": 1}, 4, ["Mug"]), "4"),
        "You start with 1 × Book, and drop Book at 73.": (
            leg({"Book": 1}, 20, ["Book"], Book=60, Mug=50, Pen=50),
            "73",
        ),
        "You start with 1 × Book and 1 × Mug, and switch from Mug to Pen at 15.": (
            leg({"Book": 1, "Mug": 1}, 20, ["Mug"], Book=20),
            "35",
        ),
        "You start with 2 × Book, and drop 1 × Book at 40, then drop Book at 73.": (
            leg({"Book": 2}, 80, ["Book"], Mug=50, Pen=50),
            "80",
        ),
    }
    found = each(page, "suggest", [seat(SHOP) | {"question": question} for question, _ in told.values()])
    assert {ours["words"]: ours["stake"] for ours in found} == {
        words: stake for words, (_, stake) in told.items()
    }


def test_a_seller_wants_to_sell(page):
    questions = [{"kind": "demand", "prices": {"power": 3}}, {"kind": "bundle", "prices": [{"power": 3}]}]
    found = each(page, "suggest", [seat(EXCHANGE) | {"question": question} for question in questions])
    assert [ours["words"] for ours in found] == ["You want to sell 0.3 × power."] * 2


def test_an_answer_against_the_values_is_warned_of(page):
    opening = {"kind": "demand", "prices": {"Book": 0, "Mug": 0, "Pen": 0}}
    keep = {"changes": []}
    warned = [
        (leg({"Book": 1}, 13, ["Book"], Book=60), keep, None),
        (leg({"Book": 1}, 14, ["Book"], Book=60), keep, "you would lose money on Book at 74."),
        (leg({"Book": 2}, 41, ["Book"]), keep, "you would lose money on Book at 41."),
        (opening, {"demand": {"base": {"Mug": 2}}}, "you have no use for more than 1 × Mug."),
        (opening, {"demand": {"base": {"Book": 2, "Mug": 1}}}, "you have no use for more than 2 in all."),
        ({"kind": "bids"}, {"bids": [{"quantity": 1, "values": {"Mug": 45, "Pen": 30}}]}, None),
        (
            {"kind": "bids"},
            {"bids": [{"quantity": 1, "values": {"Mug": 46}}]},
            "you would lose money on Mug at 46.",
        ),
    ]
    cases = [seat(SHOP) | {"question": question, "answer": answer} for question, answer, _ in warned]
    assert each(page, "regret", cases) == [words and f"By your values {words}" for *_, words in warned]


def clock(holding, eligibility=2, **posted):
    """A round of the spectrum clock in which every price can rise by 10."""
    prices = {"Book": 0, "Mug": 0, "Pen": 0} | posted
    question = {"kind": "quantities", "round": 2, "holding": holding, "eligibility": eligibility}
    return question | {"prices": prices, "clock_prices": {good: each + 10 for good, each in prices.items()}}


def test_bids_in_the_spectrum_clock_are_one_sentence_with_what_holds_them_back(page):
    told = [
        (clock({"Book": 1, "Mug": 1}, Book=5), "You stay with 1 × Book and 1 × Mug all the way.", "25", ""),
        (
            clock({"Book": 2}, Book=35, Mug=50, Pen=50),
            "You start with 2 × Book, and drop 1 × Book at 40.",
            "80",
            "",
        ),
        (
            clock({"Book": 1}, 1, Book=30),
            "You start with 1 × Book, and drop Book at 30, then take Mug at 0.",
            "30",
            "Your values would ask for more, but your eligibility is 1 point",
        ),
        (
            clock({"Book": 1}, Book=80, Mug=50, Pen=50),
            "You start with 1 × Book, and drop Book at 80.",
            "80",
            "By your values you already hold too much",
        ),
    ]
    known = seat(SHOP | {"format": "spectrum-clock"})
    found = each(page, "suggest", [known | {"question": question} for question, *_ in told])
    said = [
        (ours["words"], ours["stake"], re.split(r"\.|, and", ours.get("remark", ""))[0]) for ours in found
    ]
    assert said == [row[1:] for row in told]


def test_bids_in_the_spectrum_clock_that_go_against_the_values_are_warned_of(page):
    shop = seat(SHOP | {"format": "spectrum-clock"})
    pair = [{"bundle": {}, "value": 0}, {"bundle": {"Book": 1, "Mug": 1}, "value": 50}]
    both = shop | {"valuation": {"kind": "table", "entries": pair}}
    books, set_of_two = clock({"Book": 2}, 3, Book=35), clock({"Book": 1, "Mug": 1}, Book=20, Mug=20)
    warned = [
        (shop, books, [("Book", 1, 40)], None),
        (shop, books, [("Book", 1, 41)], "you would lose money on Book at 41."),
        (shop, books, [], "you would lose money on Book at 45."),
        (shop, books, [("Book", 0, 35), ("Mug", 2, 0)], "you have no use for more than 1 × Mug."),
        (shop, clock({"Book": 2}, 3), [("Pen", 1, 0)], "you have no use for more than 2 in all."),
        (both, set_of_two, [("Book", 0, 25), ("Mug", 0, 25)], None),
        (both, set_of_two, [("Book", 0, 26), ("Mug", 0, 26)], "you could lose 2 on “1 × Book and 1 × Mug”."),
        (both, set_of_two, [("Book", 0, 20)], "you have no use for “1 × Mug”."),
    ]
    cases = [known | {"question": question, "answer": bids(*said)} for known, question, said, _ in warned]
    assert each(page, "regret", cases) == [words and f"By your values {words}" for *_, words in warned]


@pytest.mark.parametrize("options", [{}, {"activity": "80%"}])
def test_the_rules_name_the_formats_own_option(server, people, options):
    created = server.create({"format": "spectrum-clock", "goods": [{"name": "x"}], "open_seats": 2} | options)
    page = people.visit(created["bidders"][0]["link"])
    rules = page.locator("details", has_text="How this auction works")
    expect(rules).to_contain_text(f"Use less than {options.get('activity', '100%')} of it in a round")
