// Packages as entries of a list: which are the same, which a seat may not have, and a valuation as such a list.

/** @import { Bundle, Exact, Rules, Valuation } from "../../types.js" */
/** @import { Places } from "../places.js" */
/** @typedef {{ bundle: Bundle, value: Exact }} Bid */

import { brokenCap, missedMinimum } from "../../lib/allocation_rules.js";
import { money, showLots } from "../../lib/money.js";
import { groupsOf } from "../../lib/words.js";
import { total } from "../places.js";

/** @param {Bundle} bundle */
export const heldIn = (bundle) => Object.entries(bundle).filter(([, lots]) => lots);

/** @param {Bundle} bundle */
export const keyOf = (bundle) => JSON.stringify(heldIn(bundle).sort(([one], [other]) => (one < other ? -1 : 1)));

/** @param {Bundle} bundle */
export const sizeOf = (bundle) => total(Object.values(bundle));

/**
 * Why the seat may not have this package at any price, if it may not.
 * @param {Bundle} bundle
 * @param {Places} places
 * @returns {string | null}
 */
export function forbidden(bundle, places) {
  const { rules, mostInAll } = places;
  const past = heldIn(bundle).find(([good, lots]) => lots < 0 || lots > Math.min(places.named(good).most, places.named(good).supply));
  if (past) return `You cannot have so much of ${past[0]}.`;
  if (sizeOf(bundle) > mostInAll) return `You may have ${showLots(mostInAll, rules.lot)} in all at most.`;
  return brokenCap(rules, heldIn(bundle)) ?? missedMinimum(rules, heldIn(bundle));
}

/**
 * A valuation as alternatives, of which the bidder wants one. Null where it says more than such a list.
 * @param {Valuation} valuation
 * @param {Rules} rules
 * @returns {Bid[] | null}
 */
export function alternativesIn({ kind, entries, values = {}, bids }, { lot }) {
  if (entries) {
    const nothing = entries.find(({ bundle }) => !sizeOf(bundle))?.value ?? 0;
    return entries.filter(({ bundle }) => sizeOf(bundle)).map(({ bundle, value }) => ({ bundle, value: money(value).minus(nothing) }));
  }
  if (kind === "unit-demand") return Object.entries(values).map(([good, value]) => ({ bundle: { [good]: 1 }, value: money(value).times(lot) }));
  /** @type {any[] | undefined} */
  const listed = bids;
  if (!listed?.every((bid) => bid.bundle && bid.side !== "sell")) return null;
  const areAlternatives = listed.length < 2 || groupsOf(listed[0]).some((group) => listed.every((bid) => groupsOf(bid).includes(group)));
  return areAlternatives ? listed.map(({ bundle, value }) => ({ bundle, value: money(value) })) : null;
}
