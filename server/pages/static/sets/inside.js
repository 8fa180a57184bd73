// A demand set cut to bounds on each place.

/** @import { Best } from "./best.js" */

import { between, least, MOST_PLACES, ranges, subsets } from "./best.js";

/**
 * The points of `best` from `floor` to `ceiling`. Of a very wide tie it gives their box, which holds them all.
 * @param {Best} best
 * @param {number[]} floor
 * @param {number[]} ceiling
 * @returns {Best}
 */
export function inside(best, floor, ceiling) {
  const { low, high } = ranges(best);
  const tied = [...low.keys()].filter((place) => low[place] < high[place]);
  if (tied.every((place) => floor[place] <= low[place] && high[place] <= ceiling[place])) return best;
  if (tied.length > MOST_PLACES)
    return between(
      low.map((lots, place) => Math.max(lots, floor[place])),
      high.map((lots, place) => Math.min(lots, ceiling[place])),
    );
  const chosen = subsets(tied, low.length);
  const fewest = chosen.map((each) => least(best, each));
  /** @param {(without: number, also: number, place: number) => void} act */
  const eachPair = (act) =>
    tied.forEach((place, bit) =>
      chosen.forEach((_, mask) => mask & (1 << bit) || act(mask, mask | (1 << bit), place)),
    );
  eachPair((without, also, place) => {
    fewest[also] = Math.max(fewest[also], fewest[without] + floor[place]);
    fewest[without] = Math.max(fewest[without], fewest[also] - ceiling[place]);
  });

  const whole = chosen.length - 1;
  tied.forEach((place, bit) => {
    [low[place], high[place]] = [fewest[1 << bit], fewest[whole] - fewest[whole ^ (1 << bit)]];
  });
  const filled = between(low, high);
  if (chosen.every((each, mask) => least(filled, each) === fewest[mask])) return filled;

  // Any other substitutes set is a sum of single bids' ties, some negative. Möbius inversion counts them.
  eachPair((without, also) => (fewest[also] -= fewest[without]));
  const ties = chosen.flatMap((each, mask) => {
    const lots = Math.abs(fewest[mask]);
    const isTie = lots && mask & (mask - 1);
    return isTie ? { room: each.map((is) => (is ? lots : 0)), lots, sign: Math.sign(fewest[mask]) } : [];
  });
  return { points: [low], ties };
}
