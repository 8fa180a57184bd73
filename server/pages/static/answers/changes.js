// Where a demand changes along a leg.

/** @import { Places } from "../forms/places.js" */
/** @import { Leg } from "../types.js" */
/** @import { Best } from "../sets/best.js" */
/** @import { Demand } from "./demand.js" */

import { between, least, most, past, ranges, within } from "../sets/best.js";
import { readBest, writeBest } from "../sets/best_wire.js";
import { inParts } from "./demand.js";
import { takesNothingUp } from "./standing.js";

/**
 * The `answer` to `leg`, and whether the demand `agrees` with what the seat's earlier answers left standing.
 * @param {Places} places
 * @param {Demand} demand
 * @param {Leg} leg
 */
export function legAnswer(places, demand, leg) {
  /** @type {boolean[]} */
  const raised = places.raised(leg);
  const [start] = inParts(places.ticks(leg.prices));
  const at = (/** @type {number} */ after) =>
    demand(start.map((price, place) => (raised[place] ? price + BigInt(after) : price)));
  let standing = readBest(places, leg.standing);
  const changes = [];
  const now = at(0);
  const onward = past(now, raised);
  // One who kept a lot by hand up to its value lets go of it here.
  if (!within(standing, onward) && within(standing, now) && takesNothingUp(standing, onward)) {
    changes.push({ after: 0, demand: writeBest(places, now) });
    standing = onward;
  }
  const agrees = within(standing, onward);
  const ticks = turnsOf(at, raised, leg.ticks);
  for (const after of new Set(agrees ? ticks : [1, ...ticks])) {
    const truth = at(after);
    const follows = agrees || (within(standing, truth) && most(truth, raised) === most(standing, raised));
    const best = follows ? truth : towards(standing, truth, raised);
    if (least(best, raised) === least(standing, raised)) continue;
    changes.push({ after, demand: writeBest(places, best) });
    standing = past(best, raised);
  }
  return { answer: { changes }, agrees };
}

/**
 * The ticks at which a demand changes.
 * @param {(after: number) => Best} at
 * @param {boolean[]} raised
 * @param {number} ticks
 */
export function turnsOf(at, raised, ticks) {
  const exposure = (/** @type {number} */ after) => least(at(after), raised);
  /**
   * The lots exposed to the move only ever fall, so a stretch with as many at each end has no change.
   * @type {(from: number, before: number, to: number, left: number) => number[]}
   */
  const turns = (from, before, to, left) => {
    if (before === left) return [];
    if (to - from === 1) return [to];
    const middle = Math.floor((from + to) / 2);
    const there = exposure(middle);
    return [...turns(from, before, middle, there), ...turns(middle, there, to, left)];
  };
  return turns(0, exposure(0), ticks, exposure(ticks));
}

/**
 * From `standing` as far towards `truth` as a leg allows: lots may leave the `raised` places, and not return.
 * @param {Best} standing
 * @param {Best} truth
 * @param {boolean[]} raised
 */
function towards(standing, truth, raised) {
  const [now, wanted] = [ranges(standing), ranges(truth)];
  return between(
    now.low.map((lots, place) => (raised[place] ? Math.min(lots, wanted.low[place]) : lots)),
    now.high.map((lots, place) => (raised[place] ? lots : Math.max(lots, wanted.high[place]))),
  );
}
