// Going on without bidders who are away, and what a result says of those who went.

import { count, listed } from "../lib/words.js";
import { actButton } from "./acts.js";

/**
 * The buttons for those who are away while the round waits for them, if there are any.
 * @param {import("./acts.js").Desk} desk
 */
export function awayButtons(desk) {
  const away = (/** @type {import("./acts.js").Act} */ { seats }) => count(seats.length, "bidder who is", "bidders who are");
  return [
    actButton(desk, "bots-for-away", "button", (act) => `Put a bot in for ${away(act)} away`, {
      title: "Let bots bid for them?",
      action: "Put the bots in",
      route: "bots/away",
    }),
    actButton(desk, "hold-away", "button", (act) => `Go on without ${away(act)} away`, {
      title: "Go on without them?",
      action: "Go on without them",
      route: "hold",
      body: () => ({}),
    }),
  ];
}

/**
 * Sentences for a result.
 * @param {{ left?: string[], at_budget?: string[], unsettled?: string[] }} result
 */
export function departureWords({ left = [], at_budget: atBudget = [], unsettled = [] }) {
  return [
    left.length > 0 && `Left, or stopped by the house, and held to their bids: ${listed(left, "and", 30)}.`,
    atBudget.length > 0 && `Held back by their budget: ${listed(atBudget, "and", 30)}.`,
    unsettled.length > 0 &&
      `Settlement was cut short for ${listed(unsettled, "and", 30)}, whose discount is the best that the answers show.`,
  ].filter(Boolean);
}
