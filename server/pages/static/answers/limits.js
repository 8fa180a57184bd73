// The demand of a list of bids that could ask for more than the seat may hold.
//
// Each limit that bites gets a surcharge, as if the bidder met its own limits in a small auction. With two
// bids for A at 9 and 7 and a limit of one, A at 5 is surcharged by 2. The best bundles within the limits are
// then the best at the surcharged prices that use each surcharged limit in full.

/** @import { Places } from "../forms/places.js" */
/** @import { Best } from "../sets/best.js" */
/** @import { Demand } from "./demand.js" */

import { total } from "../forms/places.js";
import { least, most, MOST_PLACES, ranges, subsets } from "../sets/best.js";
import { inside } from "../sets/inside.js";

/** A price beyond any value, in ticks. */
export const BEYOND = 10n ** 30n;

/**
 * The seat's limits, and the places on which `demand` could pass them.
 * @param {Places} places
 * @param {Demand} demand
 */
export function bitingLimits(places, demand) {
  /** @type {number[]} */
  const all = places.all;
  const [floor, ceiling] = [0, 1].map((end) => all.map((place) => places.limits(place)[end]));
  const [low, high] = [BEYOND, -BEYOND].map((price) =>
    all.map((place) => ranges(demand(all.map((each) => (each === place ? price : 0n)))).low[place]),
  );
  const biting = all.filter((place) => low[place] < floor[place] || high[place] > ceiling[place]);
  if (biting.length && all.filter((place) => low[place] < high[place]).length > MOST_PLACES)
    throw new RangeError(
      `These bids could ask for more than you may have. This page can keep them within your limits only if they name at most ${MOST_PLACES - 1} goods. Lower the quantities, or name fewer goods.`,
    );
  return { floor, ceiling, biting };
}

/**
 * @param {Places} places
 * @param {Demand} demand
 * @returns {Demand}
 */
export function keptWithin(places, demand) {
  /** @type {number[]} */
  const all = places.all;
  const { floor, ceiling, biting } = bitingLimits(places, demand);
  if (!biting.length) return demand;
  // Any surcharges will do to start from, and the last ones are usually close.
  let extra = all.map(() => 0n);

  return (prices, scale) => {
    const at = (/** @type {bigint[]} */ extra) =>
      demand(
        prices.map((price, place) => price + extra[place]),
        scale,
      );
    extra = surcharges(at, { floor, ceiling, biting }, extra);
    return inside(
      at(extra),
      all.map((place) => (extra[place] > 0n ? ceiling : floor)[place]),
      all.map((place) => (extra[place] < 0n ? floor : ceiling)[place]),
    );
  };
}

/**
 * The surcharges at which some best bundle keeps within the limits, and uses each surcharged one in full.
 * @param {(extra: bigint[]) => Best} at
 * @param {{ floor: number[], ceiling: number[], biting: number[] }} limits
 * @param {bigint[]} extra Those to start from.
 */
export function surcharges(at, { floor, ceiling, biting }, extra) {
  const all = [...extra.keys()];
  /** @type {(extra: bigint[], chosen: boolean[], way: bigint, best?: Best) => number} */
  const excess = (extra, chosen, way, best = at(extra)) => {
    const limit = (/** @type {number} */ place) => (2n * extra[place] + way > 0n ? ceiling : floor)[place];
    const allowed = total(all.filter((place) => chosen[place]).map(limit));
    return way > 0n ? least(best, chosen) - allowed : allowed - most(best, chosen);
  };
  for (const way of [1n, -1n]) {
    for (;;) {
      const best = at(extra);
      const chosen = all.map(() => false);
      for (const group of tiedGroups(best, biting)) {
        const moves = subsets(group, all.length);
        const excesses = moves.map((move) => excess(extra, move, way, best));
        // The first of the worst is the smallest.
        for (const place of group) chosen[place] = moves[excesses.indexOf(Math.max(...excesses))][place];
      }
      const worst = excess(extra, chosen, way, best);
      if (worst <= 0) break;
      const moved = (/** @type {bigint} */ by) =>
        extra.map((each, place) => each + (chosen[place] ? way * by : 0n));
      extra = moved(firstStep((by) => excess(moved(by), chosen, way) < worst));
    }
  }
  return extra;
}

/**
 * `some` places in groups that no tie joins, so that each group's excess is its own.
 * @param {Best} best
 * @param {number[]} some
 */
function tiedGroups({ ties }, some) {
  return ties.reduce(
    (groups, { room }) => {
      const meets = (/** @type {number[]} */ group) => group.some((place) => room[place]);
      return [...groups.filter((group) => !meets(group)), groups.filter(meets).flat()].filter(
        (group) => group.length,
      );
    },
    some.map((place) => [place]),
  );
}

/**
 * The least whole number from 1 up that is `enough`.
 * @param {(by: bigint) => boolean} enough
 */
export function firstStep(enough) {
  let [short, long] = [0n, 1n];
  while (!enough(long)) [short, long] = [long, 2n * long];
  while (long - short > 1n) {
    const middle = (short + long) / 2n;
    if (enough(middle)) long = middle;
    else short = middle;
  }
  return long;
}
