// Demand sets to and from the API, and in words.

import { total } from "../forms/places.js";
import { bundleWords, own, setWords } from "../lib/words.js";
import { box, listed, MOST_LISTED, only, pointsOf } from "./ties.js";

const plus = (point, other, sign = 1) => point.map((lots, place) => lots + sign * other[place]);

const mirrored = (good, [low, high]) => (good.sign > 0 ? [low, high] : [0 - high, 0 - low]);

/** The set that the server wrote. One too tangled to list is read as its box, which holds all of it. */
export function readSet(places, written) {
  const { bundles, base = {}, choices = [], cancels = [], within } = written;
  if (within) return bounded(places, readSet(places, { base, choices, cancels }), within);
  if (bundles) {
    const points = bundles.map((bundle) => places.read(bundle));
    return listed(places.all, points);
  }
  const terms = [
    ...choices.map((each) => term(places, each, 1)),
    ...cancels.map((each) => term(places, each, -1)),
  ];
  const origin = terms.reduce((point, each) => plus(point, each.certain, each.sign), places.read(base));
  let set = only(origin);
  for (const group of overlapping(terms)) {
    const tied = places.all.filter((place) => group.some((each) => each.tied.includes(place)));
    const pick = (point) => tied.map((place) => point[place]);
    const high = group.reduce((point, each) => plus(point, each.room, each.sign), origin);
    const sum = total(pick(origin)) + total(group.map((each) => each.sign * each.lots));
    const points = group.length > 1 && combined(origin, group);
    const parts = points ? listed(tied, points.map(pick)) : box(tied, pick(origin), pick(high), sum);
    set = [...set.filter((part) => !tied.includes(part.places[0])), ...parts];
  }
  return set;
}

/** `[floor, ceiling]` for each place, from a set's `within`. */
export function boundsOf(places, within) {
  const { goods, total: totals } = within;
  const free = [-Infinity, Infinity];
  const ranges = places.goods.map((good) => mirrored(good, own(goods, good.name, free)));
  ranges.push(totals ? [0 - totals[1], 0 - totals[0]] : free);
  return ranges;
}

/** The points of `set` within some ranges. */
function bounded(places, set, within) {
  const ranges = boundsOf(places, within);
  return set.flatMap(({ places: tied, low, high, sum, rows }) => {
    const floors = tied.map((place, at) => Math.max(low[at], ranges[place][0]));
    const tops = tied.map((place, at) => Math.min(high[at], ranges[place][1]));
    const fits = (row) => row.every((lots, at) => floors[at] <= lots && lots <= tops[at]);
    return rows ? listed(tied, rows.filter(fits)) : box(tied, floors, tops, sum);
  });
}

/** A choice as the lots that are `certain`, and so many more `lots` to place within `room`. */
export function term(places, choice, sign) {
  const { goods, total: totals } = choice;
  const ranges = places.goods.map((good) => mirrored(good, own(goods, good.name, [0, 0])));
  const [fewest, most] = totals ?? [0, 1].map((end) => total(ranges.map((range) => range[end])));
  ranges.push([0 - most, 0 - fewest]);
  const certain = ranges.map(([low]) => low);
  const room = ranges.map(([low, high]) => high - low);
  const lots = 0 - total(certain);
  const set = box(
    places.all,
    room.map(() => 0),
    room,
    lots,
  );
  return { sign, certain, room, lots, set, tied: places.all.filter((place) => room[place]) };
}

/** The terms in groups, of which no two share a place. */
function overlapping(terms) {
  return terms.reduce((groups, term) => {
    const meets = (group) => group.some((other) => other.tied.some((place) => term.tied.includes(place)));
    return [...groups.filter((group) => !meets(group)), [term, ...groups.filter(meets).flat()]];
  }, []);
}

/** Every point of `origin` plus the choices, less the cancels; null if there are too many. */
function combined(origin, terms) {
  const added = (sign, start) =>
    terms
      .filter((term) => term.sign === sign)
      .reduce(
        (sums, term) => {
          const points = sums && sums.length <= MOST_LISTED && pointsOf(term.set);
          const all = points && sums.flatMap((sum) => points.map((point) => plus(sum, point)));
          return all && [...new Map(all.map((point) => [String(point), point])).values()];
        },
        [start],
      );
  const [chosen, cancelled] = [
    added(1, origin),
    added(
      -1,
      origin.map(() => 0),
    ),
  ];
  if (!chosen || !cancelled) return null;
  const known = new Set(chosen.map(String));
  return chosen
    .map((point) => plus(point, cancelled[0], -1))
    .filter((point) => cancelled.every((taken) => known.has(String(plus(point, taken)))));
}

export function writeSet(places, set) {
  const points = set.some((part) => part.rows) && pointsOf(set);
  if (points) return { bundles: points.map((point) => places.write(point)) };
  // The base takes the end of each range that is nearest to 0, which reads best for sellers too.
  const base = [];
  const choices = set.flatMap(({ places: tied, low, high, sum }) => {
    tied.forEach((place, at) => (base[place] = Math.min(Math.max(0, low[at]), high[at])));
    if (tied.length === 1) return [];
    const spare = tied.indexOf(places.nothing);
    const goods = tied.flatMap((place, at) => {
      if (at === spare) return [];
      const good = places.goods[place];
      return [[good.name, mirrored(good, [low[at] - base[place], high[at] - base[place]])]];
    });
    const rest = sum - total(tied.map((place, at) => (at === spare ? 0 : base[place])));
    const totals = [rest - (high[spare] ?? 0), rest - (low[spare] ?? 0)];
    if (totals[1] - totals[0] === total(goods.map(([, [fewest, most]]) => most - fewest)))
      return goods.map((good) => ({ goods: Object.fromEntries([good]) }));
    return [{ goods: Object.fromEntries(goods), total: totals }];
  });
  return { base: places.write(base), choices };
}

/** "2 × low", "1 × grain and selling 1 × flour", or just "attic" where one lot is all that anyone gets. */
export function pointWords(places, point) {
  const [bought, sold] = [1, -1].map((side) => {
    const held = Object.entries(places.write(point)).filter(([, lots]) => side * lots > 0);
    if (places.oneLot || !held.length) return held[0]?.[0];
    return bundleWords(Object.fromEntries(held.map(([good, lots]) => [good, side * lots])), places.rules);
  });
  return [bought, sold && `selling ${sold}`].filter(Boolean).join(" and ") || "nothing";
}

/** "2 × low, plus 1 of mid or high", or just "attic or bay" where one lot is all that anyone gets. */
export function wantWords(places, set) {
  const points = pointsOf(set, places.oneLot ? MOST_LISTED : 1);
  if (points)
    return points
      .reverse()
      .map((point) => pointWords(places, point))
      .join(" or ");
  const boxes = set.map(({ rows: _rows, ...part }) => part);
  return setWords(writeSet(places, boxes), places.rules).replace(/\bsell (?=[\d≈])/g, "selling ");
}
