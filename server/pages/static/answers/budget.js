// Values under a budget, as auctioneer/market/budgets.py and valuations/budget.py have them for a bot.
// Amounts are in ticks × lots, and prices are whole ticks with 0 for "nothing".

/** @import { Places } from "../forms/places.js" */
/** @import { Amount, Exact } from "../types.js" */
/** @import { Point } from "../sets/best.js" */
/** @import { Bid, Demand, Row } from "./demand.js" */

import { money } from "../lib/money.js";
import { own } from "../lib/words.js";
import { ranges } from "../sets/best.js";
import { BEYOND, firstStep } from "./limits.js";
import { complementsIn } from "./substitutes.js";

/** @typedef {{ budget: bigint, purses: (bigint | undefined)[] }} Means The most for all, and for some places. */

/** Past so many lots, each step of a curve adds that share of them. */
const EXACT_LOTS = 2000n;

/** @type {(one: bigint, other: bigint) => bigint} */
const lesser = (one, other) => (one < other ? one : other);

/**
 * What the seat may spend in answering a question, if a budget applies to that.
 * @param {Places} places
 * @param {{ within_budget?: boolean, purses?: Record<string, Amount> }} question
 * @returns {Means | undefined}
 */
export function meansFor({ rules, goods }, { within_budget: applies, purses = {} }) {
  if (!applies) return undefined;
  const ticks = (/** @type {Amount} */ amount) =>
    BigInt(money(amount).over(rules.tick).over(rules.lot).floor().top);
  return {
    budget: ticks(rules.budget),
    purses: goods.map((/** @type {{ name: string }} */ { name }) => own(purses, name) && ticks(purses[name])),
  };
}

/**
 * What an answer adds where the budget keeps the seat from what it likes best.
 * @param {boolean} is
 */
export const atBudget = (is) => (is ? { at_budget: true } : {});

/**
 * Each real price to the tick above.
 * @param {Places} places
 * @param {Exact[]} ticks
 */
export const roundedUp = ({ goods }, ticks) =>
  ticks.map((price, place) => {
    const sign = goods[place]?.sign ?? 1;
    return BigInt(-sign) * BigInt(price.times(-sign).floor().top);
  });

/** @type {(prices: bigint[], point: Point) => bigint} */
export const costOf = (prices, point) =>
  point.reduce((sum, lots, place) => sum + BigInt(lots) * prices[place], 0n);

/**
 * The point with these lots of the goods.
 * @param {number[]} lots What it has for "nothing" is replaced.
 * @returns {Point}
 */
export const balanced = (lots) => [
  ...lots.slice(0, -1),
  0 - lots.slice(0, -1).reduce((sum, each) => sum + each, 0),
];

/** @type {(one: Point, other: Point) => Point} */
export const commonPart = (one, other) =>
  balanced(
    one.map((lots, at) =>
      lots * other[at] > 0 ? Math.sign(lots) * Math.min(Math.abs(lots), Math.abs(other[at])) : 0,
    ),
  );

/**
 * A part of `point` to which the budget can add no lot. It is filled from each of `preferred`, cheap lots first.
 * @param {bigint} budget
 * @param {bigint[]} prices
 * @param {Point} point
 * @param {Point[]} preferred
 */
export function affordablePart(budget, prices, point, preferred) {
  const goods = [...point.keys()].slice(0, -1);
  const each = prices.map((price, place) => price * BigInt(Math.sign(point[place])));
  const part = point.map((lots, place) => (each[place] > 0n ? 0 : lots));
  let left = budget;
  for (const layer of [...preferred.map((some) => commonPart(some, point)), point]) {
    for (const place of goods.sort((one, other) => Number(each[one] - each[other]))) {
      const lacking = Math.abs(layer[place]) - Math.abs(part[place]);
      if (lacking <= 0) continue;
      const lots = lesser(BigInt(lacking), left / each[place]);
      part[place] += Math.sign(point[place]) * Number(lots);
      left -= lots * each[place];
    }
  }
  return balanced(part);
}

/**
 * For `affordablePart`: the lots that would outlast a rise of the `rising` places, and those that would go last.
 * @param {Places} places
 * @param {Demand} demand
 * @param {bigint} budget
 * @returns {(prices: bigint[], point: Point, rising: boolean[]) => Point[]}
 */
