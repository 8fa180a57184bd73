// Exact demand sets to and from the API, and in words.

/** @import { Places } from "../forms/places.js" */
/** @import { DemandSet } from "../types.js" */
/** @import { Best, Point } from "./best.js" */

import { total } from "../forms/places.js";
import { ranges } from "./best.js";
import { inside } from "./inside.js";
import { box } from "./ties.js";
import { boundsOf, term, wantWords } from "./wire.js";

/**
 * @param {Places} places
 * @param {DemandSet} written
 * @returns {Best}
 */
export function readBest(places, { bundles, base = {}, choices = [], cancels = [], within }) {
  if (bundles)
    return { points: bundles.map((/** @type {object} */ bundle) => places.read(bundle)), ties: [] };
  const ties = [
    ...choices.map((each) => term(places, each, 1)),
    ...cancels.map((each) => term(places, each, -1)),
  ];
  /** @type {Point} */
  const point = places.read(base);
  for (const { certain, sign } of ties) for (const place of places.all) point[place] += sign * certain[place];
  const whole = { points: [point], ties };
  if (!within) return whole;
  /** @type {number[][]} */
  const bounds = boundsOf(places, within);
  return inside(
    whole,
    bounds.map(([floor]) => floor),
    bounds.map(([, ceiling]) => ceiling),
  );
}

/**
 * The set as the API takes it. Bounds that are never reached are drawn in, since they would tell of the bids.
 * @param {Places} places
 * @param {Best} best
 */
export function writeBest(places, { points, ties }) {
  if (points.length > 1) return { bundles: points.map((point) => places.write(point)) };
  const base = [...points[0]];
  /** @type {Record<string, object[]>} */
  const open = {};
  for (const { room, lots, sign } of ties) {
    const spare = total(room) - lots;
    const certain = room.map((each) => Math.max(0, each - spare));
    certain.forEach((each, place) => (base[place] += sign * each));
    const left = lots - total(certain);
    if (!left) continue;
    const free = room.map((each) => Math.min(each, spare, left));
    const goods = Object.entries(places.write(free)).map(([good, end]) => [
      good,
      [Math.min(0, end), Math.max(0, end)],
    ]);
    const choice = { goods: Object.fromEntries(goods), total: [left - free[places.nothing], left] };
    (open[sign > 0 ? "choices" : "cancels"] ??= []).push(choice);
  }
  return { base: places.write(base), ...open };
}

/**
 * "2 × low, plus 1 of mid or high".
 * @param {Places} places
 * @param {Best} best
 * @returns {string}
 */
export function bestWords(places, best) {
  const { low, high } = ranges(best);
  return wantWords(places, box(places.all, low, high, 0));
}
