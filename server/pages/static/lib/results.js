// What the operator's results and a bidder's say alike.

import { h } from "./dom.js";
import { paymentRule, traitsOf } from "./formats.js";
import { plainly } from "./messages.js";
import { money, showLots, showPrice } from "./money.js";
import { isRanked } from "./ranks.js";
import { onlyBuys } from "./tenders.js";
import { own, perUnit, soMuch } from "./words.js";

export const RECEIPT_WORDS =
  "Keep it in case of a dispute. With it, anyone who is given the auction’s log can check that it was not altered.";

/** An amount paid for whole lots, with as many decimals as any such amount can have. */
export const showPayment = (amount, { tick, lot, format }) =>
  showPrice(amount, { tick: money(tick).times(lot), format });

/** "2 × low at 400", whether bought or sold. It is "2 × low" if `prices` has none for the good. */
export function lotsAtPrice(good, lots, prices, rules) {
  const price = own(prices, good);
  const held = soMuch(showLots(Math.abs(lots), rules.lot), good, rules);
  return price === undefined ? held : `${held} at ${perUnit(showPrice(price, rules), good, rules)}`;
}

/** Why payments are what they are. */
export function paymentWords({ format, payments, goods, quote = "price" }) {
  const [{ pays_price: paysPrice, priced }, rule] = [traitsOf(format), paymentRule(payments)];
  if (paysPrice) return paysPrice;
  if (quote === "rate")
    return `The lowest rates win, and each accepted bid gets ${rule.as_bid ? "its own rate" : "the highest rate accepted"}.`;
  if (rule.as_bid)
    return `Each winner’s payment is its own bids for what it won.${priced && !traitsOf(format).sealed ? " The prices only say which bids were accepted." : ""}`;
  if (!priced) return rule.summary;
  if (rule.truthful && onlyBuys(goods))
    return "Each seller gets price × quantity, plus the Vickrey bonus. That makes what its lots would have cost the house without it, which is why honest offers pay best.";
  if (rule.truthful)
    return "Each payment is price × quantity, less the Vickrey discount. What remains is what those lots would have been worth to the others, which is why honest bidding pays best.";
  if (rule.by_path)
    return "Under this rule a payment depends on the path that prices took, even for those who get nothing.";
  return rule.explained;
}

/** For a result whose winners are not proved best. */
export const gapWords = (gap, rules) =>
  `Not proved best: the search ran out of time, and another choice of winners could be better by up to ${showPayment(gap, rules)}.`;

/** `{ title, body }` for an auction that failed or was cancelled. */
export function unfinished({ status, reason }, rules) {
  const failed = status === "failed";
  return {
    title: failed ? "The auction failed." : "The auction was cancelled.",
    body: [
      failed && h("p.notice.bad", plainly(reason)),
      h("p", isRanked(rules) ? "Nobody gets a place." : "Nobody gets or pays anything."),
    ],
  };
}
