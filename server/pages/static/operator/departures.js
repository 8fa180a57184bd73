// Going on without bidders: holding them to their bids, or striking those out.

/** @typedef {{ number: number, name: string, connected: boolean, proxy: boolean, left: string | null }} Seat */
/**
 * @typedef {object} Desk
 * @property {{ status: string, settlement: boolean, waiting_for: string[], seats: Seat[] }} state
 * @property {{ binding?: boolean }} scenario
 * @property {(route: string, body?: object) => Promise<void>} command
 */

import { ask } from "../lib/dialog.js";
import { count, listed } from "../lib/words.js";
import { actionButton } from "./session.js";

/**
 * Whether a bidder who goes now is held to its bids.
 * @param {Desk} desk
 */
export const bidsStand = ({ state, scenario }) =>
  state.status !== "waiting" && (Boolean(scenario.binding) || state.settlement);

/**
 * @param {Desk} desk
 * @param {Seat[]} seats
 */
export function hold({ command }, seats) {
  const names = seats.map((seat) => seat.name);
  return confirm(
    `Go on without ${listed(names, "and", 6)}?`,
    "They are asked nothing more, and cannot come back. Their bids so far stand, so they may still win, but never pay more than they said.",
    "Go on without them",
    () => command("hold", { seats: seats.map((seat) => seat.number) }),
  );
}

/**
 * @param {Desk} desk
 * @param {Seat} seat
 */
export function strike(desk, seat) {
  const warning = bidsStand(desk)
    ? "This strikes out every bid that this bidder has made. It wins and owes nothing, and prices and everyone’s lots may change, even those that seemed final. It cannot be undone."
    : "This cannot be undone. The auction goes on, and ends as it would have without this bidder.";
  const act = () => desk.command(`seats/${seat.number}/withdraw`);
  return confirm(`Withdraw ${seat.name}?`, warning, "Withdraw", act, true);
}

/**
 * The button that goes on without all who are away while the round waits for them, if there are any.
 * @param {Desk} desk
 */
export function awayButton(desk) {
  const away = () => {
    const awaited = new Set(desk.state.waiting_for);
    return desk.state.seats.filter((seat) => awaited.has(seat.name) && !seat.connected && !seat.proxy);
  };
  const label = `Go on without ${count(away().length, "bidder who is", "bidders who are")} away`;
  return bidsStand(desk) && away().length > 0 && actionButton("button", label, () => hold(desk, away()));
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

/**
 * @param {string} title
 * @param {string} body
 * @param {string} action
 * @param {() => void} act
 */
function confirm(title, body, action, act, danger = false) {
  return ask({ title, body, action, danger, act });
}
