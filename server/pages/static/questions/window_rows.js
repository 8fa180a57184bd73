// What is typed in answer to a window: rows of lots and prices, and the way between those and a valuation.

/** @import { Places } from "../forms/places.js" */
/** @import { Exact, Good, Valuation, Window } from "../types.js" */

import { total } from "../forms/places.js";
import { money } from "../lib/money.js";
import { asTyped, typedMoney } from "../lib/typing.js";
import { highest } from "../answers/stake.js";
import { keepsStanding } from "../answers/standing.js";
import { ranges } from "../sets/best.js";
import { readBest } from "../sets/best_wire.js";

/** @typedef {{ good: number, side: number, lots: string, price: string, recalled?: boolean }} Row `side` is −1 for a sale. */
/** @typedef {{ rows: Row[], limit: string }} Draft */
/** @typedef {{ good: number, side: number, lots: number, price: Exact | null }} Lots No price keeps them throughout. */

export const MOST_LINES = 8;

/** @type {(good: number, side: number) => Row} */
export const emptyRow = (good, side) => ({ good, side, lots: "0", price: "" });

/** @param {Places} places Whether a price for each good is all there is to say. */
export const takesOneOfSeveral = (places) => places.mostInAll === 1 && !places.sells && places.open.length > 1;

/**
 * Whether a row from an earlier round lies behind this window. It is kept out of sight, for prices may come back.
 * @type {(places: Places, question: Window, row: Row) => boolean}
 */
export function isPassed(places, { low, high, prices }, { good, side, price, recalled }) {
  const { name } = places.goods[good];
  if (!recalled || takesOneOfSeveral(places) || prices[name] !== (side > 0 ? low : high)[name]) return false;
  try {
    return side * typedMoney(price).compare(prices[name]) < 0;
  } catch {
    return false;
  }
}

/**
 * @param {Places} places
 * @param {Window} question
 * @param {Lots[]} all
 * @param {number | null} [limit] The most lots in all that the bidder wants.
 * @returns {Valuation}
 */
export function valuationOf(places, { low, high }, all, limit) {
  const { goods, rules } = places;
  const priced = all
    .filter(({ lots }) => lots)
    .map(({ good, side, lots, price }) => {
      const { name } = goods[good];
      return { name, side, lots, price: price ?? money(rules.tick).times(side).plus((side > 0 ? high : low)[name]) };
    })
    .sort((one, other) => other.price.compare(one.price));
  const most = places.oneLot ? 1 : limit;
  if (!most) {
    const bids = priced.map(({ name, side, lots, price }) => ({
      quantity: lots,
      values: { [name]: String(price) },
      caps: undefined,
      side: side > 0 ? undefined : "sell",
    }));
    return { kind: "bids", bids };
  }
  const valuesOf = (/** @type {string} */ good) =>
    priced.flatMap(({ name, lots, price }) => (name === good ? Array(Math.min(lots, most)).fill(String(price)) : []));
  return { kind: "marginal", values: Object.fromEntries(priced.map(({ name }) => [name, valuesOf(name)])), limit: most };
}

/**
 * The draft that this device last sent, if it still holds. Otherwise one that keeps what stands.
 * @param {Places} places
 * @param {Window} question
 * @param {Draft | null} sent
 * @returns {Draft}
 */
export function draftFor(places, question, sent) {
  const few = places.open.length <= MOST_LINES ? places.open : [];
  /** @type {Row[]} */
  const empty = few.map((/** @type {Good} */ { place, most }) => emptyRow(place, most ? 1 : -1));
  if (!question.standing) return { rows: empty, limit: "" };
  const lots = (/** @type {string} */ text) => typedMoney(text).over(places.rules.lot).toNumber();
  const read = (sent?.rows ?? []).map((row) => {
    const price = row.price.trim() ? typedMoney(row.price) : null;
    return { ...row, price, lots: takesOneOfSeveral(places) ? Number(Boolean(price)) : lots(row.lots) };
  });
  const limit = sent?.limit?.trim() ? lots(sent.limit) : null;
  const draft =
    sent?.rows && keepsStanding(places, valuationOf(places, question, read, limit), question)
      ? { ...sent, rows: sent.rows.filter((_, at) => read[at].lots).map((row) => ({ ...row, recalled: true })) }
      : fromStanding(places, question);
  const lacking = empty.filter(({ good }) => takesOneOfSeveral(places) && !draft.rows.some((row) => row.good === good));
  return { ...draft, rows: [...draft.rows, ...lacking] };
}

/**
 * Lots that are certain are kept, and those in a tie go at the prices now. Where one lot stands in for another,
 * all are valued alike above their prices.
 * @type {(places: Places, question: Window) => Draft}
 */
function fromStanding(places, question) {
  const { rules, nothing } = places;
  const { low, high } = ranges(readBest(places, question.standing ?? {}));
  const quantity = (/** @type {number} */ lots) => asTyped(money(lots).times(rules.lot));
  /** @type {Good[]} */
  const goods = places.open;
  const inAll = Math.max(Math.abs(low[nothing]), Math.abs(high[nothing]));
  const isSwap = !places.sells && total(goods.map(({ place }) => Math.max(-low[place], high[place]))) > inAll;
  const widths = goods.map(({ name }) => money(question.high[name]).minus(question.low[name]));
  const margin = highest([money(0), ...widths]).plus(rules.tick);
  const lead = isSwap && low[nothing] === high[nothing] ? margin : money(0);
  const rows = goods.flatMap(({ name, place, sign }) => {
    const [fewest, most] = sign > 0 ? [low[place], high[place]] : [-high[place], -low[place]];
    const above = (/** @type {Exact} */ amount) => asTyped(amount.plus(question.prices[name]));
    return [1, -1].flatMap((side) => {
      const [sure, all] = (side > 0 ? [fewest, most] : [-most, -fewest]).map((lots) => Math.max(0, lots));
      const parts = [
        { lots: sure, price: isSwap || takesOneOfSeveral(places) ? above(lead.plus(margin)) : "" },
        { lots: all - sure, price: above(lead) },
      ];
      return parts.filter(({ lots }) => lots).map(({ lots, price }) => ({ good: place, side, lots: quantity(lots), price }));
    });
  });
  return { rows, limit: isSwap && !places.oneLot ? quantity(inAll) : "" };
}
