// A form's part for each of many goods.
// One that is out of sight keeps its entries, and comes back if they need mending.

/** @import { Entries } from "../types.js" */

import { findGoods } from "../lib/find_goods.js";

/**
 * The `parts` of all goods that are in sight or touched, the `nodes` to show, and what goes above and below.
 * @template {{ name: string }} Good
 * @template {{ node: any }} Part
 * @param {Entries} entries
 * @param {Good[]} goods
 * @param {{ id: string, mine: string, isTouched: (good: Good) => boolean, isMine?: (good: Good) => boolean }} list
 * @param {(good: Good) => Part} partOf
 */
export function goodsInSight(entries, goods, { isTouched, isMine = isTouched, ...list }, partOf) {
  const { controls, shown, more } = findGoods(goods, {
    ...list,
    isMine,
    onChange: () => entries.form.edited(),
  });
  const inSight = new Set(shown);
  /** @type {Part["node"][]} */
  const nodes = [];
  const parts = goods
    .filter((good) => inSight.has(good) || isTouched(good))
    .map((good) => {
      const slips = entries.slips.length;
      const part = partOf(good);
      if (inSight.has(good) || entries.slips.length > slips) nodes.push(part.node);
      return part;
    });
  return { controls, parts, nodes, more, unseen: parts.length - nodes.length };
}
