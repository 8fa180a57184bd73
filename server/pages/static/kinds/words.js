// What the kinds' words for the replay have in common.

import { h } from "../lib/dom.js";

/** The most goods or bidders that a round's story names. */
export const MOST_NAMED = 4;

export const BY_BUDGET = "Your budget stops you sooner than your values would.";

export const DISAGREEMENT =
  "Your values disagree with your earlier answers, which stand. This is the nearest answer that fits them.";

/**
 * An answer from values, with a remark if it says anywhere that the budget holds it back.
 * @param {{ at_budget?: boolean, changes?: { at_budget?: boolean }[] }} answer
 * @returns {import("../types.js").Suggestion}
 */
export const budgeted = (answer) => ({
  answer,
  remark: [answer, ...(answer.changes ?? [])].some((each) => each.at_budget) ? BY_BUDGET : undefined,
});

/**
 * "You want 1 × A and to sell 2 × B.", from words that follow "You stay with" as they are.
 * @param {string} wanted
 */
export const wantSentence = (wanted) => `You want ${wanted.replace(/\bselling (?=[\d≈])/g, "to sell ")}.`;

/**
 * A line of an answer, such as "At 120: 2 × low".
 * @param {string} when
 * @param {string} what
 * @returns {import("../types.js").Content}
 */
export const said = (when, what) => [h("span.muted", `${when} `), what];
