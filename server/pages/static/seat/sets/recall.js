// The house often stops a leg short and asks again, and settlement goes back over old ground. An earlier
// tie says at what cost two bundles are equally good, and so where on a new leg they will tie again.

import { sum } from "../../lib/money.js";
import { contains } from "./ties.js";
import { readSet } from "./wire.js";

const MOST_TIES = 200;

const moved = (ticks, raised, after) => ticks.map((each, place) => each.plus(raised[place] ? after : 0));

/** `{ round, set, ticks }` for the latest ties in `history`, a list of `{ question, answer }`. */
export function tiesIn(places, history) {
  const reported = history.flatMap(({ question, answer }) =>
    (answer.changes ?? [{ after: 0, demand: answer.demand }]).map((change) => ({ question, ...change })),
  );
  return reported
    .slice(-MOST_TIES)
    .reverse()
    .map(({ question, after, demand }) => ({
      round: question.round,
      set: readSet(places, demand),
      ticks: moved(places.ticks(question.prices), places.raised(question), after),
    }));
}

/** `{ round, move, lots, after }`: the first of `moves` that `ties` call for, from the tick `earliest` on. */
export function dueMove(places, leg, ties, moves, earliest) {
  const start = places.ticks(leg.prices);
  const due = moves.flatMap((move) => {
    const next = move.point(1);
    const tie = ties.find(({ set }) => contains(set, move.from) && contains(set, next));
    if (!tie) return [];
    const after = sum(
      start.map((ticks, place) => ticks.minus(tie.ticks[place]).times(next[place] - move.from[place])),
    ).toNumber();
    if (after < Math.max(1, earliest) || after > leg.ticks) return [];
    return [{ round: tie.round, move, lots: mostWithin(tie.set, move), after }];
  });
  return due.sort((one, other) => one.after - other.after)[0];
}

function mostWithin(set, move) {
  let [low, high] = [1, move.most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (contains(set, move.point(middle))) low = middle;
    else high = middle - 1;
  }
  return low;
}
