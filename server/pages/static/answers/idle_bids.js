// What the house would accept in a sealed list, though it cannot count as it is written.

/** @import { Places } from "../forms/places.js" */
/** @import { Exact, WrittenBid } from "../types.js" */

import { money, showMoney, sum } from "../lib/money.js";
import { namesPrices } from "../lib/notice.js";
import { showPayment } from "../lib/results.js";
import { count } from "../lib/words.js";
import { highest } from "./stake.js";

const MOST_NAMED = 3;

/**
 * What a list costs if each bid is filled at its worst price, where that costs anything.
 * @param {WrittenBid[]} bids
 * @param {Places} places
 * @returns {Exact}
 */
export function fullCost(bids, { rules }) {
  const costs = bids.map(({ quantity, values, side }) =>
    highest([0, ...Object.values(values)].map((price) => money(price).times(side === "sell" ? -1 : 1))).times(
      Math.max(0, quantity),
    ),
  );
  return sum(costs).times(rules.lot);
}

/**
 * @param {WrittenBid[]} bids
 * @param {Places} places
 * @returns {string[]}
 */
export function listWarnings(bids, places) {
  const idle = bids.flatMap((bid, index) => outOfBounds(bid, index + 1, places));
  const rest = idle.length - MOST_NAMED;
  return [
    ...idle.slice(0, MOST_NAMED),
    ...(rest > 0 ? [`The same goes for ${count(rest, "more price")}.`] : []),
    ...overBudget(bids, places),
  ];
}

/**
 * @param {WrittenBid} bid
 * @param {number} number
 * @param {Places} places
 */
export function outOfBounds({ quantity, values, side }, number, places) {
  if (!quantity) return [`Bid ${number} is for a quantity of 0, so it cannot win.`];
  if (quantity < 0) return [];
  const [field, beyond, words] =
    side === "sell" ? ["ceiling", 1, "above the highest"] : ["reserve", -1, "below the lowest"];
  const shown = (/** @type {any} */ amount) => showMoney(amount, places.rules.tick);
  return Object.entries(values).flatMap(([good, price]) => {
    const { ceiling } = places.named(good);
    if (price === "market") return [];
    if (places.rules.quote === "rate")
      return ceiling && money(price).compare(ceiling) > 0
        ? `Bid ${number} cannot win ${good}: ${showMoney(price)} is above the highest rate, ${showMoney(ceiling)}.`
        : [];
    const bound = places.named(good)[field] ?? null;
    if (bound === null || money(price).compare(bound) !== beyond) return [];
    return `Bid ${number} cannot win ${good}: ${shown(price)} is ${words} price, ${shown(bound)}.`;
  });
}

/**
 * @param {WrittenBid[]} bids
 * @param {Places} places
 */
function overBudget(bids, places) {
  const { rules } = places;
  if (rules.budget === null || !namesPrices(bids, rules)) return [];
  const cost = fullCost(bids, places);
  if (cost.compare(rules.budget) <= 0) return [];
  return [
    `At your prices these bids come to ${showPayment(cost, rules)}, which is over your budget of ${showPayment(rules.budget, rules)}. The house will cut them down as far as it must.`,
  ];
}
