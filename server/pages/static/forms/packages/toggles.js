// One package. Where each good is a single lot, it is a tap on each, and otherwise the usual quantities.

/** @import { Bundle, Entries, Good } from "../../types.js" */
/** @import { Cells } from "./editor.js" */

import { h } from "../../lib/dom.js";
import { packageEditor } from "./editor.js";

const MOST_TOGGLES = 40;

/**
 * As `packageEditor`. The package may be empty.
 * @param {Entries} entries
 * @param {Cells} cells
 * @param {{ id: string, label: string, note?: (name: string) => any }} spec
 * @returns {{ node: Element, bundle: Bundle | undefined }}
 */
export function packagePicker(entries, cells, spec) {
  /** @type {Good[]} */
  const goods = entries.places.open;
  if (goods.length > MOST_TOGGLES || goods.some((good) => good.supply > 1)) return packageEditor(entries, cells, { ...spec, mayBeEmpty: true });
  const toggle = (/** @type {Good} */ { name, place }) => {
    const onclick = () => {
      cells[place] = cells[place] ? "" : entries.quantity(1);
      entries.form.edited();
    };
    const attributes = { type: "button", key: place, "aria-pressed": Boolean(cells[place]), onclick };
    return h("button", attributes, h("span", name), " ", spec.note?.(name));
  };
  return {
    node: h(".toggles", { id: spec.id, key: spec.id, role: "group", tabindex: -1, "aria-label": spec.label }, goods.map(toggle)),
    bundle: Object.fromEntries(goods.filter(({ place }) => cells[place]).map(({ name }) => [name, 1])),
  };
}
