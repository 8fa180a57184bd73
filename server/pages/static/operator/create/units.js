// The form asks for quantities and prices in the operator's units. Only the scenario counts in lots.

/** @typedef {Record<string, any>} Draft */

import { money, showMoney } from "../../lib/money.js";
import { asTyped, typedMoney } from "../../lib/typing.js";

/**
 * So many lots, as the text of a box that asks for a quantity.
 * @param {number | string} lots
 * @param {number | string} lot
 */
export const quantityText = (lots, lot) => asTyped(money(lots).times(lot));

/** @param {string} typed Null if it is blank or cannot be read; the form's own check says why. */
function read(typed) {
  try {
    return typedMoney(typed);
  } catch {
    return null;
  }
}

/** @param {Draft} draft */
const hasOddLots = ({ lot }) => Boolean(read(lot)?.compare(1));

/**
 * The headings of the columns for a quantity and for a price.
 * @param {Draft} draft
 */
export function unitHeadings(draft) {
  const units = new Set(draft.goods.map((/** @type {Draft} */ good) => good.unit?.trim()));
  const [unit] = units.size === 1 ? units : [];
  const per = unit ?? "";
  return {
    quantity: per ? `Quantity (${per})` : "Quantity",
    price: (/** @type {string} */ name) => (per || hasOddLots(draft) ? `${name} per ${per || "unit"}` : name),
  };
}

/**
 * What the first few goods come to, where a lot is not one unit or a unit has a name.
 * @param {Draft} draft
 * @returns {string[]}
 */
export function goodsInWords(draft) {
  const [lot, buying] = [read(draft.lot), draft.shape === "buy"];
  return draft.goods.slice(0, 3).flatMap((/** @type {Draft} */ good) => {
    const [quantity, price, unit] = [read(good.supply), read(buying ? good.ceiling : good.reserve), good.unit?.trim()];
    if (!lot || lot.sign <= 0 || !quantity || quantity.sign <= 0 || !(unit || hasOddLots(draft))) return [];
    const amount = (/** @type {typeof lot} */ size) => `${showMoney(size)}${unit ? ` ${unit}` : ""}`;
    const lots = hasOddLots(draft) ? `, in lots of ${amount(lot)}` : "";
    const bound = price?.sign
      ? `, at ${showMoney(price)} per ${unit || "unit"} or ${buying ? "less" : "more"}: ${buying ? "at most" : "at least"} ${showMoney(price.times(quantity))} for all of it`
      : "";
    return `You ${buying ? "buy" : "sell"} ${amount(quantity)} of ${good.name.trim()}${lots}${bound}.`;
  });
}
