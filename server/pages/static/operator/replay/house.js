// What the house answered in a round for a bidder who was held to its bids.

import { kindOf } from "../../kinds/index.js";
import { h } from "../../lib/dom.js";

const [MOST_ANSWERS, MOST_LINES] = [4, 12];

/**
 * @param {any} round As the log has it.
 * @param {string} name
 * @param {import("../../types.js").Rules} rules
 */
export function houseAnswers(round, name, rules) {
  const lines = (round.legs ?? [round]).flatMap((/** @type {any} */ step) => linesIn(step, name, rules));
  const shown = lines.slice(0, MOST_LINES).map((/** @type {any} */ line) => h("li", line));
  return lines.length > 0 && [h("li", h("span.badge", "The house answered")), shown];
}

/** @type {(round: any, name: string, rules: import("../../types.js").Rules) => import("../../types.js").Content[]} */
function linesIn(round, name, rules) {
  /** @type {{ bidder: string, question: object, answer: any }[]} */
  const all = round.report.house_answers ?? [];
  const own = all.filter((each) => each.bidder === name).slice(0, MOST_ANSWERS);
  const context = { rules, round, most: MOST_ANSWERS, bidder: name };
  return own.flatMap(
    ({ question, answer }) => kindOf(round).answerLines?.({ ...round.question, ...question }, answer, context) ?? [],
  );
}
