"""A person at the bidder's page, who knows its own values and presses only what the page shows."""

import re
from fractions import Fraction
from itertools import product
from operator import mul

from playwright.sync_api import expect

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.bot import Bot
from auctioneer.market import Market
from auctioneer.scenario.money import write_money
from tests.live import eventually
from tests.oracle import Oracle

PHONE = {"width": 390, "height": 844}
BOTTOM = "document.querySelector('#stage').getBoundingClientRect().bottom + scrollY"
# A new question takes no taps at first. A click would keep trying, which costs more than this wait.
ARRIVED = """Promise.allSettled(
  document.querySelector(".question")?.getAnimations().map((each) => each.finished) ?? []).then(() => {})"""
STOPS = """[...document.querySelectorAll(".stop [id$=price]")].map((box) =>
  [box.closest(".line > div").ariaLabel, box.value])"""


def without_values(scenario, *names):
    """The scenario in which these bidders are people, and the others hosted bots."""
    bidders = [
        {key: each for key, each in bidder.items() if key != "valuation" or bidder["name"] not in names}
        for bidder in scenario["bidders"]
    ]
    return scenario | {"bidders": bidders}


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def type_in(place, label, text):
    place.get_by_label(label, exact=True).fill(str(text))


def title(page):
    return page.locator("#stage-title")


def start(server, created):
    server.operator.post(f"/auctions/{created['id']}/start").raise_for_status()


def seat_people(server, people, scenario, *names, way="By hand", **options):
    """The new auction, and a person on a phone in each of the seats named, who has chosen a `way` to bid."""
    created = server.create(without_values(scenario, *names))
    seats = {seat["name"]: seat for seat in created["bidders"]}
    pages = {name: people.visit(seats[name]["link"], **PHONE, **options) for name in names}
    for page in pages.values() if way else ():
        press(page, way)
    return created, [
        Person(page, server.seat(seats[name]["token"]), scenario, name) for name, page in pages.items()
    ]


def play(server, created, *persons):
    """Have them answer by hand to the end, and return the operator's view of it."""

    def over():
        return all([person.take_turn() for person in persons])  # noqa: C419 - each must take its turn

    eventually(over, 240)
    return server.finish(created["id"])


def play_out(server, created, person):
    """Have the person's proxy bid to the end, with the page only looking on."""
    person.client.put("/seat/proxy", json=person.valuation).raise_for_status()
    return server.finish(created["id"])


def check(scenario, state, *persons):
    """The result is the oracle's, nothing was flagged, and each page shows its bidder's payment."""
    result = state["result"]
    Oracle(scenario).check(result)
    assert state["flags"] == []
    for person in persons:
        paid = result["payments"][person.name]
        if result["allocation"][person.name]:
            total = person.page.locator(".bill tfoot")
            expect(total.locator("th")).to_have_text("You receive" if paid.startswith("-") else "You pay")
            assert float(total.locator("td").inner_text()) == abs(float(paid))
        else:
            expect(title(person.page)).to_have_text("You get nothing.")


