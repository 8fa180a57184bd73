// Demand sets that are valid by construction.
//
// A set is a list of parts, each with places of its own, and its points are every way to take one row
// from each. A part is `{ places, low, high, sum, rows }`. Without `rows` it is a box: all rows within
// the bounds that add up to `sum`. A box is always a substitutes set, and so is a product of such sets.
// Rows are kept only where they pass the exchange test, or came from the server.

import { total } from "../forms/places.js";

export const MOST_LISTED = 400;

const project = (point, places) => places.map((place) => point[place]);
const distinct = (rows) => [...new Map(rows.map((row) => [String(row), row])).values()];
const minus = (row, other) => row.map((lots, at) => lots - other[at]);

/** The set that holds this one point. */
export const only = (point) => point.map((lots, place) => fixed(place, lots));

const fixed = (place, lots) => ({ places: [place], low: [lots], high: [lots], sum: lots });

/** The parts for all rows within the bounds that add up to `sum`, of which there must be one. */
export function box(places, low, high, sum) {
  const [spare, room] = [sum - total(low), total(high) - sum];
  const bounds = places.map((place, at) => [
    place,
    Math.max(low[at], high[at] - room),
    Math.min(high[at], low[at] + spare),
  ]);
  const settled = bounds
    .filter(([, least, most]) => least === most)
    .map(([place, lots]) => fixed(place, lots));
  const free = bounds.filter(([, least, most]) => least < most);
  if (!free.length) return settled;
  const [tied, least, most] = [0, 1, 2].map((column) => free.map((each) => each[column]));
  return [
    ...settled,
    { places: tied, low: least, high: most, sum: sum - total(settled.map((part) => part.sum)) },
  ];
}

function hull(places, rows) {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    places.map((_, at) => rows.reduce((best, row) => pick(best, row[at]), rows[0][at])),
  );
  return box(places, low, high, total(rows[0]));
}

/** The parts for exactly these rows, which must be a substitutes set. */
export function listed(places, rows) {
  if (rows.length > MOST_LISTED) return hull(places, rows);
  // Two places belong together if a lot can move between them.
  let groups = places.map((_, at) => at);
  for (const row of rows) {
    for (const other of rows) {
      const [one, two, three] = [...row.keys()].filter((at) => row[at] !== other[at]);
      if (two === undefined || three !== undefined) continue;
      const [kept, merged] = [groups[one], groups[two]];
      groups = groups.map((group) => (group === merged ? kept : group));
    }
  }
  return [...new Set(groups)].flatMap((group) => {
    const columns = [...groups.keys()].filter((at) => groups[at] === group);
    const seen = distinct(rows.map((row) => project(row, columns)));
    const [part] = hull(project(places, columns), seen);
    return rowsOf(part, seen.length) ? part : { ...part, rows: seen };
  });
}

/** A part's rows, or null if there are more than `most`. */
function rowsOf({ low, high, sum, rows }, most) {
  if (rows) return rows.length > most ? null : rows;
  let found = [[]];
  for (const at of low.keys()) {
    const [restLow, restHigh] = [total(low.slice(at + 1)), total(high.slice(at + 1))];
    const longer = [];
    for (const row of found) {
      const left = sum - total(row);
      const last = Math.min(high[at], left - restLow);
      for (let lots = Math.max(low[at], left - restHigh); lots <= last; lots++) {
        if (longer.push([...row, lots]) > most) return null;
      }
    }
    found = longer;
  }
  return found;
}

/** The rows of several parts side by side, or null if there are more than `most`. */
function product(parts, most) {
  let found = [[]];
  for (const part of parts) {
    const rows = rowsOf(part, Math.floor(most / found.length));
    if (!rows) return null;
    found = found.flatMap((row) => rows.map((more) => [...row, ...more]));
  }
  return found;
}

function scatter(set, row) {
  const point = [];
  set.flatMap((part) => part.places).forEach((place, at) => (point[place] = row[at]));
  return point;
}

/** Every point of `set`, or null if there are more than `most`. */
export const pointsOf = (set, most = MOST_LISTED) =>
  product(set, most)?.map((row) => scatter(set, row)) ?? null;

function holds({ places, low, high, sum, rows }, point) {
  const row = project(point, places);
  if (rows) return rows.some((each) => String(each) === String(row));
  return total(row) === sum && row.every((lots, at) => low[at] <= lots && lots <= high[at]);
}

export const contains = (set, point) => set.every((part) => holds(part, point));

/** A point that fills the places with the greatest `weight(place)` first. */
export function vertex(set, weight) {
  const filled = set.flatMap(({ places, low, high, sum, rows }) => {
    if (rows) {
      const score = (row) => total(row.map((lots, at) => lots * weight(places[at])));
      return rows.reduce((best, row) => (score(row) > score(best) ? row : best));
    }
    const row = [...low];
    for (const at of [...places.keys()].sort((a, b) => weight(places[b]) - weight(places[a])))
      row[at] = Math.min(high[at], row[at] + sum - total(row));
    return row;
  });
  return scatter(set, filled);
}

/** What stays best once the `raised` places have begun to grow dearer: the points with least on them. */
export function face(set, raised) {
  const least = vertex(set, (place) => (raised[place] ? 0 : 1));
  return set.flatMap(({ places, low, high, rows }) => {
    const sides = [true, false].map((side) => [...places.keys()].filter((at) => raised[places[at]] === side));
    const wanted = (side) => total(project(least, project(places, side)));
    if (rows) {
      const cheapest = rows.filter((row) => total(project(row, sides[0])) === wanted(sides[0]));
      return listed(places, cheapest);
    }
    return sides.flatMap((side) =>
      box(...[places, low, high].map((each) => project(each, side)), wanted(side)),
    );
  });
}

/**
 * A substitutes set that holds `set` and `points`. If they are one already, it is exactly they.
 * Otherwise whatever lies between them is filled in, but ties that the points leave alone stay apart.
 */
export function including(set, points) {
  const touched = set.filter((part) => !points.every((point) => holds(part, point)));
  if (!touched.length) return writable(set);
  const places = touched.flatMap((part) => part.places);
  const named = points.map((point) => project(point, places));
  const before = product(touched, MOST_LISTED);
  const rows = before && distinct([...before, ...named]);
  const kept = set.filter((part) => !touched.includes(part));
  if (rows && exchanges(rows)) return writable([...kept, ...listed(places, rows)]);
  const [low, high] = [
    ["low", Math.min],
    ["high", Math.max],
  ].map(([side, pick]) =>
    touched.flatMap((part) => part[side]).map((lots, at) => pick(lots, ...named.map((row) => row[at]))),
  );
  return writable([...kept, ...box(places, low, high, total(named[0]))]);
}

/** Rows can be sent only by listing the whole set. Where that is too long, their boxes stand in. */
function writable(set) {
  if (!set.some((part) => part.rows) || product(set, MOST_LISTED)) return set;
  return set.map(({ rows: _rows, ...part }) => part);
}

/** Whether from any row one can step towards any other, starting on any place, without leaving them. */
function exchanges(rows) {
  const known = new Set(rows.map(String));
  return rows.every((row) => {
    const columns = [...row.keys()];
    const moved = (from, to) => String(row.map((lots, at) => lots - (at === from) + (at === to)));
    const exits = columns.map((from) => columns.filter((to) => known.has(moved(from, to))));
    return rows.every((other) =>
      minus(row, other).every((more, from, gaps) => more <= 0 || exits[from].some((to) => gaps[to] < 0)),
    );
  });
}
