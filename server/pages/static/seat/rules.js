// The auction's rules, and this seat's limits, in everyday words.

/** @import { Desk } from "../types.js" */

import { traitsOf } from "../lib/formats.js";
import { hasTotal } from "../lib/tenders.js";
import { durationWords } from "../lib/times.js";
import { own } from "../lib/words.js";

const BY_PATH =
  "What you pay depends on the path that prices take. You may pay or be paid even if you get nothing.";

const DIVISION =
  "Everyone gets one of these and pays a part of the total, such that nobody would rather have another’s. Of all such divisions, this takes the best for whoever gains least.";

const PAYMENTS = {
  vickrey:
    "Winners pay the final prices, less a discount. What remains is what the others would have paid for the same goods, so your own answers decide what you get, but not its price.",
  clearing: "Everyone trades at the final prices.",
  "as-bid": "Winners pay what they bid, so a bid of your full value gains you nothing.",
  "drexl-kleiner": BY_PATH,
  ausubel: BY_PATH,
};

/** @param {string} format */
function formatWords(format) {
  const { sealed, postsPrices, onlyRises, oneLot, fields } = traitsOf(format);
  let how =
    "Prices rise where bidders want more than there is, and fall where they want less, until the two meet.";
  if (sealed) how = "Everyone hands in their bids once, unseen by the others. The best bids are filled.";
  else if (!postsPrices)
    how = "You say at which prices you would swap one good for another, until nobody wants to swap.";
  else if (onlyRises) how = "Prices rise until bidders want no more than there is.";
  else if (fields.startRequired) how = "Prices start high, and move until bidders want all that there is.";
  return oneLot ? `${how} Each bidder gets one item at most.` : how;
}

/**
 * A paragraph for each rule.
 * @param {Desk["state"]["auction"]} auction
 * @returns {string[]}
 */
export function rulesWords(auction) {
  const { format, payments, binding, budget, total, round_seconds: seconds, on_timeout: late } = auction;
  const { sealed, explained, paysPrice } = traitsOf(format);
  const asksAgain = !sealed && !explained;
  const missed = binding ? "is asked no more, and held to their bids so far" : "is struck out";
  const then =
    late === "withdraw"
      ? `Whoever has not answered by then ${missed}.`
      : "After that the round still waits for your answer.";
  return [
    ...(hasTotal({ total })
      ? [DIVISION]
      : [...(explained?.(auction) ?? [formatWords(format)]), paysPrice || own(PAYMENTS, payments, "")]),
    auction.goods.some((/** @type {{ rationed?: boolean }} */ good) => good.rationed) &&
      "If buyers want more than is offered at the highest price allowed, they share it equally, and pay only for what they get.",
    binding &&
      asksAgain &&
      "Your answers are bids. They cannot be taken back, and a later one cannot contradict an earlier one.",
    budget &&
      "You never pay more than your budget. Where it does not cover all that you ask for, you give up what you must, and go on bidding for the rest.",
    seconds
      ? `Each round gives you ${durationWords(seconds)}. ${then}`
      : "Each round waits until everyone has answered.",
  ].filter(Boolean);
}
