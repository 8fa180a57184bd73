"""The demand sets that the bidder's page builds, judged by the engine and by brute force."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, count, islice

import pytest

from auctioneer.engine.admission import parse_scenario
from auctioneer.engine.bot import Bot
from auctioneer.engine.kinds import check_answer
from auctioneer.engine.simulation import simulate
from auctioneer.formats.legs.questions import LegQuestion
from auctioneer.formats.single_bundle import revealed_demand
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.market import Market
from auctioneer.market.demand.direction import NOTHING, Direction, with_nothing
from auctioneer.market.demand.wire import SetDocument, accept_set
from auctioneer.market.valuations.build import build_valuation
from auctioneer.scenario.errors import MarketError
from tests import markets
from tests.extras import extra
from tests.oracle import Oracle

SEEDS = 5

# Presses and types at random in the real form, and gives what the form then sends.
MONKEY = """async (cases) => {
  const { questionCard } = await import("/static/seat/question.js");
  const { Places } = await import("/static/forms/places.js");
  // A question may be sent as soon as it is drawn.
  const waits = [];
  window.setTimeout = (act) => waits.push(act);
  let seed = 1;
  const draw = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const any = (items) => items[draw(items.length)];
  return cases.map(({ rules, question, history }) => {
    const sent = [];
    const desk = {
      places: new Places(rules),
      history: { items: history },
      drafts: { read: () => null, write() {} },
      stops: { read: () => null, write() {} },
      leave() {},
      answer: async (_, answer) => sent.push(JSON.parse(JSON.stringify(answer))),
    };
    const { element } = questionCard(question, desk);
    document.body.replaceChildren(element);
    waits.splice(0).pop()();
    const fire = (control, type) => control.dispatchEvent(new Event(type, { cancelable: true }));
    const type = (box) => {
      const good = box.id.endsWith("price") && box.closest(".line > div").ariaLabel;
      const price = () => +question.prices[good] + question.direction[good] * draw(question.ticks + 2);
      box.value = good ? price() : any(["0", "1", "1", "2", "3", "-1", "0.5", ""]);
      fire(box, "input");
    };
    for (let steps = 2 + draw(10); steps--; ) {
      const controls = [...element.querySelectorAll("input, select, button[type=button]")];
      const control = any(controls.filter((each) => !/Remove|Keep|Wait/.test(each.textContent) || !draw(4)));
      if (control?.matches("select")) {
        control.selectedIndex = 1 + draw(control.length - 1);
        fire(control, "change");
      } else if (control?.matches("input:not([type])")) type(control);
      else control?.click();
    }
    for (let tries = 0; tries < 12 && !sent.length; tries++) {
      fire(element.querySelector("form"), "submit");
      const wrong = document.activeElement;
      if (wrong.matches("input:not([type])")) type(wrong);
      else if (wrong.matches("[type=checkbox]")) wrong.click();
      else if (wrong.matches(".picker")) type(any(wrong.querySelectorAll("input")));
      else wrong.closest(".part")?.querySelector("button").click();
    }
    return sent[0] ?? null;
  });
}"""

NAMING = """async (cases) => {
  const { Places } = await import("/static/forms/places.js");
  const { face, including } = await import("/static/sets/ties.js");
  const { readSet, writeSet } = await import("/static/sets/wire.js");
  return cases.map(({ rules, question, named }) => {
    const places = new Places(rules);
    let standing = readSet(places, question.standing);
    return named.map((rows) => {
      const demand = including(standing, rows.map((lots) => places.point(lots)));
      standing = face(demand, places.raised(question));
      return writeSet(places, demand);
    });
  });
}"""

CLASHES = """async (cases) => {
  const { Places } = await import("/static/forms/places.js");
  const { testimony } = await import("/static/sets/testimony.js");
  return cases.map(({ rules, said }) =>
    said.findIndex((answer, index) => testimony(new Places(rules), said.slice(0, index)).clash(answer)));
}"""


@pytest.fixture
def page(server, people):
    return people.visit(f"{server.url}/join")


def rules(market, bidder):
    return market.brief(bidder).model_dump(mode="json")


@cache
def asked():
    """`(scenario, market, bidder, question, history)` for what truthful bots meet in every economy."""
    found = []
    for economy in markets.ECONOMIES:
        for seed in range(SEEDS):
            format_name = "vickrey-english-dutch" if economy is markets.one_lot_each else "steepest-descent"
            scenario = markets.with_starts(economy(seed), seed) | {"format": format_name, "step": 4}
            found += _questions(scenario)
    return found + [case for form in ("bundles", "cancels") for case in islice(_tangled(form), 12)]


def _tangled(form):
    """Legs whose standing set has this `form`. It takes a tie across several goods that stay put."""
    names = ["g0", "g1", "g2", "g3"]
    for seed in count():
        rng = random.Random(seed)
        valuation = {
            "bundles": markets.table(rng, dict.fromkeys(names, (0, 2)), 2),
            "cancels": {"kind": "bids", "bids": markets.cancelling_group(rng, names, 2)},
        }[form]
        scenario = {
            "goods": [{"name": name} for name in names],
            "bidders": [{"name": "b0", "valuation": valuation}],
        }
        parsed = parse_scenario(scenario)
        market = Market(parsed)
        values = build_valuation(market, "b0", parsed.bidders[0].valuation)
        for _ in range(30):
            prices = tuple(rng.randint(0, 2) for _ in names)
            direction = Direction.of(rng.choice([1, -1]), [rng.randrange(4)], 4)
            leg = LegQuestion(prices, direction, 3, values.demand(prices).face(direction.raised)).write(
                market
            )
            if form in leg["standing"]:
                yield scenario, market, "b0", leg | {"kind": "leg", "round": 2}, []
                break


def _questions(scenario):
    parsed = parse_scenario(scenario)
    market, found = Market(parsed), []

    def recorder(bidder):
        bot, history = Bot(market, bidder["name"], bidder["valuation"]), []

        def answer(question):
            found.append((scenario, market, bidder["name"], question, list(history)))
            history.append({"round": question["round"], "question": question, "answer": bot.answer(question)})
            return history[-1]["answer"]

        return answer

    simulate(parsed, {bidder["name"]: recorder(bidder) for bidder in scenario["bidders"][:2]})
    return found


@pytest.mark.parametrize("stride", [12, extra(3)])
def test_whatever_the_controls_can_build_is_accepted(page, stride):
    # Plain standing sets are by far the most common, so only some of them are taken.
    chosen = [
        case
        for index, case in enumerate(asked())
        if index % stride == 0 or case[3].get("standing", {}).keys() & {"bundles", "cancels"}
    ]
    cases = [
        {"rules": rules(market, bidder), "question": question, "history": history}
        for _, market, bidder, question, history in chosen
    ]
    changed = []
    for (_, market, bidder, question, _), answer in zip(chosen, page.evaluate(MONKEY, cases), strict=True):
        if answer:
            check_answer(market, bidder, question, answer)
            changed += [question["standing"] for _ in answer.get("changes", [])]
    assert len(changed) > len(cases) / 3
    assert {key for standing in changed for key in standing} == {"base", "choices", "bundles", "cancels"}


def test_any_bundles_named_make_an_answer_that_is_accepted(page):
    rng, legs, cases = random.Random(0), [case for case in asked() if case[3]["kind"] == "leg"], []
    for scenario, market, bidder, question, _ in legs:
        possible = sorted(Oracle(scenario).tables[bidder])
        named = [rng.choices(possible, k=rng.randint(1, 3)) for _ in range(question["ticks"])]
        cases.append({"rules": rules(market, bidder), "question": question, "named": named})
    answers = page.evaluate(NAMING, cases)
    for (_, market, bidder, question, _), sets in zip(legs, answers, strict=True):
        changes = [{"after": after, "demand": demand} for after, demand in enumerate(sets, start=1)]
        check_answer(market, bidder, question, {"changes": changes})
    assert {key for sets in answers for demand in sets for key in demand} == {"base", "choices", "bundles"}


def test_naming_the_true_ties_gives_exactly_the_true_sets(page):
    cases, truths = [], []
    for scenario, market, bidder, question, _ in asked():
        if question["kind"] != "leg":
            continue
        oracle = Oracle(scenario)
        path = [
            {
                good: int(price) + question["direction"].get(good, 0) * after
                for good, price in question["prices"].items()
            }
            for after in range(1, question["ticks"] + 1)
        ]
        sets = [sorted(oracle.demand(bidder, prices)) for prices in path]
        cases.append({"rules": rules(market, bidder), "question": question, "named": sets})
        truths.append((market, bidder, sets))
    for (market, bidder, sets), written in zip(truths, page.evaluate(NAMING, cases), strict=True):
        places = [NOTHING, *range(len(market.names))]
        subsets = [set(each) for size in range(len(places)) for each in combinations(places, size)]
        for rows, document in zip(sets, written, strict=True):
            built = accept_set(market, bidder, SetDocument.model_validate(document))
            points = [
                with_nothing(market.bundle_in(dict(zip(market.names, row, strict=True)))) for row in rows
            ]
            # A substitutes set is fixed by the least that it holds on each set of places.
            for subset in subsets:
                least = min(sum(point.get(place, 0) for place in subset) for point in points)
                assert built.least(subset) == least, (rows, document)


def test_the_page_foresees_which_bundles_contradict_earlier_ones(page):
    cases, failures = [], []
    for seed in range(150):
        rng = random.Random(seed)
        scenario = rng.choice([markets.buyers, markets.traders, markets.complements, markets.network])(seed)
        market, oracle = Market(parse_scenario(scenario)), Oracle(scenario)
        heard, said, failure = revealed_demand.RevealedDemand(market, "b0"), [], -1
        while len(said) < 8 and failure < 0:
            prices = {good: Fraction(rng.randint(0, 24), 4) for good in market.names}
            rows = oracle.tables["b0"] if rng.random() < 0.2 else oracle.demand("b0", prices)
            bundle = dict(zip(market.names, rng.choice(sorted(rows)), strict=True))
            said.append({"prices": {good: str(price) for good, price in prices.items()}, "bundle": bundle})
            try:
                heard.hear(Probe(market.fine_prices_in(prices)), market.bundle_in(bundle), len(said))
            except MarketError:
                failure = len(said) - 1
        cases.append({"rules": rules(market, "b0"), "said": said})
        failures.append(failure)
    assert page.evaluate(CLASHES, cases) == failures
    assert 30 < failures.count(-1) < 120
