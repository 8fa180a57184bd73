// The prices at which other goods are just as good as a holding, as auctioneer/formats/serial_vickrey has a
// bot work them out. A good that the values leave out counts as worth 1 less than its reserve.

/** @import { Amount, Exact, Good, Holding, Valuation } from "../types.js" */

import { money } from "../lib/money.js";
import { own } from "../lib/words.js";

// A power of a float is good to some 15 digits, and these leave a few to spare.
const DIGITS = 13;

/**
 * A function from a good to the price at which it is as good as `holding`.
 * @param {Good[]} goods
 * @param {Valuation} valuation
 * @param {Holding} holding
 * @returns {(good: string) => Exact}
 */
export function equalPrices(goods, valuation, holding) {
  const unwanted = (/** @type {string} */ good) =>
    money(goods.find(({ name }) => name === good)?.reserve ?? 0).minus(1);
  return (valuation.kind === "income" ? byIncome : byCurves)(valuation, holding, unwanted);
}

/** @typedef {(valuation: Valuation, holding: Holding, unwanted: (good: string) => Exact) => (good: string) => Exact} Method */

/**
 * Straight lines between the curves, and parallel shifts beyond them.
 * @type {Method}
 */
const byCurves = ({ values, curves = [{ nothing: 0, prices: values ?? {} }] }, holding, unwanted) => {
  const ranked = [...curves].sort((one, other) => money(one.nothing).compare(other.nothing));
  const column = (/** @type {string | null} */ good) =>
    ranked.map(({ nothing, prices }) =>
      money(good === null ? nothing : (own(prices, good) ?? unwanted(good).plus(nothing))),
    );
  const [held, paid] = [column(holding.good), money(holding.payment)];
  const above = held.findIndex((price) => price.compare(paid) >= 0);
  return (good) => {
    const prices = column(good);
    if (above <= 0) {
      const end = above ? held.length - 1 : 0;
      return prices[end].plus(paid).minus(held[end]);
    }
    const share = paid.minus(held[above - 1]).over(held[above].minus(held[above - 1]));
    return prices[above - 1].plus(prices[above].minus(prices[above - 1]).times(share));
  };
};

/** @type {Method} */
const byIncome = ({ income: earned = 0, alpha = 0, quality: qualities }, holding, unwanted) => {
  const float = (/** @type {Amount | Exact} */ amount) => money(amount).toNumber();
  const [income, exponent] = [float(earned), 1 - float(alpha)];
  // Odd about 0: a trial price may pass the income, and paying more must still be worse.
  const power = (/** @type {number} */ base, by = exponent) => Math.sign(base) * Math.abs(base) ** by;
  const quality = (/** @type {string | null} */ good) =>
    good === null ? 0 : float(own(qualities, good) ?? power(income) - power(income - float(unwanted(good))));
  const utility = quality(holding.good) + power(income - float(holding.payment));
  return (good) => money(earned).minus(power(utility - quality(good), 1 / exponent).toPrecision(DIGITS));
};
