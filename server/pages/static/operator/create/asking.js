// The create form's choice between windows and legs.

import { traitsOf } from "../../lib/formats.js";

/** @typedef {Record<string, any>} Draft */

/** @param {Draft} draft With one good a window saves no round, and a leg is the simpler question. */
const suited = ({ goods, trades }) => (goods.length + trades.length > 1 ? "windows" : "legs");

/** @param {Draft} draft The scenario's `ask`, where its format has one. */
export const askOf = (draft) => (traitsOf(draft.format).fields.ask ? draft.ask || suited(draft) : undefined);

/**
 * A scenario's `ask` as the form shows it: blank if it leaves the choice open, or has made the form's own.
 * @param {Record<string, any>} scenario
 */
export const askDraft = ({ ask, format = "ausubel", goods = [], trades = [] }) =>
  !ask || !traitsOf(format).fields.ask || ask === suited({ goods, trades }) ? "" : ask;

/** @param {Draft} draft The control, as `entry` takes it. */
export const askEntry = (draft) => ({
  name: "ask",
  label: "Each round asks about",
  options: [
    ["", `Automatic: ${suited(draft)}`],
    ["windows", "Windows: a range for every price"],
    ["legs", "Legs: one move of some prices"],
  ],
  hint:
    askOf(draft) === "windows"
      ? "About a dozen rounds, however many goods there are. The result is the same."
      : "Bots written for legs need this. Rounds grow with the goods, and the result is the same.",
});
