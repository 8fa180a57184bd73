// Any two bundles of substitutes can swap a lot, each moving towards the other, with no loss in all.

/** @import { Row } from "./demand.js" */

/**
 * Two rows of a table that cannot, if there are any.
 * @param {Row[]} table
 */
export function complementsIn(table) {
  const values = new Map(table.map(({ point, value }) => [String(point), value]));
  /** @type {(point: number[], from: number, to: number) => bigint | undefined} */
  const moved = (point, from, to) =>
    values.get(String(point.map((lots, at) => lots - +(at === from) + +(at === to))));
  for (const [index, one] of table.entries()) {
    for (const other of table.slice(0, index)) {
      const [gives, takes] = [1, -1].map((way) =>
        [...one.point.keys()].filter((place) => way * (one.point[place] - other.point[place]) > 0),
      );
      const swaps = (/** @type {number} */ from) =>
        takes.some((to) => {
          const [ours, theirs] = [moved(one.point, from, to), moved(other.point, to, from)];
          return ours !== undefined && theirs !== undefined && ours + theirs >= one.value + other.value;
        });
      if (!gives.every(swaps)) return [other, one];
    }
  }
}
