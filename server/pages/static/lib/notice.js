// A tender's figures: the notice of results, and the words for rates and for what a bid won.

import { h, table } from "./dom.js";
import { paymentRule, traitsOf } from "./formats.js";
import { money, showLots, showMoney } from "./money.js";
import { bundleWords, measured, own, perUnit, soMuch } from "./words.js";

/** @typedef {Record<string, any>} Rules A scenario, a brief, or the projector's state. */
/** @typedef {{ bidder: string, bid: number | null, good?: string, lots?: number, price?: string, bundle?: Record<string, number>, amount?: string }} Award */
/**
 * @typedef {object} Figures
 * @property {number} tendered
 * @property {number} accepted
 * @property {number} [noncompetitive]
 * @property {string | null} cover
 * @property {string | null} cut_off
 * @property {string | null} average
 * @property {string | null} best
 * @property {string | null} allotted_at_cut_off
 * @property {number} bidders
 * @property {number} winners
 */

/** Why a seat has left, if it sent no list in time. */
export const SILENT = "no bids by the close";

export const MANUAL_AWARD = "After the close the operator sees the bids, and may lower the quantity, reject bids with a reason, or cancel.";

export const NO_CASH = "These are amounts and rates. Turning a rate into a price or a sum to pay is left to the issuer.";

/** @param {Rules} rules */
export const inRates = ({ quote }) => quote === "rate";

/** @param {Rules} rules Whether what counts is the worst bid accepted, and no price that clears the market. */
export function hasCutOff({ format, payments }) {
  const [{ sealed, priced }, rule] = [traitsOf(format), paymentRule(payments)];
  return sealed && priced && (rule.as_bid || rule.at_cut_off);
}

/**
 * Whether each bid names a price, as a rate or a market bid does not. Only then has a list a cost.
 * @param {{ values?: Record<string, unknown> }[]} bids
 * @param {{ quote?: string }} rules
 */
export const namesPrices = (bids, { quote }) =>
  quote !== "rate" && !bids.some(({ values = {} }) => Object.values(values).includes("market"));

/**
 * A price with its currency and unit, or a rate, which has neither.
 * @param {any} value
 * @param {string} good
 * @param {Rules} rules
 */
export const showQuote = (value, good, rules) =>
  inRates(rules) ? showMoney(value) : perUnit(showMoney(value, rules.tick), good, /** @type {any} */ (rules));

/**
 * "300 × bills at 99.20", or a package with what is paid for it.
 * @param {Award} award
 * @param {Rules} rules
 */
export function awardWords({ good, lots = 0, price, bundle, amount = "0" }, rules) {
  if (good === undefined) return `${bundleWords(bundle, rules)}, for ${showMoney(money(amount).abs(), rules.tick)}`;
  const held = soMuch(showLots(Math.abs(lots), rules.lot), good, /** @type {any} */ (rules));
  return `${held} at ${inRates(rules) ? "a rate of " : ""}${showQuote(price, good, rules)}`;
}

/**
 * @param {string | null} ratio
 * @param {number} times
 */
const twoPlaces = (ratio, times) => ratio && showMoney(money(ratio).times(times).toFixed(2));

/**
 * `[label, value]` for each figure of one good.
 * @param {{ name: string, supply: number }} good
 * @param {Figures} figures
 * @param {Rules} rules
 */
function figureRows({ name, supply }, figures, rules) {
  const [what, buying] = [inRates(rules) ? "rate" : "price", supply < 0];
  const lots = (/** @type {number} */ amount) => measured(showLots(amount, rules.lot), name, /** @type {any} */ (rules));
  const quote = (/** @type {string | null} */ value) => value && showQuote(value, name, rules);
  const share = twoPlaces(figures.allotted_at_cut_off, 100);
  return [
    [buying ? "Sought" : "Offered", supply !== 0 && lots(Math.abs(supply))],
    ["Tendered", lots(figures.tendered)],
    [inRates(rules) ? "Allotted" : "Accepted", lots(figures.accepted)],
    ["Of that, to market bids", figures.noncompetitive && lots(figures.noncompetitive)],
    ["Bid-to-cover ratio", twoPlaces(figures.cover, 1)],
    [`Cut-off ${what}`, quote(figures.cut_off)],
    ["Allotted at the cut-off", share && `${share}%`],
    [`Average ${what} accepted`, quote(figures.average)],
    [`${buying || inRates(rules) ? "Lowest" : "Highest"} ${what}`, quote(figures.best)],
    ["Bidders", showMoney(figures.bidders)],
    ["Successful bidders", showMoney(figures.winners)],
  ].filter(([, value]) => value);
}

/**
 * A table for each of the first `most` goods. It names no bidder.
 * @param {Record<string, Figures>} statistics
 * @param {Rules} rules
 */
export function noticeTables(statistics, rules, most = Infinity) {
  /** @type {{ name: string, supply: number }[]} */
  const goods = rules.goods.filter((/** @type {{ name: string }} */ { name }) => own(statistics, name));
  const tables = goods
    .slice(0, most)
    .map((good) => table(`Results for ${good.name}`, [good.name, { number: "Result" }], figureRows(good, statistics[good.name], rules)));
  return h(".stack.notice-tables", tables, goods.length > most && h("p.hint", `The notice of results has all ${showMoney(goods.length)} goods.`));
}
