// One stop on a good's line: what I do, how many, and at which price.

/** @import { Places } from "../forms/places.js" */
/** @import { Entries, Exact, Leg } from "../types.js" */
/** @import { Stop, Tied } from "../sets/stops.js" */

import { h } from "../lib/dom.js";
import { money, priceAfter, showMoney } from "../lib/money.js";
import { asTyped } from "../lib/typing.js";
import { capitalised } from "../lib/words.js";
import { moveOf } from "../sets/stops.js";

/** @typedef {{ good: number, partner: number, lots: string, price: string, instead: boolean, recalled?: boolean }} Row */

/** Where a stop at the leg's first price stands among the others: after the last answer, and before the first tick. */
const AT_ONCE = 0.5;

/** A stop's `after` as an answer has it. */
export const wholeTicks = Math.floor;

/**
 * The draft of a stop, which may have no price yet.
 * @param {Places} places
 * @param {Leg} leg
 * @param {Omit<Stop, "after"> & { after?: number }} stop
 * @returns {Row}
 */
export function rowFor({ goods, rules }, leg, { good, partner, lots, after, instead = false }) {
  const price = after ? asTyped(priceAfter(leg, goods[good].name, after, rules.tick)) : "";
  return { good, partner, lots: asTyped(money(lots).times(rules.lot)), price, instead };
}

/**
 * The `stop` that `rows[index]` stands for, which comes last of all while it has no price. `draw` gives its
 * controls, once it is known where it leads.
 * @param {Entries} entries
 * @param {Leg} leg
 * @param {Tied} standing
 * @param {Row[]} rows
 * @param {number} index
 */
export function readStop(entries, leg, standing, rows, index) {
  const { places, rules } = entries;
  const [row, id] = [rows[index], `stop-${index}`];
  const { name } = places.goods[row.good];
  const at = (/** @type {number} */ after) => priceAfter(leg, name, after, rules.tick);
  const shown = (/** @type {number} */ after) => showMoney(at(after), rules.tick);
  const ticksTo = (/** @type {Exact} */ price) =>
    price.minus(leg.prices[name]).over(rules.tick).times(leg.direction[name]).toNumber();
  const { words, most } = moveOf(places, places.raised(leg), standing, row) ?? {
    words: `change ${name}`,
    most: 1,
  };
  const price = entries.amount(row, "price", {
    id: `${id}-price`,
    label: `${capitalised(words)} at`,
    placeholder: "price",
    step: rules.tick,
    signed: [0, leg.ticks].some((after) => at(after).sign < 0),
    check: (/** @type {Exact} */ typed) => ticksTo(typed) < 0 && `The price is at ${shown(0)} already.`,
  });
  const lots =
    most > 1 ? entries.lots(row, "lots", { id: `${id}-lots`, label: "How many", fewest: 1, most }) : null;
  const after = price.value ? ticksTo(price.value) || AT_ONCE : Infinity;
  const onchange = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
    row.instead = target.checked;
    entries.form.edited();
  };

  /** @param {{ either: boolean } | null} outcome */
  function draw(outcome) {
    let note = row.recalled ? "From what you said before." : "";
    if (after === Infinity)
      note = `The price of ${name} at which you do not mind either way. It may lie beyond this round.`;
    else if (!outcome) note = "Not used: by then there is none left to change.";
    else if (after > leg.ticks) note = "Beyond this round. It is kept on this device for later.";
    return h(
      ".stop",
      { key: id, role: "group", "aria-label": capitalised(words) },
      price.node,
      lots?.node,
      outcome?.either &&
        h(
          "label.check",
          h("input", { type: "checkbox", checked: row.instead, onchange }),
          "Only instead of the other change at this point",
        ),
      h(".note", h("p.hint", note), entries.remover(rows, index, `“${words}”`, `keep-${row.good}`)),
    );
  }

  return {
    row,
    stop: { good: row.good, partner: row.partner, lots: lots?.value ?? 1, after, instead: row.instead },
    draw,
  };
}
