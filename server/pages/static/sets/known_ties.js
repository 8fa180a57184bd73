// The house often ends a leg short and asks again, and settlement goes back over old ground. What the bidder
// said before spares it saying so again.
//
// A tie between two lots gives the difference of their values, and ties join up. One who switched from A to B
// when A was 5 dearer, and dropped B at 30, will drop A at 35.

/** @import { Places } from "../forms/places.js" */
/** @import { Exact, Good, Leg } from "../types.js" */
/** @import { Move, Reached, Stop, Tied } from "./stops.js" */

import { afterStop, moveOf, pairsOf, rangeOf, setOut } from "./stops.js";
import { contains } from "./ties.js";
import { readSet } from "./wire.js";

export const MOST_TIES = 200;
const MOST_STOPS = 24;

/** @typedef {{ round: number, set: Tied, ticks: number[] }} Known All of `set` was best at these prices. */
/** @typedef {{ place: number, low: number, high: number, value: number }} Lots Those above `low`, up to `high`. */

/**
 * Each place's price in ticks, `after` so many of a question's.
 * @param {Places} places
 * @param {Leg} question
 * @param {number} after
 * @returns {number[]}
 */
export function ticksAt(places, question, after) {
  const raised = places.raised(question);
  return places
    .ticks(question.prices)
    .map(
      (/** @type {Exact} */ each, /** @type {number} */ place) =>
        each.toNumber() + (raised[place] ? after : 0),
    );
}

/**
 * The ties of the seat's answers so far, and of the stops `ahead`, which this device keeps. The latest come first.
 * @param {Places} places
 * @param {{ question: any, answer: any }[]} history
 * @param {Known[]} ahead
 * @returns {Known[]}
 */
export function knownTies(places, history, ahead) {
  const said = history.flatMap(({ question, answer }) =>
    (answer.changes ?? [{ after: 0, demand: answer.demand }]).map((/** @type {object} */ change) => ({
      question,
      ...change,
    })),
  );
  const answered = said.slice(-MOST_TIES).map(({ question, after, demand }) => ({
    round: question.round,
    set: readSet(places, demand),
    ticks: ticksAt(places, question, after),
  }));
  return [...answered, ...ahead].sort((one, other) => other.round - one.round);
}

/**
 * The stops on `leg` that follow from `ties`, in order, those beyond its end included.
 * @param {Places} places
 * @param {Leg} leg
 * @param {Known[]} ties
 */
export function dueStops(places, leg, ties) {
  const [raised, start] = [places.raised(leg), ticksAt(places, leg, 0)];
  const pairs = places.open.flatMap((/** @type {Good} */ { place }) => pairsOf(places, raised, place));
  // Where goods go together, a lot has no value of its own, and a tie holds only for its very bundles.
  const apart = !places.rules.trades.length && places.open.every((/** @type {Good} */ { sign }) => sign > 0);
  const fullest = Math.min(0, ...ties.map(({ set }) => rangeOf(set, places.nothing)[0]));

  /** @type {(standing: Tied, instead: boolean) => (Stop & { point: number[] })[]} */
  const open = (standing, instead) =>
    pairs.flatMap((/** @type {{ good: number, partner: number }} */ pair) => {
      const move = moveOf(places, raised, standing, pair);
      if (!move) return [];
      const usable = apart
        ? ties
        : ties.filter(({ set }) => contains(set, move.from) && contains(set, move.point(1)));
      const link = linkOf(places, usable, move);
      // Nobody is taken to want more in all than they ever have.
      const room = move.source === places.nothing ? move.from[move.source] - fullest : Infinity;
      if (!link || room <= 0) return [];
      const lots = Math.min(move.most, room, Math.max(move.usual, link.lots));
      const after = link.gap - start[move.source] + start[move.target];
      return { ...pair, lots, after, instead, point: move.point(lots) };
    });

  /** @type {Stop[]} */
  const stops = [];
  /** @type {Reached | null} */
  let reached = setOut(readSet(places, leg.standing));
  while (reached && stops.length < MOST_STOPS) {
    const { standing, before, demand, after } = reached;
    /** @type {ReturnType<typeof open>} */
    const due = [
      ...open(standing, false).filter((stop) => stop.after >= Math.max(1, after)),
      ...open(before, true).filter((stop) => after && stop.after === after && !contains(demand, stop.point)),
    ].sort((one, other) => one.after - other.after);
    if (!due.length) break;
    stops.push(due[0]);
    reached = afterStop(places, raised, reached, due[0]);
  }
  return stops;
}

/**
 * By what `gap` the lot that `move` gives up is worth more than the one it takes, and for how many `lots`.
 * @param {Places} places
 * @param {Known[]} ties
 * @param {Move} move
 */
function linkOf({ nothing }, ties, { source, target, from }) {
  /** @type {(lots: Omit<Lots, "value">, other: Omit<Lots, "value">) => boolean} */
  const meet = (one, other) =>
    one.place === other.place && (one.place === nothing || (one.low < other.high && other.low < one.high));
  const unused = new Set(
    ties.flatMap(({ set, ticks }) =>
      set
        .filter((part) => part.places.length > 1)
        .map(({ places, low, high }) =>
          places.map((place, at) => ({ place, low: low[at], high: high[at], value: ticks[place] })),
        ),
    ),
  );
  const goal = { place: target, low: from[target], high: from[target] + 1 };
  const found = [{ place: source, low: from[source] - 1, high: from[source], value: 0, given: 0 }];
  for (const lots of found) {
    for (const tie of unused) {
      const shared = tie.find((each) => meet(each, lots));
      if (!shared) continue;
      unused.delete(tie);
      const given = lots.given || (source === nothing ? Infinity : from[source] - shared.low);
      const joined = tie.map((each) => ({ ...each, value: each.value - shared.value + lots.value, given }));
      const end = joined.find((each) => meet(each, goal));
      if (end)
        return {
          gap: -end.value,
          lots: Math.min(given, target === nothing ? Infinity : end.high - from[target]),
        };
      found.push(...joined);
    }
  }
  return null;
}
