// An auction by ranks, in words. Its prices and payments are points, so no page shows them.

import { table } from "./dom.js";
import { money } from "./money.js";
import { capitalised, ordinal } from "./words.js";

/** @typedef {Record<string, string | number>} Ranks Each good that one bidder would take, with its rank. */

export const RANKS_TITLE = "Places by rank";
export const RANKS_RULE =
  "As many as possible get a place, and then the ranks of those places add up to as little as possible. Nobody pays.";

/**
 * Whether a scenario, or the state of an auction, goes by ranks.
 * @param {{ ranked?: unknown, bidders?: { ranks?: Ranks }[] }} rules
 */
export const isRanked = ({ ranked, bidders }) => Boolean(ranked ?? bidders?.[0]?.ranks);

/**
 * "2nd choice"; or "rank 1.5", as people write a tie.
 * @param {string | number} rank
 */
export function choiceWords(rank) {
  const exact = money(rank);
  return exact.isWhole ? `${ordinal(exact.toNumber())} choice` : `rank ${exact}`;
}

/**
 * The entries of `ranks`, the best first.
 * @param {Ranks} ranks
 */
export const inOrder = (ranks) => Object.entries(ranks).sort(([, one], [, other]) => money(one).compare(other));

/**
 * "1. Art", "2. Film" and so on.
 * @param {Ranks} ranks
 */
export const rankLines = (ranks) => inOrder(ranks).map(([good, rank]) => `${rank}. ${good}`);

/**
 * The places in a bundle, the best first.
 * @param {Record<string, number>} bundle
 * @param {Ranks} ranks
 */
export const placesIn = (bundle, ranks) =>
  inOrder(ranks)
    .filter(([good]) => Object.hasOwn(bundle, good))
    .map(([good, rank]) => ({
      place: bundle[good] === 1 ? good : `${bundle[good]} × ${good}`,
      choice: choiceWords(rank),
    }));

/**
 * How many got which choice.
 * @param {{ places: Record<string, number>, unplaced: number }} tally
 */
export function tallyTable({ places, unplaced }) {
  const rows = Object.entries(places)
    .sort(([one], [other]) => money(one).compare(other))
    .map(([rank, lots]) => [capitalised(choiceWords(rank)), String(lots)]);
  if (unplaced) rows.push(["No place", String(unplaced)]);
  return table("Choices met", ["Choice", { number: "How many" }], rows);
}
