// What a seat is told of a tender besides its own list: the terms on each good, and what each bid won.

import { h, table } from "../lib/dom.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { money, showLots, showMoney, sum } from "../lib/money.js";
import { awardWords, inRates, NO_CASH, noticeTables } from "../lib/notice.js";
import { paymentWords, showPayment } from "../lib/results.js";
import { listed, packageWords, measured } from "../lib/words.js";

/** @typedef {Record<string, any>} State */

const MOST_NOTICED = 4;

/**
 * `[name, text]` for each guard that some good has.
 * @param {Record<string, any>[]} goods
 * @param {any} rules
 */
export function guardFacts(goods, rules) {
  const lots = (/** @type {number} */ amount, /** @type {string} */ name) => measured(showLots(amount, rules.lot), name, rules);
  /** @type {[string, (good: Record<string, any>) => unknown][]} */
  const guards = [
    ["Least bid", ({ name, min_bid: least }) => least && lots(least, name)],
    [`${inRates(rules) ? "Rates" : "Prices"} allowed`, ({ price_band: band }) => band && `${showMoney(band[0])} to ${showMoney(band[1])}`],
    ["Market bids get at most", ({ name, noncompetitive: most }) => most && `${lots(most, name)} between them`],
  ];
  return guards.map(([label, words]) => {
    const told = goods.filter(words).map((good) => (goods.length > 1 ? `${good.name}: ${words(good)}` : words(good)));
    return told.length > 0 && [label, listed(told, "and", 8)];
  });
}

/**
 * The bill where each accepted bid has a line of its own.
 * @param {{ awards: import("../lib/notice.js").Award[], payment: string }} result
 * @param {Record<string, any>} rules
 */
export function awardsBill({ awards, payment }, rules) {
  if (!awards.length) return h("p.lede", inRates(rules) ? "Nothing is allotted to you." : "You pay nothing.");
  // Only in a sealed list does a bidder know its bids by their numbers.
  const { sealed, fields } = traitsOf(rules.format);
  const label = (/** @type {import("../lib/notice.js").Award} */ each) =>
    !sealed || fields.blocks ? packageWords(each.bundle, rules) : `${each.bid === null ? "" : `Bid ${each.bid + 1}: `}${awardWords(each, rules)}`;
  if (inRates(rules)) {
    const amount = (/** @type {any} */ { good, lots }) => measured(showLots(lots, rules.lot), good, /** @type {any} */ (rules));
    const rows = awards.map((each) => [label(each), amount(each)]);
    const total = showLots(sum(awards.map((each) => money(each.lots))), rules.lot);
    return [table("Your allotment", ["Bid", { number: "Allotted" }], rows, ["In all", total]), h("p.hint", NO_CASH)];
  }
  const side = money(payment).sign < 0 ? -1 : 1;
  const row = (/** @type {string} */ name, /** @type {any} */ amount) =>
    h("tr", h("th", { scope: "row" }, name), h("td.number", showPayment(money(amount).times(side), /** @type {any} */ (rules))));
  return [
    h(
      "table.bill",
      { "aria-label": "Your payment" },
      h("tbody", awards.map((each) => row(label(each), each.amount ?? money(each.price).times(each.lots).times(rules.lot)))),
      h("tfoot", row(side < 0 ? "You receive" : "You pay", payment)),
    ),
    h("p.hint", paymentWords(/** @type {any} */ (rules))),
  ];
}

/**
 * @param {{ awards?: unknown[] }} result
 * @param {Record<string, any>} rules
 */
export function isBilledByBid({ awards }, { format, payments }) {
  const rule = paymentRule(payments);
  return Boolean(awards) && (rule.as_bid || rule.at_cut_off || traitsOf(format).packages);
}

/** @param {{ rejected?: { bids: number[], reason: string } }} result */
export const rejection = ({ rejected }) =>
  rejected &&
  h(
    "p.notice.warn",
    `The operator rejected your bid${rejected.bids.length > 1 ? "s" : ""} ${listed(rejected.bids.map((bid) => String(bid + 1)), "and", 12)}: `,
    h("span.written", rejected.reason),
  );

/** @param {State} state */
export const noticeCard = ({ result, auction }) =>
  result?.statistics &&
  h(
    "section.card.stack",
    { key: "notice", "aria-label": "Notice of results" },
    h("h2", "Notice of results"),
    noticeTables(result.statistics, auction, Math.max(MOST_NOTICED, Object.keys(result.bundle).length)),
  );
