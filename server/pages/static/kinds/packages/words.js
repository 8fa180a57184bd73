// What the kinds of question about packages say alike.

/** @import { Places } from "../../forms/places.js" */
/** @import { Amount, Bundle, Exact, Prices, Rules, Valuation } from "../../types.js" */

import { worthOfPackage } from "../../answers/named_packages.js";
import { h } from "../../lib/dom.js";
import { money, showMoney } from "../../lib/money.js";
import { showPayment } from "../../lib/results.js";
import { packageWords } from "../../lib/words.js";

/** @typedef {{ bundle: Bundle, value: Amount | Exact }} Written */

/** @type {(bid: Written, rules: Rules) => string} */
export const packageBidWords = ({ bundle, value }, rules) => `${showPayment(value, rules)} for ${packageWords(bundle, rules)}`;

/** @type {(prices: Prices, rules: Rules) => (name: string) => Element} */
export const priceNote = (prices, rules) => (name) => h("span.price", `at ${showMoney(prices[name], rules.tick)}`);

/** @type {(amount: Amount | Exact, rules: Rules) => string | false} */
export const overBudget = (amount, rules) =>
  Boolean(rules.budget) && money(amount).compare(rules.budget) > 0 && `That is past your budget of ${showPayment(rules.budget ?? 0, rules)}.`;

/** @type {(summary: string, lines: string[]) => Element | false} */
export const foldedLines = (summary, lines) =>
  lines.length > 0 && h("details", { key: summary }, h("summary", summary), h("ul.plain.lines", lines.map((line) => h("li", line))));

/**
 * A warning on the first bid above what its package is worth.
 * @param {Written[]} bids
 * @param {Places} places
 * @param {Valuation} valuation
 */
export function overbid(bids, { rules }, valuation) {
  for (const { bundle, value } of bids) {
    const worth = worthOfPackage(bundle, valuation, rules);
    if (worth && worth.compare(value) < 0)
      return `You bid ${packageBidWords({ bundle, value }, rules)}, and by your values that is worth ${showPayment(worth, rules)}.`;
  }
  return undefined;
}
