// The words for an auction in which the house buys, bids are paid as bid, or a total is divided.

import { paymentRule } from "./formats.js";
import { money, showLots, showMoney } from "./money.js";
import { RANKS_TITLE } from "./ranks.js";
import { listed, measured, own, soMuch } from "./words.js";

/** @typedef {{ name: string, supply: number, ceiling?: string | null }} Good */
/** @typedef {{ goods: Good[], lot: any, tick: any }} Goods */
/** @typedef {{ unmet?: Record<string, number>, rationed?: object, manual_award?: { supply?: object }, house_balance: string }} Ending */

/** The auctions that are known by name: a format, paid as bid. */
export const NAMED_AUCTIONS = [
  {
    title: "First-price auction",
    format: "product-mix",
    text: "Sealed bids, and each winner pays what it bid, as in most tenders. Honesty does not pay.",
  },
  {
    title: "Dutch auction",
    format: "descending",
    text: "Prices fall, and a winner pays the price at which it took each lot. Honesty does not pay.",
  },
];

/**
 * What an auction's rules are called, if they have a name of their own.
 * @param {{ format: string, payments: string, total?: unknown, ranked?: unknown, closes_at?: string, award?: string, quote?: string }} rules
 */
export function knownAs({ format, payments, total, ranked, closes_at: closes, award, quote }) {
  if (ranked) return RANKS_TITLE;
  if (hasTotal({ total })) return "A fair division";
  const { as_bid: asBid, at_cut_off: atCutOff } = paymentRule(payments);
  if (quote === "rate") return `Tender · ${asBid ? "each at its own rate" : "one rate at the cut-off"}`;
  if (atCutOff || (asBid && (closes || award === "manual"))) return `Tender · ${asBid ? "pay as bid" : "one price at the cut-off"}`;
  return asBid ? NAMED_AUCTIONS.find((each) => each.format === format)?.title : undefined;
}

/** @param {{ total?: unknown }} rules */
export const hasTotal = ({ total }) => total !== undefined && total !== null;

/** @param {{ supply?: number }[]} goods */
export const onlyBuys = (goods) =>
  goods.some(({ supply = 1 }) => supply < 0) && goods.every(({ supply = 1 }) => supply <= 0);

/**
 * The heading and the cell for a column of supplies.
 * @param {Goods} rules
 * @param {string} usual
 */
export function supplyColumn({ goods, lot }, usual) {
  const buying = onlyBuys(goods);
  return {
    heading: buying ? "The house buys" : usual,
    cell: (/** @type {Good} */ { name, supply }) =>
      `${supply < 0 && !buying ? "buys " : ""}${measured(showLots(Math.abs(supply), lot), name, { goods })}`,
  };
}

/**
 * The lots of a good that the house set out to buy, and got.
 * @param {Good} good
 * @param {Ending} result
 */
export const houseBought = ({ name, supply }, { unmet }) => Math.max(0, -supply - own(unmet, name, 0));

/**
 * Sentences on what the house bought and what it did not get.
 * @param {Goods} rules
 * @param {Ending} result
 * @param {string} spent
 */
export function purchaseWords({ goods, lot }, result, spent) {
  const named = (/** @type {(good: Good) => number} */ lots) =>
    listed(
      goods.filter((good) => lots(good) > 0).map((good) => soMuch(showLots(lots(good), lot), good.name, { goods })),
      "and",
      8,
    );
  const unmet = (/** @type {Good} */ good) => own(result.unmet, good.name, 0);
  const lacking = named((good) => unmet(good) + Math.min(0, good.supply));
  const buyers = result.rationed ? `Buyers share what there is, and go without ${lacking}.` : `The house owes ${lacking} to bidders.`;
  return {
    bought:
      onlyBuys(goods) &&
      money(result.house_balance).sign <= 0 &&
      `The house bought ${named((good) => houseBought(good, result)) || "nothing"}, and spent ${spent}.`,
    unmet:
      named(unmet) &&
      (Object.keys(result.manual_award?.supply ?? {}).length
        ? `The award leaves ${named(unmet)} unbought.`
        : `Too little was offered at the ceiling, where ${named(unmet)} is still wanted.${lacking && ` ${buyers}`}`),
  };
}

/**
 * `[name, text]` for what the house allows one seat.
 * @param {Goods & { may_buy: Record<string, number>, max_lots: number | null, budget: string | null,
 *   may_sell?: Record<string, number>, total: string | null }} brief
 * @returns {[string, string][]}
 */
export function limitFacts({ may_buy: caps, may_sell: sold = {}, max_lots: inAll, budget, total, lot, tick, goods }) {
  if (total !== null) return [["To be shared", showMoney(total, tick)]];
  const most = Object.entries(caps).map(([good, lots]) => soMuch(showLots(lots, lot), good, { goods }));
  const together = inAll === null ? "" : `${showLots(inAll, lot)} in all`;
  const sells = Object.values(sold).some(Boolean);
  if (together && !sells) most.push(together);
  /** @type {[string, string][]} */
  const facts = [
    ["You may buy at most", listed(most, "and", 8)],
    ["You may sell at most", sells ? together : ""],
    ["Your budget", budget === null ? "" : showMoney(budget, tick)],
  ];
  return facts.filter(([, text]) => text);
}
