// What a list of packages can cost, and which of its bids cannot win as they are written.

/** @import { Places } from "../forms/places.js" */
/** @import { Exact, ListedBid } from "../types.js" */

import { total } from "../forms/places.js";
import { brokenCap } from "../lib/allocation_rules.js";
import { money, showLots, sum } from "../lib/money.js";
import { showPayment } from "../lib/results.js";
import { count, groupsOf } from "../lib/words.js";
import { fullCost, outOfBounds } from "./idle_bids.js";
import { highest } from "./stake.js";

const MOST_NAMED = 3;

/**
 * If the dearest bid of each group wins, and all the others. Null for a list that only sells.
 * @param {ListedBid[]} bids
 * @param {Places} places
 * @returns {Exact | null}
 */
export function mostForPackages(bids, places) {
  /** @type {Map<string | number, Exact>} */
  const dearest = new Map();
  bids.forEach((bid, index) => {
    const cost = bid.bundle ? money(bid.value).times(bid.side === "sell" ? -1 : 1) : fullCost([/** @type {any} */ (bid)], places);
    const group = groupsOf(bid).at(-1) ?? index;
    dearest.set(group, highest([cost, dearest.get(group) ?? money(0)]));
  });
  const most = sum([...dearest.values()]);
  return most.sign || !places.sells ? most : null;
}

/**
 * @param {ListedBid[]} bids
 * @param {Places} places
 * @returns {string[]}
 */
export function packageWarnings(bids, places) {
  const found = bids.flatMap((bid, index) =>
    bid.bundle ? idlePackage(bid, index + 1, places) : outOfBounds(/** @type {any} */ (bid), index + 1, places),
  );
  const rest = found.length - MOST_NAMED;
  return [...found.slice(0, MOST_NAMED), ...(rest > 0 ? [`There ${rest > 1 ? "are" : "is"} ${count(rest, "more such bid")}.`] : [])];
}

/**
 * @param {ListedBid} bid
 * @param {number} number
 * @param {Places} places
 */
function idlePackage({ bundle = {}, value, side }, number, places) {
  const { rules } = places;
  const [held, shown] = [Object.entries(bundle), (/** @type {any} */ amount) => showPayment(amount, rules)];
  const [field, beyond, words] = side === "sell" ? ["ceiling", 1, "more than the highest"] : ["reserve", -1, "less than the lowest"];
  const bounds = held.map(([good, lots]) => [places.named(good)[field] ?? null, lots]);
  const bound = bounds.every(([each]) => each !== null) && sum(bounds.map(([each, lots]) => money(each).times(lots))).times(rules.lot);
  const cap = brokenCap(rules, held);
  if (cap) return [`Bid ${number} cannot win. ${cap}`];
  if (total(held.map(([, lots]) => lots)) > places.mostInAll)
    return [`Bid ${number} cannot win: you may have ${showLots(places.mostInAll, rules.lot)} in all.`];
  if (bound && money(value).compare(bound) === beyond)
    return [`Bid ${number} cannot win: ${shown(value)} is ${words} prices come to, ${shown(bound)}.`];
  if (rules.budget && side !== "sell" && money(value).compare(rules.budget) > 0)
    return [`Bid ${number} counts as ${shown(rules.budget)}, which is your budget.`];
  return [];
}
