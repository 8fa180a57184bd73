// A round's bids as a person would say them: "drop 2 × low at 231, then take mid at 95".

/** @import { Places } from "../../forms/places.js" */
/** @import { Bundle, Exact, Good } from "../../types.js" */
/** @import { Answer, Quantities } from "./types.js" */
/** @typedef {{ good: string, before: number, lots: number, price: Exact, point: Exact }} Change */

import { total } from "../../forms/places.js";
import { money, showLots, showMoney } from "../../lib/money.js";
import { bundleWords, count, listed, own } from "../../lib/words.js";
import { courseWords } from "../../sets/retelling.js";
import { wantedBy } from "./exposure.js";

const [MOST_HELD_NAMED, MOST_PRICED] = [8, 4];

/**
 * Whether the round is one that asks at the starting prices.
 * @param {Quantities} question
 * @param {Places} places
 */
export const isOpening = ({ prices, clock_prices: clock }, { open }) =>
  open.every((/** @type {Good} */ { name }) => prices[name] === clock[name]);

/**
 * The bids in the order of the queue, each with its price point and the lots wanted before it.
 * @param {Quantities} question
 * @param {Answer} answer
 * @returns {Change[]}
 */
export function changesOf({ prices, clock_prices: clock, holding }, { bids }) {
  const levels = new Map();
  return bids
    .map(({ good, lots, price = prices[good] }) => {
      const [before, rise] = [
        levels.get(good) ?? own(holding, good, 0),
        money(clock[good]).minus(prices[good]),
      ];
      levels.set(good, lots);
      const point = rise.sign ? money(price).minus(prices[good]).over(rise) : rise;
      return { good, before, lots, price: money(price), point };
    })
    .sort((one, other) => one.point.compare(other.point));
}

/**
 * @param {Bundle} bundle
 * @param {Places["rules"]} rules
 */
export function heldWords(bundle, rules) {
  const lots = Object.values(bundle).filter(Boolean);
  return lots.length > MOST_HELD_NAMED
    ? `${count(lots.length, "different good")} (${showLots(total(lots), rules.lot)} in all)`
    : bundleWords(bundle, rules);
}

/**
 * A phrase for each bid.
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Places} places
 */
export const deedsOf = (question, answer, { rules }) =>
  changesOf(question, answer).map(({ good, before, lots, price }) => {
    const quantity = before + lots > 1 ? `${showLots(Math.abs(lots - before), rules.lot)} × ` : "";
    const verb = lots < before ? "drop" : before ? "add" : "take";
    return `${verb} ${quantity}${good} at ${showMoney(price, rules.tick)}`;
  });

/**
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Places} places
 */
export function retell(question, answer, places) {
  return isOpening(question, places)
    ? `You want ${heldWords(Object.fromEntries(wantedBy(question, answer)), places.rules)}.`
    : courseWords(heldWords(question.holding, places.rules), deedsOf(question, answer, places));
}

/**
 * How far the prices of what the seat holds can go.
 * @param {Quantities} question
 * @param {Places} places
 */
export function risesWords({ prices, clock_prices: clock, holding }, { rules: { tick } }) {
  const spans = Object.keys(holding).map(
    (good) => `${good} from ${showMoney(prices[good], tick)} to ${showMoney(clock[good], tick)}`,
  );
  return spans.length ? `Prices may rise: ${listed(spans, "and", MOST_PRICED)}.` : "";
}
