// The answer from the values on this device, with what the bidder should know before confirming it.

/** @import { Desk, Suggestion, Valuation } from "../../types.js" */
/** @import { Quantities } from "./types.js" */

import { capitalised, count } from "../../lib/words.js";
import { atBudget } from "../../answers/budget.js";
import { MOST_RETOLD } from "../../sets/retelling.js";
import { BY_BUDGET } from "../words.js";
import { choicesOf } from "./choices.js";
import { regret } from "./regret.js";
import { changesOf, deedsOf, isOpening } from "./retelling.js";
import { sincereBids } from "./sincere.js";

/**
 * @param {Quantities} question
 * @param {Valuation} valuation
 * @param {Desk} desk
 * @returns {Suggestion}
 */
export function suggestion(question, valuation, { places }) {
  const { bids, byBudget, thanEligible } = sincereBids(
    question,
    valuation,
    choicesOf(question, valuation, places),
  );
  const answer = { bids, ...atBudget(byBudget) };
  const { eligibility } = question;
  const cuts = changesOf(question, answer).filter(({ before, lots }) => lots < before);
  const standing = { ...question, clock_prices: question.prices };
  const remarks = [
    cuts.length > 0 &&
      regret(standing, { bids: [] }, places, valuation) &&
      "By your values you already hold too much. Your earlier bids stand, so you are rid of it only as far as the others want it.",
    valuation.kind === "table" &&
      cuts.length > 0 &&
      bids.length > 1 &&
      "These bids may apply only in part, and leave you with a combination that you did not list.",
    thanEligible &&
      `Your values would ask for more, but your eligibility is ${count(eligibility, "point")}, and it cannot grow.`,
    byBudget && BY_BUDGET,
    !bids.length && isOpening(question, places) && "After that you cannot bid again.",
  ];
  return {
    answer,
    remark: remarks.filter(Boolean).join(" ") || undefined,
    lines: bids.length > MOST_RETOLD ? deedsOf(question, answer, places).map(capitalised) : undefined,
  };
}
