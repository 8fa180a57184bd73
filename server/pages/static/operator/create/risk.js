// The ways out when the server refuses a draft in which one bidder could make the house pay any amount.

/** @typedef {Record<string, any>} Draft */

import { h } from "../../lib/dom.js";
import { paymentRule } from "../../lib/formats.js";

/** The scenario's field, which is also the place that the refusal names and the id of its checkbox. */
export const RISK = "unbounded_deficit";

/**
 * @param {Draft} draft
 * @param {() => void} changed
 */
export function waysOut(draft, changed) {
  const choice = (/** @type {string} */ label, /** @type {Draft} */ change) => {
    const onclick = () => {
      Object.assign(draft, change);
      changed();
    };
    return h("button.small", { type: "button", onclick }, label);
  };
  const buying = draft.shape === "buy";
  const exchange =
    paymentRule(draft.payments).truthful && (draft.trades.length > 0 || (!buying && draft.sellers.length > 0));
  return h(
    ".notice.bad.stack.tight",
    h("p", "As it stands, one bidder could make you pay any amount. ", advice(draft, exchange)),
    h(
      ".row",
      exchange && choice("Use the final prices", { payments: "clearing" }),
      choice("Take that risk", { [RISK]: true }),
    ),
  );
}

/**
 * @param {Draft} draft
 * @param {boolean} exchange Whether bidders trade with each other, and the house makes up the difference.
 */
function advice({ shape, trades }, exchange) {
  const balanced = "have everyone pay and be paid the final prices, so that the money balances.";
  if (exchange && trades.length) return `A trade has no bounds on its price, so ${balanced}`;
  if (exchange) return `Give each good that bidders sell both a reserve and a ceiling, or ${balanced}`;
  if (shape === "buy") return "Give each good a ceiling: the most that you would pay per unit.";
  return "Give each good that you sell a reserve, even one below 0, and each that you buy a ceiling.";
}

/**
 * A risk that was taken stays in sight, so that it can be given up.
 * @param {Record<string, any>} form
 */
export function riskEntry({ draft, entry }) {
  draft.tookRisk ||= draft[RISK];
  const label = "I accept that one bidder could make the house pay any amount";
  return draft.tookRisk && entry({ name: RISK, label, check: true });
}
