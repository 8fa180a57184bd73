// What one good is worth to the bidder, for that good's line.

import { showMoney } from "../lib/money.js";
import { own } from "../lib/words.js";

export const MOST_IN_A_STRIP = 8;

/**
 * "worth 74, then 60", where the page knows values lot by lot.
 * @param {{ known?: { values?: object } | null, places: { rules: { tick: string } } }} context
 * @param {string} good
 */
export function worthWords({ known, places }, good) {
  if (!known?.values) return "";
  const worths = [own(known.values, good, [])].flat().map((worth) => showMoney(worth, places.rules.tick));
  if (!worths.length) return "no value to you";
  const shown = worths.slice(0, MOST_IN_A_STRIP).join(", ").replace(", ", ", then ");
  return `worth ${shown}${worths.length > MOST_IN_A_STRIP ? "…" : ""}`;
}
