// From what a person says of single goods on a leg ("drop low at 213") to the whole demand sets, ties and all.
// Each such stop takes lots from a place that grows dearer to one that does not.

/** @import { Places } from "../forms/places.js" */
/** @import { Good } from "../types.js" */
/** @import { Point } from "./best.js" */

import { MOST_LOTS, total } from "../forms/places.js";
import { deedWords, verbFor } from "./retelling.js";
import { face, including, vertex } from "./ties.js";

/** @typedef {{ places: number[], low: number[], high: number[] }[]} Tied A set as ties.js keeps it. */
/**
 * So many `lots` move between the moving `good` and a `partner` that stays put, `after` so many ticks. A stop
 * at the same tick as the one before is made as well, or else `instead` of it.
 * @typedef {{ good: number, partner: number, lots: number, after: number, instead?: boolean }} Stop
 */
/**
 * What is `standing` after some stops. The last of them, at the tick `after`, found the set `before` and
 * `named` some points, which make the `demand` there.
 * @typedef {{ standing: Tied, after: number, before: Tied, named: Point[], demand: Tied }} Reached
 */
/** @typedef {NonNullable<ReturnType<typeof moveOf>>} Move */

/**
 * The fewest and the most lots that `set` has on a place.
 * @param {Tied} set
 * @param {number} place
 */
export function rangeOf(set, place) {
  const [{ places, low, high }] = set.filter((part) => part.places.includes(place));
  return [low[places.indexOf(place)], high[places.indexOf(place)]];
}

/**
 * The goods that stand in for the good at `place` in `set`, itself included.
 * @param {Places} places
 * @param {Tied} set
 * @param {number} place
 */
export function alike(places, set, place) {
  const isBought = (/** @type {number} */ each) =>
    places.goods[each]?.sign === 1 && !places.goods[each].fewest;
  return isBought(place)
    ? set.flatMap((part) => (part.places.includes(place) ? part.places.filter(isBought) : []))
    : [place];
}

/**
 * How lots can move between `good` and `partner` for one who wants `standing`; null if none can. The move
 * starts `from` a point, and takes at `most` so many lots. `usual` is the next lot with any that are tied with
 * it, and `all` leaves none of `good`.
 * @param {Places} places
 * @param {boolean[]} raised
 * @param {Tied} standing
 * @param {{ good: number, partner: number }} pair
 */
export function moveOf(places, raised, standing, { good, partner }) {
  const { nothing } = places;
  const [source, target] = raised[good] ? [good, partner] : [partner, good];
  const group = alike(places, standing, source);
  // One who drops a lot starts from the smallest bundle, and one who adds a lot from the largest.
  const weight = (/** @type {number} */ place) => {
    if (place === nothing) return target === nothing ? 3 : source === nothing ? -3 : 0;
    return place === source ? 2 : group.includes(place) ? 1 : place === target ? -1 : 0;
  };
  /** @type {Point} */
  const from = vertex(standing, weight);
  const doubtful = (/** @type {number} */ place) => from[place] - rangeOf(standing, place)[0];
  const beside = total(group.filter((place) => place !== source).map(doubtful));
  const spare = from[source] - places.limits(source)[0];
  const most = Math.min(spare + beside, places.limits(target)[1] - from[target], MOST_LOTS);
  if (spare <= 0 || most <= 0) return null;

  /** @param {number} lots */
  function point(lots) {
    const to = [...from];
    to[target] += lots;
    // The lots that were in doubt go first.
    for (const place of [source, ...group])
      to[place] -= Math.min(total(to), Math.max(0, to[place] - rangeOf(standing, place)[0]));
    to[source] -= total(to);
    return to;
  }

  const sides = [
    [source, -1],
    [target, 1],
  ].flatMap(([place, way]) => {
    /** @type {Good | undefined} */
    const each = places.goods[place];
    return each ? { verb: verbFor(each.sign * from[place], way * each.sign), what: each.name } : [];
  });
  const held = good === source ? from[good] : -from[good];
  return {
    source,
    target,
    from,
    point,
    most,
    usual: target === nothing ? Math.min(most, Math.max(1, doubtful(source) + beside)) : 1,
    all: held > 0 ? Math.min(most, held + (good === source ? beside : 0)) : 0,
    verb: sides[0].verb,
    words: deedWords(sides),
  };
}

/**
 * The pairs of a moving good and a partner.
 * @param {Places} places
 * @param {boolean[]} raised
 * @param {number} good
 * @returns {{ good: number, partner: number }[]}
 */
export const pairsOf = (places, raised, good) =>
  [places.nothing, ...places.open.map((/** @type {Good} */ each) => each.place)]
    .filter((partner) => raised[good] !== raised[places.nothing] && raised[partner] !== raised[good])
    .map((partner) => ({ good, partner }));

/**
 * @param {Tied} standing
 * @returns {Reached}
 */
export const setOut = (standing) => ({ standing, after: 0, before: standing, named: [], demand: standing });

/**
 * Where `stop` leads from `reached`; null if by then it has nothing to move. `either` says that it could be
 * made as well as the stop before it, or instead.
 * @param {Places} places
 * @param {boolean[]} raised
 * @param {Reached} reached
 * @param {Stop} stop
 * @returns {(Reached & { either: boolean }) | null}
 */
export function afterStop(places, raised, reached, stop) {
  const together = stop.after === reached.after && Number.isFinite(stop.after);
  const next = moveOf(places, raised, reached.standing, stop);
  const other = together ? moveOf(places, raised, reached.before, stop) : null;
  const move = stop.instead ? (other ?? next) : (next ?? other);
  if (!move) return null;
  const before = together ? reached.before : reached.standing;
  const named = [...(together ? reached.named : []), move.point(Math.min(stop.lots, move.most))];
  const demand = including(before, named);
  return {
    standing: face(demand, raised),
    after: stop.after,
    before,
    named,
    demand,
    either: !!(next && other),
  };
}
