// Changes that a round did not bring about, kept in this browser and filled in for the next: a cut at a price
// beyond the round, and whatever part of a bid did not apply.

/** @import { Desk } from "../../types.js" */
/** @import { Step } from "./row.js" */
/** @import { Planned, Quantities } from "./types.js" */

import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { own } from "../../lib/words.js";

/**
 * @param {Quantities} question
 * @param {Desk} desk
 * @param {Planned[]} planned
 */
export const keepPlanned = ({ round }, { stops }, planned) => stops.write({ round, planned });

/**
 * The steps of each good that are still to be made, by its place.
 * @param {Quantities} question
 * @param {Desk} desk
 */
export function unfinishedSteps({ round, prices, holding }, { stops, places }) {
  /** @type {{ round: number, planned: Planned[] } | null} */
  const kept = stops.read();
  /** @type {Record<number, Step[]>} */
  const steps = {};
  for (const { good, lots, price, way } of kept?.round === round - 1 ? kept.planned : []) {
    if (way * (lots - own(holding, good, 0)) <= 0) continue;
    const { place } = places.named(good);
    const isDue = money(price).compare(prices[good]) <= 0;
    const step = {
      lots: asTyped(money(lots).times(places.rules.lot)),
      price: asTyped(isDue ? prices[good] : price),
    };
    // Of those that the price has passed, the last says it all.
    steps[place] = isDue ? [step] : [...(steps[place] ?? []), step];
  }
  return steps;
}
