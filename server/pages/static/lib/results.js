// What the operator's results and a bidder's say alike.

import { h } from "./dom.js";
import { traitsOf } from "./formats.js";
import { plainly } from "./messages.js";
import { money, showLots, showPrice } from "./money.js";
import { isRanked } from "./ranks.js";
import { onlyBuys } from "./tenders.js";

/** An amount paid for whole lots, with as many decimals as any such amount can have. */
export const showPayment = (amount, { tick, lot, format }) =>
  showPrice(amount, { tick: money(tick).times(lot), format });

/** "2 × low at 400", whether bought or sold. */
export const lotsAtPrice = (good, lots, prices, rules) =>
  `${showLots(Math.abs(lots), rules.lot)} × ${good} at ${showPrice(prices[good], rules)}`;

/** Why payments are what they are. */
export function paymentWords({ format, payments, goods }) {
  const { paysPrice } = traitsOf(format);
  if (paysPrice) return paysPrice;
  if (payments === "clearing") return "Everyone trades at the final prices, with no discount.";
  if (payments === "as-bid")
    return "Each winner’s payment is its own bids for what it won. The prices only say which bids were accepted.";
  if (payments === "vickrey" && onlyBuys(goods))
    return "Each seller gets price × quantity, plus the Vickrey bonus. That makes what its lots would have cost the house without it, which is why honest offers pay best.";
  if (payments === "vickrey")
    return "Each payment is price × quantity, less the Vickrey discount. What remains is what those lots would have been worth to the others, which is why honest bidding pays best.";
  return "Under this rule a payment depends on the path that prices took, even for those who get nothing.";
}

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
