// What a valuation wants at one point of a window, and whether that agrees with what the bidder said before.

/** @import { Places } from "../forms/places.js" */
/** @import { Prices, Valuation, Window } from "../types.js" */

import { within } from "../sets/best.js";
import { readBest } from "../sets/best_wire.js";
import { meansFor } from "./budget.js";
import { demandOf, inParts } from "./demand.js";

/** @type {(places: Places, valuation: Valuation, question: Window, prices: Prices) => import("../sets/best.js").Best} */
export const wantedAt = (places, valuation, question, prices) =>
  demandOf(places, valuation, meansFor(places, question))(...inParts(places.ticks(prices)));

/**
 * A budget may have left the bidder with less than it wished for, so then only the house can tell.
 * @type {(places: Places, valuation: Valuation, question: Window) => boolean}
 */
export function keepsStanding(places, valuation, question) {
  if (!question.standing || question.within_budget) return true;
  const [now, before] = [wantedAt(places, valuation, question, question.prices), readBest(places, question.standing)];
  return within(now, before) && within(before, now);
}
