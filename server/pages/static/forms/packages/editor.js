// One package: how much of each good is in it. Of many goods it shows only those that are.

/** @import { Bundle, Entries, Good } from "../../types.js" */
/** @import { Places } from "../places.js" */

import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { MOST_GOODS_SHOWN } from "../entries.js";
import { MOST_LOTS } from "../places.js";

/** The text of each quantity, by the place of its good. @typedef {Record<number, string>} Cells */

/**
 * @param {Places} places
 * @param {Bundle} bundle
 * @returns {Cells}
 */
export const packageCells = (places, bundle) =>
  Object.fromEntries(
    Object.entries(bundle).map(([name, lots]) => [places.named(name)?.place, asTyped(money(lots).times(places.rules.lot))]),
  );

/**
 * The `bundle` is undefined while a quantity will not do. An empty one is a slip, unless it `mayBeEmpty`.
 * `note(name)` may give something to show beside a good, such as its price.
 * @param {Entries} entries
 * @param {Cells} cells
 * @param {{ id: string, label: string, sells?: boolean, mayBeEmpty?: boolean, note?: (name: string) => any }} spec
 * @returns {{ node: Element, bundle: Bundle | undefined }}
 */
export function packageEditor(entries, cells, { id, label, sells = false, mayBeEmpty = false, note }) {
  const { places } = entries;
  const slips = entries.slips.length;
  // A good that is picked from the list is wanted, and one that is there from the start need not be.
  const blank = () => (places.open.length <= MOST_GOODS_SHOWN ? "" : entries.quantity(1));
  const picked = entries.perGood(cells, id, blank, (/** @type {Good} */ good) => {
    const allowed = sells ? -good.fewest : good.most;
    if (!allowed && !cells[good.place]) return { value: null };
    const there = sells || places.sells || good.supply <= 0 ? MOST_LOTS : good.supply;
    return entries.lots(cells, String(good.place), {
      id: `${id}-${good.place}`,
      label: [good.name, " ", note?.(good.name)],
      name: good.name,
      fewest: 0,
      most: Math.min(allowed, there),
      optional: true,
      placeholder: "0",
    });
  });
  const held = picked.entries.filter(({ value }) => value).map(({ good, value }) => [good.name, value]);
  const isEmpty = !held.length && !mayBeEmpty && entries.slips.length === slips;
  const slip = isEmpty && entries.slip(id, "Put at least one good in the package.");
  return {
    node: h(".picker", { id, key: id, role: "group", tabindex: -1, "aria-label": label }, picked.nodes, slip),
    bundle: entries.slips.length === slips ? Object.fromEntries(held) : undefined,
  };
}
