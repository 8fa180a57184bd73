// What an answer can cost, and whether the bidder's own values speak against it.

/** @import { Places } from "../forms/places.js" */
/** @import { Exact, Kind, Moment, Valuation } from "../types.js" */
/** @import { Point } from "../sets/best.js" */

import { total } from "../forms/places.js";
import { paymentRule } from "../lib/formats.js";
import { money, showLots, showMoney, sum } from "../lib/money.js";
import { showPayment } from "../lib/results.js";
import { bundleWords, listed } from "../lib/words.js";
import { corner, least, most } from "../sets/best.js";
import { bidsOf, inParts, listDemand, tableOf } from "./demand.js";
import { BEYOND } from "./limits.js";

const MOST_NAMED = 8;

/**
 * A kind's `stake` and `regret`, from the moments at which its answer declares a set best.
 * @param {(question: any, answer: any, places: Places) => Moment[]} moments
 * @returns {Pick<Kind<any, any>, "stake" | "regret">}
 */
export function stakesAt(moments) {
  return {
    stake: (question, answer, places) => mostToPay(places, moments(question, answer, places)),
    regret: (question, answer, places, valuation) =>
      regret(places, valuation, moments(question, answer, places)),
  };
}

/**
 * The point that costs most at this moment.
 * @param {Moment} moment
 */
const dearest = ({ ticks, best }) =>
  corner(
    best,
    [...ticks.keys()].sort((one, other) => ticks[other].compare(ticks[one])),
  );

/**
 * In ticks × lots.
 * @param {Point} point
 * @param {Exact[]} ticks
 * @returns {Exact}
 */
const cost = (point, ticks) => sum(point.flatMap((lots, place) => (lots ? ticks[place].times(lots) : [])));

/** @param {Exact[]} amounts */
export const highest = (amounts) => amounts.reduce((one, other) => (one.compare(other) > 0 ? one : other));

/**
 * The most that the bidder would pay if the auction ended at one of these moments.
 * @param {Places} places
 * @param {Moment[]} moments
 */
const mostToPay = ({ rules }, moments) =>
  highest(moments.map((moment) => cost(dearest(moment), moment.ticks)))
    .times(rules.tick)
    .times(rules.lot);

/**
 * @param {Places} places
 * @param {Exact} amount
 */
export function stakeWords({ rules, sells }, amount) {
  const capped = rules.budget && amount.compare(rules.budget) > 0;
  const shown = showPayment((capped ? money(rules.budget) : amount).abs(), rules);
  const rider = paymentRule(rules.payments).by_path ? " This auction’s payment rule may add to that." : "";
  if (amount.sign < 0) return `On this answer you would be paid at least ${shown}.${rider}`;
  if (!amount.sign) return `${sells ? "On this answer you would owe no money" : "This answer costs you nothing"}.${rider}`;
  return `This answer can cost you up to ${shown}${capped ? ", which is your budget. What that does not cover is given up for you" : ""}.${rider}`;
}

/**
 * A sentence on the first moment at which the bidder would hold what it cannot use, or would lose money.
 * @param {Places} places
 * @param {Valuation} valuation
 * @param {Moment[]} moments
 */
function regret(places, valuation, moments) {
  const judge = (valuation.kind === "table" ? byTable : byBids)(places, valuation);
  return moments.map((moment) => judge(dearest(moment), moment.ticks)).find(Boolean);
}

/** @typedef {(places: Places, valuation: Valuation) => (point: Point, ticks: Exact[]) => string | undefined} Judge */

/** @type {Judge} */
export const byTable = (places, valuation) => {
  const { rules } = places;
  const values = new Map(tableOf(places, valuation).map(({ point, value }) => [String(point), value]));
  return (point, ticks) => {
    const [value, held] = [values.get(String(point)), bundleWords(places.write(point), rules)];
    if (value === undefined) return `By your values you have no use for “${held}”.`;
    const loss = cost(point, ticks)
      .minus(value)
      .plus(values.get(String(places.read({}))));
    const amount = showPayment(loss.times(rules.tick).times(rules.lot), rules);
    return loss.sign > 0 ? `By your values you could lose ${amount} on “${held}”.` : undefined;
  };
};

/** @type {Judge} */
const byBids = (places, valuation) => {
  const loss = lossOn(places, valuation);
  return (point, ticks) => {
    for (const way of [1, -1]) {
      const held = [...point.keys()].filter((place) => place !== places.nothing && way * point[place] > 0);
      for (const some of [...held.map((place) => [place]), ...(held.length > 1 ? [held] : [])]) {
        const words = loss(point, ticks, some, way);
        if (words) return words;
      }
    }
  };
};

/**
 * Judges the lots of a point on `some` places together, bought if `way` is 1 and sold if it is −1.
 * Goods are wanted most when no others can be had. Whatever is not wanted even then is a loss.
 * @param {Places} places
 * @param {Valuation} valuation
 * @returns {(point: Point, ticks: Exact[], some: number[], way: number) => string | undefined}
 */
export function lossOn(places, valuation) {
  const { rules, nothing } = places;
  const demand = listDemand(places, bidsOf(places, valuation));
  return (point, ticks, some, way) => {
    const [prices, scale] = inParts(ticks);
    const far = BigInt(way) * BEYOND * scale;
    const chosen = point.map((_, place) => some.includes(place));
    const wanted = (/** @type {(place: number) => bigint} */ price) => {
      const best = demand(
        point.map((_, place) => (place === nothing ? 0n : chosen[place] ? price(place) : far)),
        scale,
      );
      return way > 0 ? most(best, chosen) : -least(best, chosen);
    };
    const lots = way * total(some.map((place) => point[place]));
    if (wanted((place) => prices[place]) >= lots) return undefined;
    const [goods, usable] = [some.map((place) => places.goods[place]), wanted(() => -far)];
    const what = goods.length > 1 ? "in all" : `× ${goods[0].name}`;
    if (usable < lots)
      return usable > 0
        ? `By your values you have no use for more than ${showLots(usable, rules.lot)} ${what}.`
        : `Your values give nothing for ${goods[0].name}.`;
    const priced = goods.map(
      ({ name, place, sign }) =>
        `${name} at ${showMoney(ticks[place].times(sign).times(rules.tick), rules.tick)}`,
    );
    return `By your values you would lose money on ${listed(priced, "and", MOST_NAMED)}.`;
  };
}
