// One bid of a list of packages, while it is being typed: a package, or lots at a price for each.

/** @import { Entries, Good, ListedBid } from "../../types.js" */
/** @import { Places } from "../places.js" */
/** @import { Cells } from "./editor.js" */

import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { groupsOf, listed } from "../../lib/words.js";
import { MOST_LOTS } from "../places.js";
import { amountsOf, mayBeNegative } from "../values/lots.js";
import { packageCells, packageEditor } from "./editor.js";

/**
 * @typedef {object} Row
 * @property {boolean} isPackage
 * @property {string} side
 * @property {Cells} cells A package's quantities, or else the prices.
 * @property {string} amount A package's value, or else the quantity.
 * @property {string} least
 * @property {string} groups As JSON.
 * @property {Record<string, number>} [caps] Only a file gives them.
 */

const SIDES = [
  ["buy", "Buy"],
  ["sell", "Sell"],
];

/** @type {(places: Places, isPackage: boolean) => Row} */
export const blankRow = ({ sells }, isPackage) => ({
  isPackage,
  side: sells ? "sell" : "buy",
  cells: {},
  amount: "",
  least: "",
  groups: "[]",
});

/** @type {(places: Places, bid: ListedBid) => Row} */
export function rowOf(places, bid) {
  const { bundle, value = 0, quantity, values = {}, min_quantity: least, side = "buy", caps } = bid;
  const inUnits = (/** @type {number | undefined} */ lots) => (lots ? asTyped(money(lots).times(places.rules.lot)) : "");
  const prices = Object.entries(values).map(([name, price]) => [places.named(name)?.place, asTyped(price)]);
  return {
    isPackage: Boolean(bundle),
    side,
    cells: bundle ? packageCells(places, bundle) : Object.fromEntries(prices),
    amount: bundle ? asTyped(value) : inUnits(quantity),
    least: inUnits(least),
    groups: JSON.stringify(groupsOf(bid)),
    caps,
  };
}

/**
 * The `bid` is undefined while there is something to mend. `groups` are those on offer, if any are.
 * @param {Entries} entries
 * @param {Row} row
 * @param {{ id: string, title: string, groups: string[] }} spec
 * @returns {{ nodes: any[], bid: ListedBid | undefined }}
 */
export function rowEditor(entries, row, { id, title, groups }) {
  const { places } = entries;
  const [slips, named] = [entries.slips.length, JSON.parse(row.groups)];
  const side = places.sells && places.buys && entries.choice(row, "side", { id: `${id}-side`, label: "Side", options: SIDES });
  const { above, boxes, fields } = (row.isPackage ? packageFields : lotsFields)(entries, row, id, title);
  const options = [...new Set(["[]", ...groups.map((each) => JSON.stringify([each])), row.groups])].map((each) => [
    each,
    each === "[]" ? "None" : listed(JSON.parse(each)),
  ]);
  const group = options.length > 1 && entries.choice(row, "groups", { id: `${id}-group`, label: "Group of alternatives", options });
  return {
    nodes: [side && h(".cells", { key: "side" }, side), above, h(".cells", { key: "amounts" }, boxes, group)],
    bid: entries.slips.length === slips ? { ...fields, side: row.side, group: named.length > 1 ? named : named[0] } : undefined,
  };
}

/** @typedef {(entries: Entries, row: Row, id: string, title: string) => { above: any, boxes: any[], fields: ListedBid }} Fields */

/** @type {Fields} */
function packageFields(entries, row, id, title) {
  const { rules, places } = entries;
  const sells = row.side === "sell";
  const { node, bundle } = packageEditor(entries, row.cells, { id, label: `Goods of ${title.toLowerCase()}`, sells });
  const value = entries.amount(row, "amount", {
    id: `${id}-amount`,
    label: sells ? "You ask in all" : "You bid in all",
    step: money(rules.tick).times(rules.lot),
    signed: places.open.some((/** @type {Good} */ good) => mayBeNegative(places, good) && !good.secret_reserve),
  });
  return { above: node, boxes: [value.node], fields: { bundle, value: /** @type {any} */ (value.value) } };
}

/** @type {Fields} */
function lotsFields(entries, row, id) {
  const { rules, places } = entries;
  const counted = { most: MOST_LOTS, steps: false };
  const quantity = entries.lots(row, "amount", { id: `${id}-amount`, label: "Quantity", fewest: 1, ...counted });
  const least = entries.lots(row, "least", {
    ...{ id: `${id}-least`, label: "At least, or none", placeholder: "any", optional: true, fewest: 0 },
    ...{ ...counted, most: quantity.value ?? MOST_LOTS },
  });
  const prices = entries.perGood(row.cells, id, () => "", (/** @type {Good} */ good) => {
    if (row.side === "sell" ? good.fewest === 0 : good.most === 0) return { value: null };
    return entries.amount(row.cells, String(good.place), {
      id: `${id}-${good.place}`,
      label: `Price of ${good.name}`,
      placeholder: "no bid",
      optional: true,
      step: rules.tick,
      signed: mayBeNegative(places, good) && !good.secret_reserve,
    });
  });
  const first = prices.entries.find((each) => each.node)?.good.place ?? "add";
  const unpriced = prices.entries.every(({ value }) => value === null) && entries.slip(`${id}-${first}`, "Give a price, or remove this bid.");
  const values = amountsOf(prices.entries);
  const caps = row.caps && Object.fromEntries(Object.entries(row.caps).filter(([good]) => Object.hasOwn(values, good)));
  return {
    above: [h(".cells", { key: "prices" }, prices.nodes), unpriced],
    boxes: [quantity.node, least.node],
    fields: { quantity: quantity.value, values, caps, min_quantity: least.value || undefined },
  };
}
