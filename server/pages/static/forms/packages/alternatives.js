// A list of packages of which at most one wins, each with an amount: a bidder's values, or its bids in a round.

/** @import { Entries, Valuation } from "../../types.js" */
/** @import { Places } from "../places.js" */
/** @import { Cells } from "./editor.js" */
/** @import { Bid } from "./listed.js" */
/** @typedef {{ cells: Cells, amount: string }} Row */
/** @typedef {{ hint?: string, fault?: string | null | false }} Remarks */

import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { packageCells } from "./editor.js";
import { alternativesIn, forbidden, keyOf, sizeOf } from "./listed.js";
import { packagePicker } from "./toggles.js";

/** @returns {Row} */
export const blankAlternative = () => ({ cells: {}, amount: "" });

/** @type {(places: Places, bid: { bundle: Bid["bundle"], value: any }) => Row} */
export const alternativeOf = (places, { bundle, value }) => ({
  cells: packageCells(places, Object.fromEntries(Object.entries(bundle).filter(([, lots]) => lots))),
  amount: asTyped(value),
});

/**
 * A row that is wholly blank counts for nothing. `about` is told of each package, with or without its amount,
 * and of all the whole bids. Its fault shows at once, since it may come from another row.
 * @param {Entries} entries
 * @param {Row[]} rows
 * @param {{ label: string, most?: number, note?: (name: string) => any,
 *   about?: (bundle: Bid["bundle"], value: Bid["value"] | undefined, all: Bid[]) => Remarks }} spec
 * @returns {{ body: any[], bids: Bid[] }}
 */
export function alternativesEditor(entries, rows, { label, most = Infinity, note, about }) {
  const { places, rules } = entries;
  const read = rows.map((row, index) => {
    const [id, name] = [`package-${index}`, `package ${index + 1}`];
    const { node, bundle } = packagePicker(entries, row.cells, { id, label: `Goods of ${name}`, note });
    const amount = entries.amount(row, "amount", {
      id: `${id}-amount`,
      label,
      name: `${label}: ${name}`,
      optional: bundle && !sizeOf(bundle),
      step: money(rules.tick).times(rules.lot),
      check: (/** @type {Bid["value"]} */ typed) => typed.sign < 0 && "It cannot be below 0.",
    });
    return { id, name, node, bundle, box: amount.node, value: amount.value ?? undefined };
  });
  const bids = read.flatMap(({ bundle, value }) => (bundle && sizeOf(bundle) && value ? [{ bundle, value }] : []));
  const seen = new Map();
  const parts = read.map(({ id, name, node, bundle, box, value }, index) => {
    const title = `Package ${index + 1}`;
    const isFilled = bundle && sizeOf(bundle) > 0;
    const { hint, fault } = (isFilled && about?.(bundle, value, bids)) || {};
    const again = isFilled && seen.get(keyOf(bundle));
    if (isFilled && !again) seen.set(keyOf(bundle), name);
    const wrong = isFilled && (again ? `This is ${again} again.` : (forbidden(bundle, places) ?? fault));
    if (wrong) entries.slip(`${id}-amount`, wrong);
    return h(
      ".part",
      { key: id, role: "group", "aria-label": title },
      h(".row.spread", h("h3", title), entries.remover(rows, index, name, "add-package")),
      node,
      bundle && !isFilled && value && entries.slip(id, "Put at least one good in the package."),
      box,
      h("p", { key: "about", class: wrong ? "slip" : "hint", role: "status" }, wrong || hint),
    );
  });
  const add = () => `package-${rows.push(blankAlternative()) - 1}`;
  const adder = rows.length < most && h(".row", { key: "add" }, entries.button("button", "Add a package", add, { id: "add-package" }));
  return { body: [parts, adder], bids };
}

/** The kind of valuation `table`, in the formats of packages. */
export const packageValues = {
  title: "A list of packages",
  hint: "List each package that you could live with, and what it is worth to you in all. You will get one of them, or nothing.",
  blank: () => ({ alternatives: [blankAlternative()] }),
  /** @type {(places: Places, valuation: Valuation) => { alternatives: Row[] }} */
  read: (places, valuation) => ({
    alternatives: (alternativesIn(valuation, places.rules) ?? []).map((bid) => alternativeOf(places, bid)),
  }),
  /** @type {(entries: Entries, draft: { alternatives: Row[] }) => object} */
  view(entries, { alternatives }) {
    const { body, bids } = alternativesEditor(entries, alternatives, { label: "Worth in all" });
    return { body, value: { kind: "table", entries: [{ bundle: {}, value: 0 }, ...bids] }, onward: "add-package" };
  },
};
