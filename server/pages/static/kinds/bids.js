// `bids`: one sealed list of bids.

/** @import { Kind, WrittenBid } from "../types.js" */

import { bidsChart } from "../charts/bids.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { money, showMoney } from "../lib/money.js";
import { hasCutOff, namesPrices } from "../lib/notice.js";
import { hasTotal } from "../lib/tenders.js";
import { bidWords, count, pricesWords } from "../lib/words.js";
import { bidsOf, inParts, listDemand } from "../answers/demand.js";
import { faultOf } from "../answers/faults.js";
import { fullCost, listWarnings } from "../answers/idle_bids.js";
import { BEYOND } from "../answers/limits.js";
import { mostForPackages, packageWarnings } from "../answers/packages.js";
import { stakesAt } from "../answers/stake.js";
import { bidsQuestion } from "../questions/bids.js";

const MOST_WEIGHED = 60;

/** @param {{ format: string }} rules */
const takesPackages = ({ format }) => traitsOf(format).packages;

// A list is at its boldest where each bid is about to drop out.
const { regret } = stakesAt((_, /** @type {{ bids: WrittenBid[] }} */ answer, places) => {
  if (!namesPrices(answer.bids, places.rules)) return [];
  if (answer.bids.length > MOST_WEIGHED || faultOf(places, { kind: "bids", ...answer })) return [];
  const list = bidsOf(places, { kind: "bids", ...answer });
  return list.map(({ offers, side }) => {
    const ticks = places.all.map((place) => money(place === places.nothing ? 0 : BigInt(side) * BEYOND));
    for (const { place, value } of offers) ticks[place] = money(value);
    return {
      ticks,
      best: listDemand(
        places,
        list.filter((bid) => bid.side === side),
      )(...inParts(ticks)),
    };
  });
});

/** @type {Kind<object, { bids: WrittenBid[] }>} */
export const bids = {
  form: bidsQuestion,
  formChart: bidsChart,
  // What packages are worth together takes the solver to say.
  regret: (question, answer, places, valuation) =>
    takesPackages(places.rules) ? undefined : regret?.(question, answer, places, valuation),
  stake: (_, { bids: list }, places) =>
    namesPrices(list, places.rules) ? (takesPackages(places.rules) ? mostForPackages : fullCost)(list, places) : null,
  warnings: (_, { bids: list }, places) =>
    hasTotal(places.rules) ? [] : (takesPackages(places.rules) ? packageWarnings : listWarnings)(list, places),

  asking: "Bidders are handing in their sealed bids.",

  drawing: {
    title: "Bids and demand regions",
    chart: bidsChart,
    data({ answers, report }, rules) {
      if (rules.goods.length !== 2 || rules.trades.length || takesPackages(rules)) return null;
      const all = Object.entries(answers).flatMap(([bidder, answer]) =>
        answer.bids.map((bid) => ({ ...bid, bidder })),
      );
      return namesPrices(all, rules) && !paymentRule(rules.payments).at_cut_off ? { rules, bids: all, prices: report.prices } : null;
    },
  },

  lede({ answers }) {
    const lists = Object.values(answers);
    const total = lists.reduce((sum, answer) => sum + answer.bids.length, 0);
    return `${count(lists.length, "bidder")} handed in ${count(total, "sealed bid")}.`;
  },
  aftermath: ({ prices }, _, rules) =>
    prices && !hasCutOff(rules) && !takesPackages(rules) ? `The market clears with ${pricesWords(prices, rules)}.` : null,
  answerLines(_, { bids: list }, { rules, most }) {
    if (hasTotal(rules) && list.length === 1) {
      const values = Object.entries(list[0].values);
      return [values.map(([good, value]) => `${good}: ${showMoney(value, rules.tick)}`).join(" · ")];
    }
    return list.length ? list.slice(0, most).map((bid) => bidWords(bid, rules)) : ["No bids"];
  },
  lineCount: (answer) => answer.bids.length,
};
