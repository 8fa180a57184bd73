// What a valuation wants at one point of a window, and whether that agrees with what the bidder said before.

/** @import { Places } from "../forms/places.js" */
/** @import { Prices, Valuation, Window } from "../types.js" */

import { ranges, within } from "../sets/best.js";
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
  return within(before, now) && takesNothingUp(before, now);
}

/**
 * Whether `now` has no more of any good, or in all, than `before` had. To let go is no contradiction.
 * @type {(before: import("../sets/best.js").Best, now: import("../sets/best.js").Best) => boolean}
 */
export function takesNothingUp(before, now) {
  const [had, has] = [ranges(before), ranges(now)];
  return has.low.every((low, at) => low >= Math.min(0, had.low[at]) && has.high[at] <= Math.max(0, had.high[at]));
}
