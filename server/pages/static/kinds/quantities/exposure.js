// What a round's bids come to: the points that they use, and the most that they can cost.
//
// A lot that is kept or added costs at most the clock price. One that a bid would drop costs at most the price of
// that bid, since no dearer cut of the good can have applied first. And a switch cannot leave a bidder with both
// sides, unless its limits have room for both.

/** @import { Places } from "../../forms/places.js" */
/** @import { Exact } from "../../types.js" */
/** @import { Answer, Quantities } from "./types.js" */

import { total } from "../../forms/places.js";
import { money, sum } from "../../lib/money.js";
import { own } from "../../lib/words.js";

const knownPoints = new WeakMap();

/**
 * Lots by good, if all the bids apply. Those for one good must be in order of price.
 * @param {Quantities} question
 * @param {Answer} answer
 * @returns {Map<string, number>}
 */
export const wantedBy = ({ holding }, { bids }) =>
  bids.reduce((wanted, { good, lots }) => wanted.set(good, lots), new Map(Object.entries(holding)));

/**
 * @param {Places} places
 * @returns {(good: string) => number}
 */
export function pointsOf({ goods }) {
  const points =
    knownPoints.get(goods) ?? new Map(goods.map((/** @type {any} */ good) => [good.name, good.points ?? 1]));
  knownPoints.set(goods, points);
  return (good) => points.get(good);
}

/**
 * The points that the bids use, and the eligibility that they leave for the next round.
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Places} places
 */
export function activityOf(question, answer, places) {
  const points = pointsOf(places);
  const used = total([...wantedBy(question, answer)].map(([good, lots]) => lots * points(good)));
  const percent = (places.rules.activity ?? "100%").slice(0, -1);
  const earned = money(used).times(100).over(percent).floor().toNumber();
  return { used, kept: question.eligibility === null ? used : Math.min(question.eligibility, earned) };
}

/**
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Places} places
 * @returns {Exact}
 */
export function mostCost(question, answer, places) {
  const { tick, lot, max_lots: maxLots = null } = places.rules;
  const clock = (/** @type {string} */ good) => money(question.clock_prices[good]).over(tick);
  const wanted = wantedBy(question, answer);
  const dearest = new Map([...wanted].map(([good, lots]) => [good, clock(good).times(lots)]));
  const levels = new Map(Object.entries(question.holding));
  const inDoubt = answer.bids.map(({ good, lots, price = question.prices[good] }) => {
    const before = levels.get(good) ?? 0;
    levels.set(good, lots);
    const ticks = lots < before ? money(price).over(tick) : clock(good);
    if (lots < before && ticks.times(before).compare(dearest.get(good)) > 0)
      dearest.set(good, ticks.times(before));
    return { good, lots: Math.abs(lots - before), ticks };
  });
  const certain = [...wanted].map(([good, lots]) => ({
    good,
    lots: Math.min(lots, own(question.holding, good, 0)),
  }));

  const within = (/** @type {number} */ limit, /** @type {(good: string) => number} */ size) => {
    let room = limit - total(certain.map(({ good, lots }) => lots * size(good)));
    const ranked = inDoubt.map((each) => ({ ...each, rate: each.ticks.over(size(each.good)) }));
    const filled = ranked
      .sort((one, other) => other.rate.compare(one.rate))
      .map(({ good, lots, rate }) => {
        const used = Math.min(room, lots * size(good));
        room -= used;
        return rate.times(used).floor();
      });
    return sum([...certain.map(({ good, lots }) => clock(good).times(lots)), ...filled]);
  };

  const bounds = [sum([...dearest.values()])];
  if (question.eligibility !== null) bounds.push(within(question.eligibility, pointsOf(places)));
  if (maxLots !== null) bounds.push(within(maxLots, () => 1));
  return bounds
    .reduce((least, each) => (each.compare(least) < 0 ? each : least))
    .times(tick)
    .times(lot);
}
