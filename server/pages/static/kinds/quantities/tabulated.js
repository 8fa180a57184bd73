// A short list of bids as a table, in which the best bundle within any limits can be looked up.

/** @import { Places } from "../../forms/places.js" */
/** @import { Valuation } from "../../types.js" */
/** @import { Bid } from "../../answers/demand.js" */
/** @import { Row } from "./types.js" */

import { bidsOf, listDemand } from "../../answers/demand.js";
import { surcharges } from "../../answers/limits.js";

const MOST_TABULATED = 500;

/**
 * Every bundle within `caps` with its value, unless there are too many. A bundle is worth its cost and the
 * list's gain, at the prices that make the list ask for no more than that bundle.
 * @param {Places} places
 * @param {Valuation} valuation
 * @param {number[]} caps
 * @returns {Row[] | null}
 */
export function tabulated(places, valuation, caps) {
  if (caps.reduce((bundles, most) => bundles * (most + 1), 1) > MOST_TABULATED) return null;
  const open = [...caps.keys()].filter((place) => caps[place] > 0);
  const few = places.only(open);
  const bids = bidsOf(few, valuation);
  const demand = listDemand(few, bids);
  const [floor, biting] = [few.all.map(() => -Infinity), [...open.keys()]];
  let prices = few.all.map(() => 0n);
  const bundles = caps.reduce(
    (some, most, place) =>
      most
        ? some.flatMap((each) =>
            Array.from({ length: most + 1 }, (_, lots) => each.map((had, at) => (at === place ? lots : had))),
          )
        : some,
    [caps.map(() => 0)],
  );
  return bundles.map((bundle) => {
    const lots = open.map((place) => bundle[place]);
    prices = surcharges(demand, { floor, ceiling: [...lots, Infinity], biting }, prices);
    const cost = lots.reduce((sum, each, place) => sum + BigInt(each) * prices[place], 0n);
    return { bundle, value: bids.reduce((sum, bid) => sum + gainOf(bid, prices), cost) };
  });
}

/**
 * @param {Bid} bid
 * @param {bigint[]} prices
 */
function gainOf({ quantity, offers, sign }, prices) {
  let left = quantity;
  return offers
    .map(({ place, value, lots }) => ({ gain: value - prices[place], lots }))
    .filter(({ gain }) => gain > 0n)
    .sort((one, other) => Number(other.gain - one.gain))
    .reduce((sum, { gain, lots }) => {
      const taken = Math.min(lots, left);
      left -= taken;
      return sum + gain * BigInt(sign * taken);
    }, 0n);
}
