// The auction's rules, and this seat's limits, in everyday words.

/** @import { Desk } from "../types.js" */

import { paymentRule, traitsOf } from "../lib/formats.js";
import { MANUAL_AWARD } from "../lib/notice.js";
import { paymentWords } from "../lib/results.js";
import { hasTotal } from "../lib/tenders.js";
import { durationWords, timeWords } from "../lib/times.js";
import { own } from "../lib/words.js";

const DIVISION =
  "Everyone gets one of these and pays a part of the total, such that nobody would rather have another’s. Of all such divisions, this takes the best for whoever gains least.";

/** @param {string} format */
function formatWords(format) {
  const { sealed, posts_prices, only_rises, one_lot, fields, questions, summary } = traitsOf(format);
  if (Object.keys(questions).length) return summary;
  let how =
    "Prices rise where bidders want more than there is, and fall where they want less, until the two meet.";
  if (sealed) how = "Everyone hands in their bids once, unseen by the others. The best bids are filled.";
  else if (!posts_prices)
    how = "You say at which prices you would swap one good for another, until nobody wants to swap.";
  else if (only_rises) how = "Prices rise until bidders want no more than there is.";
  else if (fields.start_required) how = "Prices start high, and move until bidders want all that there is.";
  return one_lot ? `${how} Each bidder gets one item at most.` : how;
}

/**
 * A paragraph for each rule.
 * @param {Desk["state"]["auction"]} auction
 * @returns {string[]}
 */
export function rulesWords(auction) {
  const { format, payments, binding, budget, total, round_seconds: seconds, on_timeout: late } = auction;
  const { sealed, explained, pays_price: paysPrice, priced, options } = traitsOf(format);
  const filledIn = (/** @type {string} */ text) =>
    text.replace(/\{(\w+)\}/g, (whole, name) => own(auction, name) ?? options?.properties[name]?.default ?? whole);
  const how = explained.length ? explained.map(filledIn) : [formatWords(format)];
  const rule = paymentRule(payments);
  const paying = auction.quote === "rate" ? paymentWords(auction) : priced || rule.as_bid ? rule.explained : rule.summary;
  const asksAgain = !sealed && !explained.length;
  const missed = binding ? "is asked no more, and held to their bids so far" : "is struck out";
  const then =
    late === "withdraw"
      ? `Whoever has not answered by then ${missed}.`
      : "After that the round still waits for your answer.";
  return [
    ...(hasTotal({ total }) ? [DIVISION] : [...how, paysPrice || paying]),
    auction.ask === "windows" &&
      "Each round gives every price a range, and asks what you want anywhere in it. When the round closes your answer is erased, but for what it showed at the prices that were reached.",
    auction.goods.some((/** @type {{ rationed?: boolean }} */ good) => good.rationed) &&
      "If buyers want more than is offered at the highest price allowed, they share it equally, and pay only for what they get.",
    binding &&
      asksAgain &&
      "Your answers are bids. They cannot be taken back, and a later one cannot contradict an earlier one.",
    budget &&
      "You never pay more than your budget. Where it does not cover all that you ask for, you give up what you must, and go on bidding for the rest.",
    auction.goods.some((/** @type {{ secret_reserve?: boolean }} */ good) => good.secret_reserve) &&
      "The house has a limit that it keeps secret. A bid beyond it is taken like any other, and wins nothing.",
    auction.goods.some((/** @type {{ noncompetitive?: number }} */ good) => good.noncompetitive) &&
      `Market bids are filled first, and share their limit pro rata. They get the ${rule.as_bid ? "average of the other accepted bids" : "same terms as the others"}.`,
    auction.award === "manual" && MANUAL_AWARD,
    auction.closes_at
      ? `Bidding closes on ${timeWords(auction.closes_at)}. Until then you can amend your list or take it back.`
      : seconds
      ? `Each round gives you ${durationWords(seconds)}. ${then}`
      : "Each round waits until everyone has answered.",
  ].filter(Boolean);
}
