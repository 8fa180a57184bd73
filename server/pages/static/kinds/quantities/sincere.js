// The bids that values give, as formats/spectrum_clock/bot.py works them out: the best bundle within the
// eligibility, followed from price point 0 to 1. Bids for a good must go one way, so a lot is dropped where
// it stops being wanted for the rest of the round, and added where it starts to be.

/** @import { Valuation } from "../../types.js" */
/** @import { Bid as Listed } from "../../answers/demand.js" */
/** @import { Bid, Choices, Chooser, Quantities } from "./types.js" */
/**
 * For each good, the price points from which other lots are wanted than before, and those lots.
 * @typedef {[bigint, number][][]} Levels
 */

import { money } from "../../lib/money.js";
import { bidsOf, tableOf } from "../../answers/demand.js";
import { BEYOND } from "../../answers/limits.js";
import { allows, fromBids, fromTable } from "./best_bundles.js";
import { tabulated } from "./tabulated.js";

/**
 * The `bids`, whether they were cut short `byBudget`, and whether the values want more `thanEligible`.
 * @param {Quantities} question
 * @param {Valuation} valuation
 * @param {Choices} choices
 */
export function sincereBids(question, valuation, choices) {
  const list = valuation.kind === "table" ? null : bidsOf(choices.places, valuation);
  const apart = list && separately(list, choices);
  if (apart) return { bids: bidsAt(choices, apart), byBudget: false, thanEligible: false };
  const chooser = chooserFor(valuation, list, choices);
  const within = (/** @type {bigint} */ budget) =>
    bidsAt(choices, followed(chooser({ ...choices, budget }), choices));
  const bids = within(choices.budget);
  const unbounded = chooser({ ...choices, eligibility: Infinity });
  return {
    bids,
    byBudget: Boolean(question.within_budget) && JSON.stringify(bids) !== JSON.stringify(within(BEYOND)),
    thanEligible: !allows(choices, unbounded(choices.steps)),
  };
}

/** @param {Listed[]} list */
const isSeparate = (list) => list.every(({ offers, sign }) => offers.length === 1 && sign > 0);

/**
 * A short cut where no good bears on another, so that each lot is dropped at its value.
 * @param {Listed[]} list
 * @param {Choices} choices
 * @returns {Levels | null}
 */
function separately(list, choices) {
  const { posted, rises, steps, caps, budget } = choices;
  if (!isSeparate(list) || budget < BEYOND) return null;
  const wanted = caps.map(() => 0);
  /** @type {Levels} */
  const drops = caps.map(() => []);
  const offers = list.map((bid) => bid.offers[0]).sort((one, other) => Number(other.value - one.value));
  for (const { place, value, lots } of offers) {
    const [above, rise] = [value - posted[place], rises[place]];
    if (above <= 0n) continue;
    if (above <= rise) drops[place].push([(above * steps + rise - 1n) / rise, wanted[place]]);
    wanted[place] = Math.min(wanted[place] + lots, caps[place]);
  }
  return allows(choices, wanted) ? drops.map((own, place) => [[0n, wanted[place]], ...own.reverse()]) : null;
}

/**
 * A list is searched as a table, if filling it greedily could go wrong and it has few bundles.
 * @param {Valuation} valuation
 * @param {Listed[] | null} list
 * @param {Choices} choices
 * @returns {(choices: Choices) => Chooser}
 */
function chooserFor(valuation, list, { places, points, budget, caps, weighed }) {
  if (!list) {
    const rows = tableOf(places, valuation).map(({ point, value }) => ({
      bundle: places.lots(point),
      value,
    }));
    return (choices) => fromTable(rows, choices);
  }
  const sizes = new Set(list.flatMap(({ offers }) => offers.map(({ place }) => points[place])));
  const isPlain = sizes.size <= 1 && budget === BEYOND && !weighed.length;
  const isGreedy = isPlain && (list.length === 1 || isSeparate(list));
  const table = !isGreedy && tabulated(places, valuation, caps);
  return (choices) => (table ? fromTable(table, choices) : fromBids(list, choices));
}

/**
 * Finds by halving each price point at which the best bundle changes.
 * @param {Chooser} best
 * @param {Choices} choices
 */
function followed(best, { holding, steps }) {
  /** @type {Levels} */
  const levels = holding.map(() => []);
  /** @type {(before: number[], point: bigint, bundle: number[]) => void} */
  const note = (before, point, bundle) =>
    bundle.forEach((lots, place) => lots !== before[place] && levels[place].push([point, lots]));
  /** @type {(start: bigint, first: number[], end: bigint, last: number[]) => void} */
  const search = (start, first, end, last) => {
    if (first.every((lots, place) => lots === last[place])) return;
    if (end - start === 1n) return note(first, end, last);
    const middle = (start + end) / 2n;
    const between = best(middle);
    search(start, first, middle, between);
    search(middle, between, end, last);
  };
  const opening = best(0n);
  note(holding, 0n, opening);
  search(0n, opening, steps, best(steps));
  return levels;
}

/**
 * The bids that go one way towards each good's last level.
 * @param {Choices} choices
 * @param {Levels} levels
 * @returns {Bid[]}
 */
function bidsAt({ places, posted, rises, holding, steps }, levels) {
  return levels.flatMap((own, place) => {
    const held = holding[place];
    const way = (own.at(-1)?.[1] ?? 0) > held ? 1 : -1;
    /** @type {Map<bigint, number>} */
    const distances = new Map();
    let [distance, gone] = [Infinity, 0];
    for (const [point, lots] of [...own].reverse()) {
      distance = Math.max(0, Math.min(distance, way * (lots - held)));
      const ticks = posted[place] + (rises[place] * point) / steps;
      if (!distances.has(ticks)) distances.set(ticks, distance);
    }
    return [...distances].reverse().flatMap(([ticks, far]) => {
      if (far <= gone) return [];
      gone = far;
      const price = String(money(ticks).times(places.rules.tick));
      return { good: places.goods[place].name, lots: held + way * far, price };
    });
  });
}
