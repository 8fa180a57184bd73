// `quantities`: a bidder says how many lots of each good it wants, and from which of the round's prices.

/** @import { Kind, Report, Round, Rules } from "../types.js" */
/** @import { Answer, Processed, Quantities } from "./quantities/types.js" */

import { showLots, showMoney } from "../lib/money.js";
import { count, own } from "../lib/words.js";
import { mostCost } from "./quantities/exposure.js";
import { quantitiesForm } from "./quantities/form.js";
import { fateWords, lastRoundNotice } from "./quantities/last_round.js";
import { regret } from "./quantities/regret.js";
import { heldWords, retell } from "./quantities/retelling.js";
import { standingsChart } from "./quantities/standings.js";
import { suggestion } from "./quantities/suggestion.js";
import { said } from "./words.js";

/** @type {Kind<Quantities, Answer>} */
export const quantities = {
  form: quantitiesForm,
  paced: true,
  linesShowValues: true,
  listsPrices: true,
  fromValues: suggestion,
  retell,
  stake: mostCost,
  regret,
  endPrice: (question, good) => question.clock_prices[good],
  lastRound: lastRoundNotice,
  isOut: ({ eligibility }, { open }) =>
    open.every((/** @type {any} */ { points = 1 }) => points > eligibility),

  asking: "Bidders are saying how much of each good they want as the prices rise.",
  askingSince: (pressure) => `Prices are rising, since ${pressure}.`,

  captions: {
    prices: "The posted prices. Each round asks about a step above them.",
    demand: "What bidders hold. Demand that has reached the supply never falls below it.",
  },
  drawing: {
    title: "Eligibility and bids",
    caption: "Points held, and the most that each bidder may hold from the next round on.",
    chart: standingsChart,
    data: ({ report }) => (report.eligibility ? report : null),
  },

  lede,
  aftermath: (report, pressure) =>
    pressure
      ? `Now ${pressure}.`
      : report.private
        ? "No good is over-demanded, so everyone pays the posted prices for what it holds."
        : null,
  answerLines,
  lineCount: ({ bids }) => bids.length + 1,
};

/** @param {Round<Quantities, Answer>} round */
function lede({ context, seats, report }) {
  if (context.opening)
    return `${count(Object.keys(seats).length, "bidder")} asked for lots at the starting prices.`;
  const bids = Object.values(report.private ?? {}).flatMap((/** @type {any} */ news) => news.bids);
  if (!bids.length) return "Nobody changed a bid as the prices rose.";
  const stopped = bids.filter((/** @type {Processed} */ bid) => bid.stopped_by);
  const partly = stopped.filter((/** @type {Processed} */ bid) => bid.applied).length;
  const fates = [
    [bids.length - stopped.length, "in full"],
    [partly, "in part"],
    [stopped.length - partly, "not at all"],
  ].flatMap(([number, how]) => (number ? `${showMoney(number)} ${how}` : []));
  return `The queue held ${count(bids.length, "bid")}, which applied: ${fates.join(", ")}.`;
}

/**
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {{ rules: Rules, round: { report: Report }, most: number, bidder: string }} context
 */
function answerLines({ prices, holding }, { bids }, { rules, round, most, bidder }) {
  /** @type {Processed[]} */
  const processed = own(round.report.private, bidder)?.bids ?? [];
  const lines = bids.slice(0, most).map(({ good, lots, price = prices[good] }) => {
    const bid = processed.find((each) => each.good === good && each.lots === lots);
    const fate = bid?.stopped_by ? ` (${fateWords(bid, rules)})` : "";
    return said(`From ${showMoney(price, rules.tick)}:`, `${showLots(lots, rules.lot)} × ${good}${fate}`);
  });
  return [said(bids.length ? "Held:" : "Keeps:", heldWords(holding, rules)), ...lines];
}
