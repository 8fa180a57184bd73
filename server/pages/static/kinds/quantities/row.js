// One good's row of the bidder's form, with its steps: so many lots, from this price up.

/** @import { Desk, Entries, Exact, Good } from "../../types.js" */
/** @import { Planned, Quantities } from "./types.js" */
/** @typedef {{ lots: string, price: string }} Step */
/** @typedef {{ question: Quantities, desk: Desk, opening: boolean, demand: any, weighted: boolean }} Setting */
/** @typedef {Good & { supply: number, points?: number }} Offered */

import { h } from "../../lib/dom.js";
import { money, showLots, showMoney } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { count, own } from "../../lib/words.js";
import { worthWords } from "../../questions/worth.js";

/** @type {Record<string, string>} For a phone, where the figures share a line. */
const SHORT_NAMES = { "Price now": "Price", "May rise to": "up to", "Total demand": "Demand" };

/** @param {Setting} setting */
const figureNames = ({ opening, demand }) =>
  opening ? ["Price"] : ["Held", "Price now", "May rise to", ...(demand ? ["Total demand"] : [])];

/** @param {Setting} setting */
export const headings = (setting) => [
  h("th", { scope: "col" }, "Good"),
  figureNames(setting).map((name) => h("th.number", { scope: "col" }, name)),
  h("th", { scope: "col" }, setting.opening ? "I want" : "My change"),
];

/**
 * Whether anything has been typed for a good that is not what the seat holds.
 * @param {Setting} setting
 * @param {Offered} good
 * @param {Step[] | undefined} steps
 * @param {Entries} entries
 */
export const isTouched = ({ question }, good, steps, entries) =>
  Boolean(steps?.some(({ lots }) => lots !== entries.quantity(own(question.holding, good.name, 0))));

/**
 * @param {Setting} setting
 * @param {Offered} good
 * @param {Record<number, Step[]>} drafted
 * @param {Entries} entries
 */
export function goodRow(setting, good, drafted, entries) {
  const { question, desk, opening, demand, weighted } = setting;
  const { name, place } = good;
  const { tick, lot } = entries.rules;
  const held = own(question.holding, name, 0);
  const steps = (drafted[place] ??= [{ lots: entries.quantity(held), price: asTyped(question.prices[name]) }]);
  const { nodes, planned, bids } = stepControls(setting, good, steps, entries);
  const posted = showMoney(question.prices[name], tick);
  const figures = opening
    ? [posted]
    : [
        showLots(held, lot),
        posted,
        showMoney(question.clock_prices[name], tick),
        demand && showLots(own(demand, name, [0])[0], lot),
      ];
  const about = [
    `${showLots(good.supply, lot)} on offer`,
    weighted && `${count(good.points ?? 1, "point")} each`,
    worthWords(desk, name),
  ];
  const node = h(
    "tr",
    { key: place, class: planned.length > 0 && "changed" },
    h("th", { scope: "row" }, name, " ", h("span.hint", about.filter(Boolean).join(" · "))),
    figureNames(setting).map((label, index) =>
      h("td.number", { "data-label": SHORT_NAMES[label] ?? label }, figures[index]),
    ),
    h("td.steps", nodes),
  );
  return { node, planned, bids };
}

/**
 * @param {Setting} setting
 * @param {Offered} good
 * @param {Step[]} steps
 * @param {Entries} entries
 */
function stepControls({ question, opening }, { name, place, most }, steps, entries) {
  const { tick } = entries.rules;
  const [posted, clock] = [question.prices[name], question.clock_prices[name]];
  const id = (/** @type {string} */ part, /** @type {number} */ index) => `good-${place}-${part}-${index}`;
  /** @type {Planned[]} */
  const planned = [];
  let [level, way] = [own(question.holding, name, 0), 0];
  /** @type {Exact | undefined} */
  let lastPrice;

  /** @type {(price: Exact, cuts: boolean) => string | false | undefined} */
  const priceSlip = (price, cuts) => {
    if (cuts && price.compare(posted) < 0) return `The price is already ${showMoney(posted, tick)}.`;
    if (!cuts && (price.compare(posted) < 0 || price.compare(clock) > 0))
      return `Use a price from ${showMoney(posted, tick)} to ${showMoney(clock, tick)}.`;
    return lastPrice && price.compare(lastPrice) <= 0 && `Use a price above ${showMoney(lastPrice, tick)}.`;
  };

  const nodes = steps.map((step, index) => {
    const which = index ? `, step ${index + 1}` : "";
    const lots = entries.lots(step, "lots", {
      id: id("lots", index),
      label: index ? "Then" : "I want",
      name: `I want of ${name}${which}`,
      fewest: way > 0 ? level : 0,
      most: way < 0 ? level : most,
    });
    const changes = lots.value !== undefined && lots.value !== level;
    const price =
      !opening &&
      lots.value !== level &&
      entries.amount(step, "price", {
        id: id("price", index),
        label: "From the price",
        name: `From the price of ${name}${which}`,
        step: tick,
        check: (/** @type {Exact} */ price) => priceSlip(price, (lots.value ?? 0) < level),
      });
    if (changes && lots.value !== undefined) {
      [way, level] = [Math.sign(lots.value - level), lots.value];
      planned.push({ good: name, lots: level, price: String((price && price.value) || posted), way });
      lastPrice = (price && price.value) || lastPrice;
    }
    const remover = index > 0 && entries.remover(steps, index, `step ${index + 1} of ${name}`, id("lots", 0));
    return h(".quantity-step", { key: index }, lots.node, price && price.node, remover);
  });

  const bids = planned
    .filter(({ price }) => money(price).compare(clock) <= 0)
    .map(({ good, lots, price }) => ({ good, lots, price }));
  const later =
    bids.length < planned.length && h("p.hint", { key: "later" }, "This is kept for a later round.");
  const goesOn = lastPrice && (way < 0 ? level > 0 : lastPrice.compare(clock) < 0 && level < most);
  const addStep = () => id("price", steps.push({ lots: entries.quantity(level + way), price: "" }) - 1);
  const adder =
    goesOn &&
    entries.button("button.quiet.small", way < 0 ? "Cut more later" : "Add more later", addStep, {
      "aria-label": `${way < 0 ? "Cut" : "Add"} more later: ${name}`,
    });
  return { nodes: [nodes, later, adder], planned, bids };
}
