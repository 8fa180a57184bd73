"""The bidder's page's modules, asked what they would answer and say."""

import json
from contextlib import contextmanager

from auctioneer.engine.admission import parse_scenario
from auctioneer.market import Market

# The page's modules, for one seat after another. Each case is `{ rules, valuation, … }`.
HELPERS = """async () => {
  const { Places } = await import("/static/forms/places.js");
  const { kindOf } = await import("/static/kinds/index.js");
  const { faultOf } = await import("/static/answers/faults.js");
  const plain = (value) => JSON.parse(JSON.stringify(value ?? null));
  const acts = {
    suggest({ question, valuation, history = [] }, places) {
      const kind = kindOf(question);
      const found = kind.fromValues(question, valuation, { places, history: { items: history } });
      const { answer } = found;
      const [words, stake] = [kind.retell, kind.stake].map((tell) => tell(question, answer, places));
      return { ...found, words, stake, regret: kind.regret(question, answer, places, valuation) };
    },
    regret: ({ question, answer, valuation }, places) =>
      kindOf(question).regret(question, answer, places, valuation),
    fault: ({ valuation }, places) => faultOf(places, valuation),
  };
  window.each = (act, cases) => cases.map((one) => plain(acts[act](one, new Places(one.rules))));
}"""


@contextmanager
def opened(server, browser):
    with browser.new_page() as page:
        page.goto(f"{server.url}/join")
        page.evaluate(HELPERS)
        yield page


def each(page, act, cases):
    return page.evaluate("([act, cases]) => each(act, JSON.parse(cases))", [act, json.dumps(cases)])


def seat(scenario, number=0):
    """What the page of a seat knows."""
    market, bidder = Market(parse_scenario(scenario)), scenario["bidders"][number]
    return {"rules": market.brief(bidder["name"]).model_dump(mode="json"), "valuation": bidder["valuation"]}


def leg(standing, ticks, rising, **prices):
    prices = {"Book": 0, "Mug": 0, "Pen": 0} | prices
    question = {"kind": "leg", "round": 2, "prices": prices, "ticks": ticks, "standing": {"base": standing}}
    return question | {"direction": dict.fromkeys(rising, 1)}
