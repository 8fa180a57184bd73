// Values for a total that is to be divided: one for every good, and together they make the total.

/** @import { Entries } from "../entries.js" */

import { h } from "../../lib/dom.js";
import { money, showMoney, sum } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";

/** @type {WeakMap<string[], string>} For what is typed in a form, the odd values that its user stands by. */
const meant = new WeakMap();

/** @type {(value: ReturnType<typeof money>, total: any) => boolean} */
const isOutOfRange = (value, total) => money(total).sign > 0 && (value.sign < 0 || value.compare(total) > 0);

/**
 * `{ body, values }`. `texts` has what is typed, by place.
 *
 * The division favours whoever gains least. Were the sum free, low values all round would be rewarded.
 * @param {Entries} entries
 * @param {string[]} texts
 */
export function sharesView(entries, texts) {
  const { total, tick, lot } = entries.rules;
  /** @type {{ place: number, name: string, supply: number }[]} */
  const goods = entries.places.open;
  const boxes = goods.map((good) => {
    const hint = good.supply > 1 && `For each of ${good.supply} people`;
    const spec = { id: `value-${good.place}`, label: good.name, hint, step: tick };
    return { good, ...entries.amount(texts, good.place, /** @type {any} */ (spec)) };
  });
  const given = sum(boxes.map(({ good, value }) => money(value ?? 0).times(good.supply)));
  const left = money(total).over(lot).minus(given);
  const fewest = Math.min(...goods.map((good) => good.supply));
  // Where every room is shared, whole ticks may not reach the total exactly.
  const off = left.abs().compare(money(tick).times(fewest)) >= 0;
  const gap = `${showMoney(left.abs(), tick)} ${left.sign > 0 ? "is left to place" : "too much"}`;

  const odd = boxes.filter(({ value }) => value && isOutOfRange(money(value).times(lot), total));
  const oddWords = odd.map(({ good, value }) => `${good.name} at ${showMoney(value, tick)}`).join(" and ");
  const isMeant = meant.get(texts) === oddWords;

  function mean() {
    meant.set(texts, oddWords);
    return "stage-title";
  }

  function spread() {
    const blank = boxes.filter(({ value }) => value === undefined);
    const takers = [...(blank.length ? blank : boxes)].sort((a, b) => b.good.supply - a.good.supply);
    let [rest, lots] = [left.over(tick), takers.reduce((count, { good }) => count + good.supply, 0)];
    for (const { good, value } of takers) {
      const share = rest.over(lots).floor();
      texts[good.place] = asTyped(share.times(tick).plus(value ?? 0));
      [rest, lots] = [rest.minus(share.times(good.supply)), lots - good.supply];
    }
    return "stage-title";
  }

  const body = [
    h(
      "p.hint",
      `Split ${showMoney(total, tick)} so that you would be just as happy with any of these at its price. You will never pay more than you put here. Only the operator can see your numbers.`,
    ),
    h(
      ".cells",
      { key: "shares" },
      boxes.map((box) => box.node),
    ),
    h(
      ".row.spread",
      { key: "sum" },
      h("p", { role: "status" }, off ? h("b", `${gap}.`) : `That makes ${showMoney(given, tick)}.`),
      off && entries.button("button.small", "Even out the rest", spread),
    ),
    off && entries.slip(`value-${goods[0].place}`, `These must add up to ${showMoney(total, tick)}.`, true),
    odd.length > 0 &&
      !off &&
      !isMeant &&
      h(
        ".notice.warn.stack.tight",
        { key: "odd" },
        h("p", `You have put ${oddWords}. Below 0 means that the others would have to pay you to take it, and above ${showMoney(total, tick)} that you would pay more than the whole rent.`),
        h(".row", entries.button("button.small", "Yes, I mean that", mean)),
        entries.slip(`value-${odd[0].good.place}`, "Correct these values, or say that you mean them.", true),
      ),
  ];
  return { body, values: Object.fromEntries(boxes.map(({ good, value }) => [good.name, value])) };
}
