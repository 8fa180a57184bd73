// What is on offer, for the operator to look over before the start.

import { h, table } from "../lib/dom.js";
import { findGoods } from "../lib/find_goods.js";
import { money, showPrice } from "../lib/money.js";
import { isRanked } from "../lib/ranks.js";
import { showPayment } from "../lib/results.js";
import { hasTotal, supplyColumn } from "../lib/tenders.js";
import { timeWords } from "../lib/times.js";
import { perUnit } from "../lib/words.js";

const PRICES = { reserve: "Reserve", start: "Start", ceiling: "Ceiling" };

/**
 * The card; null where there are only trades.
 * @param {any} scenario
 * @param {() => void} onChange
 */
export function goodsCard(scenario, onChange) {
  /** @type {any[]} */
  const goods = scenario.goods;
  if (!goods.length) return null;
  const isSet = (/** @type {any} */ good, /** @type {string} */ field) => (good[field] ?? null) !== null;
  // That a sale has no reserve is worth a look too, but not that a purchase has none.
  const matters = (/** @type {any} */ good, /** @type {string} */ field) =>
    isSet(good, field) && (good.supply > 0 || money(good[field]).sign !== 0);
  const priced = !hasTotal(scenario) && !isRanked(scenario);
  const fields = Object.entries(PRICES).filter(([field]) => priced && goods.some((good) => matters(good, field)));
  const supply = supplyColumn(scenario, "Quantity");
  const { controls, shown, more } = findGoods(goods, { id: "on offer", onChange });
  const rows = shown.map((good) => [
    good.name,
    supply.cell(good),
    ...fields.map(([field]) =>
      isSet(good, field) ? perUnit(showPrice(good[field], scenario), good.name, scenario) : "–",
    ),
  ]);
  const columns = ["Good", ...[supply.heading, ...fields.map(([, name]) => name)].map((number) => ({ number }))];
  const facts = [
    hasTotal(scenario) && `The whole rent is ${showPayment(scenario.total, scenario)}.`,
    goods.some((good) => good.secret_reserve) && "Bidders are not shown the limit on the price.",
    scenario.closes_at && `Bidding closes on ${timeWords(scenario.closes_at)}.`,
  ].flatMap((fact) => (fact ? h("p.small", fact) : []));
  return [h("h2", "The goods"), controls, table("The goods", columns, rows), more, facts];
}