class Person:
    def __init__(self, page, client, scenario, name):
        self.page, self.client, self.scenario, self.name = page, client, scenario, name
        self.valuation = next(each["valuation"] for each in scenario["bidders"] if each["name"] == name)
        self.tick, self.lot = (Fraction(str(scenario.get(key, 1))) for key in ("tick", "lot"))
        self.oracle = None if scenario.get("format") == "serial-vickrey" else Oracle(scenario)
        self.kinds, self.taps, self.tallest = [], 0, 0
        self.has_values = False
        self.thorough = True
        """Whether it states every tie, or says one thing at each change and trusts what is filled in."""

    def state(self):
        return self.client.get("/seat").raise_for_status().json()

    def take_turn(self):
        """Answer the open question, if there is one. Returns whether the auction is over."""
        state = self.state()
        if (question := state["question"]) and self._is_shown(question):
            self.kinds.append("settlement" if question.get("settlement") else question["kind"])
            self.page.evaluate(ARRIVED)
            if not self.has_values:
                getattr(self, f"_{question['kind']}")(question)
            self.tallest = max(self.tallest, self.page.evaluate(BOTTOM))
            self._tap(self.page.locator("#stage button.primary"))
            eventually(lambda: self.state()["question"] != question)
        return bool(state["result"])

    def answer_elsewhere(self, number):
        """Answer past the page, in a round that only leads up to a test's point."""
        question = eventually(lambda: self.state()["question"])
        self.client.put(f"/seat/answers/{number}", json=self._bot().answer(question)).raise_for_status()

    def wait_for(self, number):
        expect(self._round(number)).to_be_visible()

    def _round(self, number):
        return self.page.locator(".question > .eyebrow", has_text=re.compile(f"^Round {number} "))

    def _is_shown(self, question):
        """False if the round closes first."""
        shown = self._round(question["round"])
        eventually(lambda: shown.count() or self.state()["question"] != question)
        return self.state()["question"] == question

    def _tap(self, control):
        self.taps += 1
        control.click()

    def enter_values(self, hosted=True):
        """Type its unit-demand or marginal values, and hand them to the proxy or keep them on the device."""
        page, kind = self.page, self.valuation["kind"]
        press(page, "While I’m away" if hosted else "From my values")
        for choice in page.get_by_label("How to give them").all():
            choice.select_option(kind)
        for good, values in self.valuation["values"].items():
            if kind == "unit-demand":
                type_in(page, good, values)
                continue
            for nth, value in zip(("1st", "2nd", "3rd"), values, strict=False):
                type_in(page, f"{good}, {nth}", value)
        if "limit" in self.valuation:
            type_in(page, "Most in all", self.valuation["limit"])
        press(page, "Let the server bid" if hosted else "Use these values")
        expect(title(page)).not_to_have_text("What are the goods worth to you?")
        self.has_values = not hosted

    def _bot(self):
        return Bot(Market(read_scenario(self.scenario)), self.name, self.valuation)

    def _best(self, prices):
        return self.oracle.demand(self.name, {good: Fraction(price) for good, price in prices.items()})

    def _pick(self, group, row):
        for good, lots in zip(self.oracle.names, row, strict=True):
            box = group.get_by_label(re.compile(f"^(Buy |Sell )?{re.escape(good)}$"))
            if side := lots and group.get_by_label(f"Buy or sell {good}").all():
                side[0].select_option("buy" if lots > 0 else "sell")
            if box.count():
                box.fill(write_money(abs(lots) * self.lot))
                self.taps += abs(lots)

    def _demand(self, question):
        for index, row in enumerate(sorted(self._best(question["prices"]))):
            if self.page.locator(".options").count():
                name = self.oracle.names[row.index(1)] if any(row) else "Nothing"
                self.page.get_by_role("checkbox", name=re.compile(f"^{re.escape(name)} at")).check()
                continue
            if index:
                press(self.page, "Something else is just as good")
            label = f"Just as good {index}" if index else "What you want"
            self._pick(self.page.get_by_role("group", name=label), row)

    def _leg(self, question):
        slopes = [question["direction"].get(good, 0) for good in self.oracle.names]

        def prices(after):
            moved = zip(self.oracle.names, slopes, strict=True)
            return {good: Fraction(question["prices"][good]) + way * after * self.tick for good, way in moved}

        stopped = self.page.evaluate(STOPS)
        if self.thorough:
            for _ in stopped:
                self.page.locator(".stop .note button").first.click()
            stopped = []
        for after in range(1, question["ticks"] + 1):
            there = {good: write_money(price) for good, price in prices(after).items()}
            if any(there[good] == price for good, price in stopped):
                continue
            standing = self._best(prices(after - Fraction(1, 2)))
            best = self._best(prices(after))
            exposures = [sum(map(mul, slopes, row)) for row in best]
            left = max(exposures) - min(exposures)
            moves = self._moves(slopes, standing, best - standing)
            for (good, partner), lots in moves if self.thorough else moves[:1]:
                self._stop(good, partner, lots, there[good], instead=lots > left)
                left -= lots * (lots <= left)

    def _moves(self, slopes, standing, new):
        """The most lots that can go between each moving good and a partner, which is None for nothing."""
        found = {}
        for row, held in product(sorted(new), sorted(standing)):
            steps = {at: abs(row[at] - held[at]) for at in range(len(row)) if row[at] != held[at]}
            moving, still = ([at for at in steps if bool(slopes[at]) == moves] for moves in (True, False))
            if len(moving) == 1 and len(still) <= 1 and len(set(steps.values())) == 1:
                pair = self.oracle.names[moving[0]], next(iter(still), None)
                found[pair] = max(found.get(pair, 0), steps[moving[0]])
        return list(found.items())

    def _line(self, good):
        return self.page.get_by_role("group", name=good, exact=True)

    def _stop(self, good, partner, lots, price, instead):
        line = self._line(good)
        if (chip := line.locator(f".partners [value='{partner}']")).count():
            self._tap(chip)
        elif partner is not None:
            line.locator("select").select_option(str(partner))
            self.taps += 2
        else:
            chips = line.locator(".choices button:not([aria-pressed])")
            self._tap(chips.first if lots == 1 else chips.last)
        # The box for the price has the focus.
        self.page.keyboard.insert_text(price)
        stop = line.locator(".stop").last
        for box in stop.get_by_label("How many", exact=True).all():
            self.taps += box.input_value() != write_money(lots * self.lot)
            box.fill(write_money(lots * self.lot))
        for box in stop.get_by_role("checkbox").all() if instead else ():
            self._tap(box)

    def _bundle(self, question):
        for prices, group in zip(question["prices"], self.page.locator(".picker").all(), strict=True):
            best = self._best(prices)
            shown = [box.input_value() for box in group.locator("input").all()]
            if not any(shown) or tuple(int(text or 0) for text in shown) not in best:
                self._pick(group, min(best))

    def _quantities(self, question):
        """Make the bids that a bot would, which are taken to be one for each good at most."""
        bids = {bid["good"]: bid for bid in self._bot().answer(question)["bids"]}
        for good, posted in question["prices"].items():
            held = question["holding"].get(good, 0)
            bid = bids.get(good, {"lots": held})
            shown = int(self.page.get_by_label(f"I want of {good}", exact=True).input_value())
            word = "More" if bid["lots"] > shown else "Less"
            for _ in range(abs(bid["lots"] - shown)):
                self._tap(self.page.get_by_label(f"{word}: I want of {good}"))
            box, price = self.page.get_by_label(f"From the price of {good}"), bid.get("price", posted)
            if box.count() and price != box.input_value():
                self._tap(box)
                box.fill(price)

    def _indifference(self, question):
        values, held = self.valuation["values"], question["holding"]
        gain = values.get(held["good"], 0) - Fraction(held["payment"])
        for good in question["goods"]:
            type_in(self.page, f"Price of {good}", write_money(values[good] - gain))
