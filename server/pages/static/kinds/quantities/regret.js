// Whether a bidder's own values speak against a round's bids.

/** @import { Places } from "../../forms/places.js" */
/** @import { Amount, Exact, Good, Valuation } from "../../types.js" */
/** @import { Answer, Quantities } from "./types.js" */

import { money } from "../../lib/money.js";
import { own } from "../../lib/words.js";
import { byTable, lossOn } from "../../answers/stake.js";
import { wantedBy } from "./exposure.js";
import { changesOf } from "./retelling.js";

/**
 * A sentence on what the bidder could be left with and cannot use, or would lose money on.
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Places} places
 * @param {Valuation} valuation
 * @returns {string | undefined}
 */
export function regret(question, answer, places, valuation) {
  if (valuation.kind === "table") return againstTable(question, answer, places, valuation);
  const touched = [...wantedBy(question, answer).keys()].map((name) => places.named(name).place);
  return againstBids(question, answer, places.only(touched), valuation);
}

/**
 * Each good by itself, up to each cut and at the clock price, and then all that is left together.
 * @type {typeof regret}
 */
function againstBids(question, answer, places, valuation) {
  const wanted = wantedBy(question, answer);
  /** @type {(good: string, lots: number, price: Amount | Exact) => string | undefined} */
  const alone = (good, lots, price) => {
    const one = places.only([places.named(good).place]);
    return lossOn(one, valuation)(one.point([lots]), one.ticks({ [good]: price }), [0], 1);
  };
  const cuts = changesOf(question, answer).filter(({ before, lots, point }) => lots < before && point.sign);
  const kept = [...wanted].filter(([, lots]) => lots);
  const found = [
    ...cuts.map(({ good, before, price }) => alone(good, before, price)),
    ...kept.map(([good, lots]) => alone(good, lots, question.clock_prices[good])),
  ].find(Boolean);
  if (found || kept.length < 2) return found;
  return lossOn(places, valuation)(
    places.read(Object.fromEntries(kept)),
    places.ticks(question.clock_prices),
    kept.map(([good]) => places.named(good).place),
    1,
  );
}

/**
 * What is left at the clock prices, and what is held until its first change. The steps between are not
 * judged: a switch from one combination to another passes through some that nobody wants.
 * @type {typeof regret}
 */
function againstTable(question, answer, places, valuation) {
  const { prices, clock_prices: clock, holding } = question;
  const judge = byTable(places, valuation);
  const [first] = changesOf(question, answer);
  const until = (/** @type {Good} */ { name }) => {
    if (!own(holding, name)) return [name, 0];
    const rise = money(clock[name]).minus(prices[name]).over(places.rules.tick);
    return [name, rise.times(first.point).floor().times(places.rules.tick).plus(prices[name])];
  };
  return (
    judge(places.read(Object.fromEntries(wantedBy(question, answer))), places.ticks(clock)) ??
    (first?.point.sign
      ? judge(places.read(holding), places.ticks(Object.fromEntries(places.goods.map(until))))
      : undefined)
  );
}