export const mostValued =
  ({ goods }, demand, budget) =>
  (prices, point, rising) => {
    const signs = point.map((_, place) => goods[place]?.sign ?? 0);
    const bought = point.map((lots, place) => rising[place] && signs[place] * lots > 0);
    const wanted = (/** @type {bigint} */ rise) => {
      const { low, high } = ranges(
        demand(
          prices.map(
            (price, at) => price + BigInt(signs[at]) * (bought[at] ? rise : point[at] ? 0n : BEYOND),
          ),
        ),
      );
      return commonPart(
        point,
        point.map((lots, at) => (bought[at] ? (signs[at] > 0 ? high : low)[at] : lots)),
      );
    };
    const rise =
      firstStep((by) => {
        const part = wanted(by - 1n);
        return costOf(prices, part) <= budget || part.every((lots, at) => !bought[at] || !lots);
      }) - 1n;
    return [wanted(rise), wanted(rise - 1n)];
  };

/**
 * The k-th lot of a good at no more than its purse / k. A bid with a choice of goods keeps to that only
 * for goods with a purse of their own, and a list with negative bids stays as it is.
 * @param {Bid[]} bids
 * @param {Means} means
 * @returns {Bid[]}
 */
export function fittedBids(bids, { budget, purses }) {
  if (bids.some(({ sign }) => sign < 0)) return bids;
  /** @type {Bid[]} */
  const fitted = bids.map((bid) => ({ ...bid, offers: [] }));
  const hasChoice = bids.map(({ offers }) => offers.some(({ place }) => place !== offers[0].place));
  const ranked = bids
    .flatMap(({ offers, side }, at) =>
      offers.map((offer) => ({ ...offer, at, value: offer.value * BigInt(side) })),
    )
    .sort((one, other) => Number(other.value - one.value));
  const counted = purses.map(() => 0n);
  const used = bids.map(() => new Map());
  for (const { place, value, lots, at } of ranked) {
    const { side, quantity, offers } = fitted[at];
    const add = (/** @type {bigint} */ price, /** @type {number} */ lots) =>
      offers.push({ place, value: price * BigInt(side), lots });
    if (hasChoice[at] && purses[place] === undefined) {
      add(lesser(value, budget), lots);
      continue;
    }
    const taken = Math.min(lots, quantity - (used[at].get(place) ?? 0));
    used[at].set(place, (used[at].get(place) ?? 0) + taken);
    const [purse, end] = [purses[place] ?? budget, counted[place] + BigInt(taken)];
    for (let before = counted[place]; before < end; before = counted[place]) {
      const price = lesser(value, purse / (before + 1n));
      const [last, coarse] = [price > 0n ? purse / price : end, before + before / EXACT_LOTS];
      counted[place] = lesser(end, price < value && coarse > last ? coarse : last);
      add(lesser(value, purse / counted[place]), Number(counted[place] - before));
    }
  }
  return fitted;
}

/**
 * The k-th lot of a good loses, in every bundle, what it adds to any of them beyond its purse / k.
 * @param {Places} places
 * @param {Row[]} table
 * @param {Means} means
 */
export function fittedTable(places, table, { budget, purses }) {
  const values = new Map(table.map(({ point, value }) => [String(places.lots(point)), value]));
  /** @type {bigint[][]} */
  const losses = purses.map(() => []);
  for (const { point, value } of table) {
    /** @type {number[]} */
    const bundle = places.lots(point);
    bundle.forEach((lots, place) => {
      if (lots <= 0) return;
      const without = values.get(String(bundle.map((each, at) => each - +(at === place)))) ?? value;
      const loss = value - without - (purses[place] ?? budget) / BigInt(lots);
      while (losses[place].length < lots) losses[place].push(0n);
      if (loss > losses[place][lots - 1]) losses[place][lots - 1] = loss;
    });
  }
  const less = (/** @type {bigint[][]} */ losses) =>
    table.map(({ point, value }) => {
      const lost = losses.flatMap((each, place) => each.slice(0, Math.max(0, places.lots(point)[place])));
      return { point, value: lost.reduce((left, loss) => left - loss, value) };
    });
  // Losses that never fall from one lot to the next are sure to leave substitutes, but take more.
  const rising = losses.map((each) =>
    each.map((_, at) => each.slice(0, at + 1).reduce((most, loss) => (loss > most ? loss : most))),
  );
  const lowered = less(losses);
  return String(rising) !== String(losses) && complementsIn(lowered) ? less(rising) : lowered;
}
