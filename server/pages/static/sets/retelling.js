// An answer to a leg as a person would say it: "drop Book at 73", "switch from Mug to Pen at 25".

/** @import { Places } from "../forms/places.js" */
/** @import { Good, Leg, LegAnswer } from "../types.js" */
/** @import { Best } from "./best.js" */

import { total } from "../forms/places.js";
import { priceAfter, showLots, showMoney } from "../lib/money.js";
import { count, listed, own } from "../lib/words.js";
import { least, past, ranges, within } from "./best.js";
import { bestWords, readBest } from "./best_wire.js";

const MOST_NAMED = 4;
export const MOST_RETOLD = 8;

/** @typedef {{ verb: string, what: string }} Side */

/**
 * The verb for one who holds `held` of a good, and comes to hold a `step` more.
 * @param {number} held
 * @param {number} step
 */
export function verbFor(held, step) {
  if (step > 0) return held < 0 ? "stop selling" : "take";
  return held > 0 ? "drop" : "sell";
}

/**
 * What is done on one or both sides of a change.
 * @param {Side[]} sides
 */
export function deedWords(sides) {
  const [dropped, taken] = ["drop", "take"].map((verb) => sides.find((side) => side.verb === verb));
  if (dropped && taken) return `switch from ${dropped.what} to ${taken.what}`;
  return sides.map(({ verb, what }) => `${verb} ${what}`).join(" and ");
}

/**
 * One sentence for a round that begins with `held`, and in which the bidder does `deeds`.
 * @param {string} held
 * @param {string[]} deeds
 */
export function courseWords(held, deeds) {
  if (!deeds.length)
    return held === "nothing" ? "You still want nothing." : `You stay with ${held} all the way.`;
  const more =
    deeds.length > MOST_RETOLD ? `, and make ${count(deeds.length - MOST_RETOLD, "more change")}` : "";
  return `You start with ${held}, and ${deeds.slice(0, MOST_RETOLD).join(", then ")}${more}.`;
}

/**
 * A phrase for each change of `answer`.
 * @param {Places} places
 * @param {Leg} leg
 * @param {LegAnswer} answer
 */
export function changesWords(places, leg, { changes }) {
  const { tick } = places.rules;
  const raised = places.raised(leg);
  let standing = readBest(places, leg.standing);
  return changes.map(({ after, demand }) => {
    const best = readBest(places, demand);
    const { goods, deed } = change(places, standing, best, raised);
    standing = past(best, raised);
    const moving = goods.filter(({ name }) => own(leg.direction, name));
    const name = moving[0]?.name ?? Object.keys(leg.direction)[0];
    const price = showMoney(priceAfter(leg, name, after, tick), tick);
    return `${deed} ${moving.length === 1 && moving[0] === goods[0] ? "at" : `when ${name} reaches`} ${price}`;
  });
}

/**
 * @param {Places} places
 * @param {Best} standing
 * @param {Best} best
 * @param {boolean[]} raised
 */
function change(places, standing, best, raised) {
  if (!within(standing, best)) return { goods: [], deed: `want ${bestWords(places, best)}` };
  const lots = least(standing, raised) - least(best, raised);
  if (lots <= 0) return { goods: [], deed: "like other choices just as well" };
  const [before, after] = [ranges(standing), ranges(past(best, raised))];
  /** @type {number[]} */
  const moved = places.all.map((/** @type {number} */ place) =>
    Math.max(
      Math.abs(after.low[place] - before.low[place]),
      Math.abs(after.high[place] - before.high[place]),
    ),
  );
  const sides = [-1, 1].flatMap((way) => {
    const involved = (/** @type {number} */ place) => moved[place] > 0 && raised[place] === way < 0;
    /** @type {Good[]} */
    const goods = places.goods.filter((/** @type {Good} */ good) => involved(good.place));
    if (!goods.length) return [];
    const [{ place, sign }] = goods;
    const all = total(goods.map((good) => moved[good.place])) <= lots;
    const names = goods.map(({ name }) => name);
    const named = involved(places.nothing)
      ? listed([...names, "nothing"], "or", MOST_NAMED)
      : listed(names, all ? "and" : "or", MOST_NAMED);
    const single = goods.every((good) =>
      [before, after].every(({ low, high }) => Math.max(-low[good.place], high[good.place]) <= 1),
    );
    const quantity = `${showLots(lots, places.rules.lot)} ${goods.length > 1 ? "of" : "×"} `;
    const verb = verbFor(sign * (way < 0 ? before.high : before.low)[place], way * sign);
    return { goods, verb, what: `${single && (all || lots === 1) ? "" : quantity}${named}` };
  });
  return { goods: sides.flatMap(({ goods }) => goods), deed: deedWords(sides) };
}
