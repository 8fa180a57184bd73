// One seat's view of a round, in ticks, over just the goods that it values or holds.

/** @import { Places } from "../../forms/places.js" */
/** @import { Valuation } from "../../types.js" */
/** @import { Choices, Quantities } from "./types.js" */

import { money } from "../../lib/money.js";
import { capsOf } from "../../lib/allocation_rules.js";
import { own } from "../../lib/words.js";
import { bidsOf } from "../../answers/demand.js";
import { BEYOND } from "../../answers/limits.js";

/**
 * @param {Quantities} question
 * @param {Valuation} valuation
 * @param {Places} everything
 * @returns {Choices}
 */
export function choicesOf(question, valuation, everything) {
  const { tick, lot, may_buy: mayBuy, max_lots: maxLots, budget } = everything.rules;
  const wanted = mostWanted(everything, valuation);
  /** @type {{ name: string, place: number, supply: number, points?: number }[]} */
  const all = everything.goods;
  const goods = all.filter(({ name, place }) => wanted.has(place) || own(question.holding, name));
  const [posted, clock] = [question.prices, question.clock_prices].map((prices) =>
    goods.map(({ name }) => BigInt(money(prices[name]).over(tick).top)),
  );
  const rises = clock.map((price, place) => price - posted[place]);
  return {
    places: everything.only(goods.map(({ place }) => place)),
    posted,
    rises,
    steps: rises.reduce((most, each) => (each > most ? each : most), 1n),
    holding: goods.map(({ name }) => own(question.holding, name, 0)),
    caps: goods.map(({ name, place, supply }) =>
      Math.min(wanted.get(place) ?? 0, supply, own(mayBuy, name, supply)),
    ),
    points: goods.map(({ points = 1 }) => points),
    eligibility: question.eligibility ?? Infinity,
    maxLots: maxLots ?? Infinity,
    weighed: capsOf(everything.rules).map(({ weightOf, most }) => ({
      weights: goods.map(({ name }) => weightOf(name)),
      most,
    })),
    budget: (budget ?? null) === null ? BEYOND : BigInt(money(budget).over(tick).over(lot).floor().top),
  };
}

/**
 * The most lots that a valuation ever asks for, by the place of each good that it names.
 * @param {Places} places
 * @param {Valuation} valuation
 */
function mostWanted(places, valuation) {
  /** @type {Map<number, number>} */
  const wanted = new Map();
  if (valuation.kind === "table") {
    for (const { bundle } of valuation.entries ?? [])
      for (const [name, lots] of Object.entries(bundle))
        if (lots) wanted.set(places.named(name).place, Infinity);
    return wanted;
  }
  for (const { quantity, offers, sign } of bidsOf(places, valuation)) {
    const offered = new Map();
    for (const { place, lots } of offers) offered.set(place, (offered.get(place) ?? 0) + lots);
    for (const [place, lots] of offered)
      wanted.set(place, (wanted.get(place) ?? 0) + sign * Math.min(quantity, lots));
  }
  return wanted;
}
