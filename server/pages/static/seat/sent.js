// The sealed bids that the seat has handed in, for its bidder to look over.

import { kindOf } from "../kinds/index.js";
import { persist } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

const MOST_LINES = 200;

/**
 * An element that fills in once the server has replied. It stays empty if nothing was sent.
 * @param {{ api: import("../lib/api.js").Api, state: { auction: any, answered?: any } }} desk
 */
export function sentBids({ api, state }) {
  const element = h(".stack.tight");
  persist(() => api.get("/seat/answers", { limit: 1 })).then(
    ({ items: [sent] }) => fill(element, sent ? lines(sent, state.auction) : state.answered && elsewhere("bids")),
    // A refusal means that the link no longer works, which the stream reports.
    () => {},
  );
  return element;
}

/** @param {string} what */
export const elsewhere = (what) =>
  h("p.hint", `Your ${what} are secret, so only the browser that sent them can show them.`);

/**
 * @param {{ question: any, answer: any }} sent
 * @param {any} rules
 */
function lines({ question, answer }, rules) {
  const { answerLines, lineCount } = kindOf(question);
  const shown = answerLines?.(question, answer, /** @type {any} */ ({ rules, most: MOST_LINES })) ?? [];
  const rest = (lineCount?.(answer) ?? 0) - MOST_LINES;
  return h(
    ".outcome",
    h("b", "What you sent"),
    h(
      "ul.plain.lines",
      shown.map((line) => h("li", line)),
    ),
    rest > 0 && h("p.hint", `And ${rest} more.`),
  );
}
