// Any demand set, exactly, in the form that the API writes: one of some points, plus a pick from each tie.
// It can be measured and written out at any size. To add bundles to a set by hand, see ties.js.

import { total } from "../forms/places.js";

/** @typedef {number[]} Point */
/** @typedef {{ room: number[], lots: number, sign: number }} Tie So many lots within `room`; −1 cancels them. */
/** @typedef {{ points: Point[], ties: Tie[] }} Best With ties there is one point, and they bring its sum to 0. */

/** Past this many places, their subsets are too many to go through. */
export const MOST_PLACES = 13;

/**
 * @param {number[]} lots
 * @param {boolean[]} chosen
 */
const on = (lots, chosen) => lots.reduce((sum, each, place) => (chosen[place] ? sum + each : sum), 0);

/** @param {boolean[]} chosen */
const others = (chosen) => chosen.map((is) => !is);

/** @param {number[]} numbers */
const lowest = (numbers) => numbers.reduce((one, other) => Math.min(one, other));

/**
 * The fewest lots that the set holds on the `chosen` places. These numbers fix a substitutes set.
 * @param {Best} best
 * @param {boolean[]} chosen
 */
export function least({ points, ties }, chosen) {
  const forced = ties.map(
    ({ room, lots, sign }) => sign * Math.max(0, lots - total(room) + on(room, chosen)),
  );
  return lowest(points.map((point) => on(point, chosen))) + total(forced);
}

/**
 * @param {Best} best
 * @param {boolean[]} chosen
 */
export const most = (best, chosen) => 0 - least(best, others(chosen));

/**
 * The fewest and the most lots on each place.
 * @param {Best} best
 */
export function ranges({ points, ties }) {
  const [low, high] = [1, -1].map((way) =>
    points[0].map((_, place) => way * lowest(points.map((point) => way * point[place])) || 0),
  );
  for (const { room, lots, sign } of ties) {
    const spare = total(room) - lots;
    room.forEach((each, place) => {
      low[place] += sign * Math.max(0, each - spare);
      high[place] += sign * Math.min(each, lots);
    });
  }
  return { low, high };
}

/**
 * All the points from `low` to `high`, of which there must be one.
 * @param {number[]} low
 * @param {number[]} high
 * @returns {Best}
 */
export const between = (low, high) => ({
  points: [low],
  ties: [{ room: high.map((lots, place) => lots - low[place]), lots: 0 - total(low), sign: 1 }],
});

/**
 * The point that fills the places in this `order`.
 * @param {Best} best
 * @param {number[]} order
 */
export function corner({ points, ties }, order) {
  const first = points.reduce((one, other) => {
    const place = order.find((each) => one[each] !== other[each]) ?? 0;
    return one[place] > other[place] ? one : other;
  });
  const point = [...first];
  for (const { room, lots, sign } of ties) {
    let left = lots;
    for (const place of order) {
      point[place] += sign * Math.min(left, room[place]);
      left = Math.max(0, left - room[place]);
    }
  }
  return point;
}

/**
 * What stays best once the `raised` places have begun to grow dearer.
 * @param {Best} best
 * @param {boolean[]} raised
 * @returns {Best}
 */
export function past({ points, ties }, raised) {
  const fewest = lowest(points.map((point) => on(point, raised)));
  const split = ties.flatMap(({ room, lots, sign }) => {
    const spared = Math.min(lots, on(room, others(raised)));
    return [false, true].map((side) => ({
      room: room.map((each, place) => (raised[place] === side ? each : 0)),
      lots: side ? lots - spared : spared,
      sign,
    }));
  });
  return {
    points: points.filter((point) => on(point, raised) === fewest),
    ties: split.filter((tie) => tie.lots),
  };
}

/**
 * Each subset of `some` of `size` places, in the order of the binary numbers.
 * @param {number[]} some
 * @param {number} size
 * @returns {boolean[][]}
 */
export const subsets = (some, size) =>
  some.reduce(
    (found, place) => [...found, ...found.map((chosen) => chosen.map((is, each) => is || each === place))],
    [Array(size).fill(false)],
  );

/**
 * Whether `outer` holds all of `inner`. Of a very wide tie, only single places and whole ties are compared.
 * @param {Best} inner
 * @param {Best} outer
 */
export function within(inner, outer) {
  const [ours, { low, high }] = [ranges(inner), ranges(outer)];
  if (low.some((lots, place) => ours.low[place] < lots || ours.high[place] > high[place])) return false;
  const tied = [...low.keys()].filter((place) => low[place] < high[place]);
  const tested =
    tied.length > MOST_PLACES ? outer.ties.map(({ room }) => room.map(Boolean)) : subsets(tied, low.length);
  return tested.every((chosen) => least(inner, chosen) >= least(outer, chosen));
}
