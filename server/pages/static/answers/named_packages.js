// Packages in the formats that go in rounds: what one costs, what a bidder's earlier answers allow it to bid,
// and what a valuation would bid on. The rules are those of auctioneer/formats/packages.

/** @import { Bid } from "../forms/packages/listed.js" */
/** @import { Places } from "../forms/places.js" */
/** @import { Amount, Bundle, Exact, Prices, Rules, Valuation } from "../types.js" */

/** @typedef {{ round: number, eligibility: number | null, prices: Prices, bundle: Bundle, bid: Amount }} Anchor */
/** @typedef {{ round: number, prices: Prices, leaves: Amount }} Bound */

import { alternativesIn, forbidden, heldIn, keyOf, sizeOf } from "../forms/packages/listed.js";
import { total } from "../forms/places.js";
import { money, sum } from "../lib/money.js";
import { groupsOf, own } from "../lib/words.js";
import { highest } from "./stake.js";

/** @type {(bundle: Bundle, prices: Prices, rules: Rules) => Exact} */
export const costAt = (bundle, prices, { lot }) => sum(heldIn(bundle).map(([good, lots]) => money(prices[good]).times(lots))).times(lot);

/** @type {(bundle: Bundle, places: Places) => number} */
export const pointsIn = (bundle, places) => total(heldIn(bundle).map(([good, lots]) => lots * (places.named(good).points ?? 1)));

/** @type {(one: Exact, other: Exact | null | undefined) => Exact} */
export const atMost = (one, other) => (other && other.compare(one) < 0 ? other : one);

/** @param {{ value: Amount | Exact }[]} bids At most one of them wins. */
export const dearestOf = (bids) => highest([money(0), ...bids.map(({ value }) => money(value))]);

/**
 * In package-rounds: the most that a new bid may be, and the round that says so.
 * @type {(bundle: Bundle, bounds: Bound[], rules: Rules) => { cap: Exact, round: number } | undefined}
 */
export const boundOn = (bundle, bounds, rules) =>
  bounds
    .map(({ round, prices, leaves }) => ({ cap: costAt(bundle, prices, rules).plus(leaves), round }))
    .sort((one, other) => one.cap.compare(other.cap))[0];

/**
 * The last round in which the bidder had so many points.
 * @type {(anchors: Anchor[], points: number) => Anchor | undefined}
 */
export const anchorFor = (anchors, points) => anchors.findLast(({ eligibility }) => eligibility === null || points <= eligibility);

/**
 * The first round since which this package has become dearer, against the one named then.
 * @type {(bundle: Bundle, drops: Anchor[], prices: Prices, rules: Rules) => Anchor | undefined}
 */
export const dearerSince = (bundle, drops, prices, rules) =>
  drops.find((drop) => {
    const risen = (/** @type {Bundle} */ each) => costAt(each, prices, rules).minus(costAt(each, drop.prices, rules));
    return risen(bundle).compare(risen(drop.bundle)) > 0;
  });

/**
 * The cap on a supplementary bid. `raised` has the list's own bids, by `keyOf`.
 * @type {(bundle: Bundle, anchor: Anchor, raised: Map<string, Exact>, rules: Rules) => Exact}
 */
export const capBy = (bundle, anchor, raised, rules) =>
  highest([money(anchor.bid), raised.get(keyOf(anchor.bundle)) ?? money(0)])
    .plus(costAt(bundle, anchor.prices, rules))
    .minus(costAt(anchor.bundle, anchor.prices, rules));

/**
 * The packages that the seat can bid on, the smallest first, each once and within the budget.
 * @param {Valuation} valuation
 * @param {Places} places
 * @returns {Bid[]}
 */
export function menuOf(valuation, places) {
  const { rules, goods } = places;
  const reserves = Object.fromEntries(goods.map((/** @type {any} */ { name, reserve }) => [name, reserve ?? 0]));
  const ranked = (alternativesIn(valuation, rules) ?? []).sort((one, other) => one.value.compare(other.value));
  return [...new Map(ranked.map((bid) => [keyOf(bid.bundle), bid])).values()]
    .map(({ bundle, value }) => ({ bundle, value: atMost(value, rules.budget && money(rules.budget)) }))
    .filter(({ bundle, value }) => !forbidden(bundle, places) && value.sign > 0 && value.compare(costAt(bundle, reserves, rules)) >= 0)
    .sort((one, other) => sizeOf(one.bundle) - sizeOf(other.bundle));
}

/**
 * Those that leave most at these prices first. Equal ones keep their order.
 * @type {(bids: Bid[], prices: Prices, rules: Rules) => Bid[]}
 */
export const bestFirst = (bids, prices, rules) =>
  bids
    .map((bid) => ({ bid, leaves: bid.value.minus(costAt(bid.bundle, prices, rules)) }))
    .sort((one, other) => other.leaves.compare(one.leaves))
    .map(({ bid }) => bid);

/**
 * What a bundle is worth: its best listed part, or the sum of values for single lots. Else undefined.
 * @param {Bundle} bundle
 * @param {Valuation} valuation
 * @param {Rules} rules
 */
export function worthOfPackage(bundle, valuation, rules) {
  const fits = (/** @type {Bid} */ bid) => heldIn(bid.bundle).every(([good, lots]) => lots <= own(bundle, good, 0));
  const listed = alternativesIn(valuation, rules);
  if (listed) return dearestOf(listed.filter(fits));
  const singles = (valuation.bids ?? []).map((bid) => (bid.quantity === 1 && !groupsOf(bid).length ? Object.entries(bid.values) : []));
  const goods = new Set(singles.map((each) => each.length === 1 && each[0][0]));
  if (!singles.length || goods.has(false) || goods.size < singles.length) return undefined;
  return sum(singles.map(([[good, value]]) => (own(bundle, good) ? value : 0))).times(rules.lot);
}
