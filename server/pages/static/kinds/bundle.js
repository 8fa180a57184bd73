// `bundle`: one best bundle at each of some trial prices.

/** @import { Demand } from "../answers/demand.js" */
/** @import { Places } from "../forms/places.js" */
/** @import { Bundle, Kind, Prices, Round, Suggestion, Valuation } from "../types.js" */
/** @typedef {{ round: number, settlement: boolean, prices: Prices[], within_budget?: boolean, purses?: Prices, confirming?: boolean }} Trials */
/** @typedef {{ bundles: Bundle[] }} Answer */

import { bundleWords, count, pricesWords } from "../lib/words.js";
import { affordablePart, atBudget, costOf, meansFor, mostValued, roundedUp } from "../answers/budget.js";
import { demandOf, inParts } from "../answers/demand.js";
import { stakesAt } from "../answers/stake.js";
import { bundleQuestion, bundlesNamed, contradiction } from "../questions/bundle.js";
import { corner, within } from "../sets/best.js";
import { testimony } from "../sets/testimony.js";
import { pointWords } from "../sets/wire.js";
import { budgeted, MOST_NAMED, said, wantSentence } from "./words.js";

/** @type {Kind<Trials, Answer>} */
export const bundle = {
  form: bundleQuestion,
  needsHistory: true,
  paced: true,
  linesShowValues: true,
  fromValues(question, valuation, { places, history }) {
    const { round, settlement, prices: lists } = question;
    const means = meansFor(places, question);
    const demand = demandOf(places, valuation, means);
    const known = testimony(places, bundlesNamed(history, question, places));
    /** @type {Suggestion} */
    const found = { answer: { bundles: [] } };
    for (const prices of lists) {
      let bundle = places.write(corner(demand(...inParts(places.ticks(prices))), places.all));
      const clash = known.clash({ round, prices, bundle });
      const proved = clash && known.best(prices);
      if (clash)
        found.remark = `Your values disagree with your answer in round ${clash.round}, which stands.`;
      if (proved) bundle = proved;
      else if (clash && !settlement) found.caution = contradiction(places.rules, found.remark);
      known.hear({ round, prices, bundle });
      found.answer.bundles.push(bundle);
    }
    if (!means || !question.confirming) return found;
    const whole = demandOf(places, valuation);
    const answer = {
      ...found.answer,
      ...aboutBudget(places, whole, demand, means.budget, lists[0], found.answer.bundles[0]),
    };
    return { ...found, answer, remark: found.remark ?? budgeted(answer).remark };
  },
  retell({ prices }, { bundles }, places) {
    const wanted = bundles.map((named, index) => {
      const where = prices.length > 1 ? ` with ${pricesWords(prices[index], places.rules)}` : "";
      return `${pointWords(places, places.read(named))}${where}`;
    });
    return wantSentence(wanted.join("; "));
  },
  ...stakesAt((/** @type {Trials} */ { prices }, { bundles }, places) =>
    prices.map((each, index) => ({
      ticks: places.ticks(each),
      best: { points: [places.read(bundles[index])], ties: [] },
    })),
  ),
  pricesAsked: ({ prices }) => (prices.length === 1 ? prices[0] : null),

  asking: "Bidders are naming their best bundle at trial prices.",

  captions: {
    prices:
      "These are the going prices. The auction tries others, often between ticks, before it moves them.",
    demand: "At the prices last tried, counting only one of each bidder’s best bundles.",
  },

  lede(round, _, rules) {
    const prices = commonPrices(round);
    const asked = count(Object.keys(round.seats).length, "bidder");
    return prices
      ? `The auction tried ${pricesWords(prices, rules, MOST_NAMED)}, and asked ${asked} for a best bundle.`
      : `To settle who gets what, ${asked} named best bundles at trial prices.`;
  },
  aftermath: (report, pressure) => (report.over_demanded && pressure ? `At these prices ${pressure}.` : null),
  answerLines: ({ prices }, { bundles }, { rules, round }) =>
    bundles.map((named, index) =>
      said(
        commonPrices(round) ? "Wants:" : `With ${pricesWords(prices[index], rules)}:`,
        bundleWords(named, rules),
      ),
    ),
};

/**
 * Whether the budget may keep the seat from its best bundle, and what to keep of this one if it costs too much.
 * @param {Places} places
 * @param {Demand} whole
 * @param {Demand} fitted
 * @param {bigint} budget
 * @param {Prices} asked
 * @param {Bundle} named
 */
function aboutBudget(places, whole, fitted, budget, asked, named) {
  const [ticks, point] = [places.ticks(asked), places.read(named)];
  const best = whole(...inParts(ticks));
  // The house may give it any bundle that ties with the one named.
  const said = atBudget(!within({ points: [point], ties: [] }, best) || !within(fitted(...inParts(ticks)), best));
  const prices = roundedUp(places, ticks);
  if (costOf(prices, point) <= budget) return said;
  const preferred = mostValued(places, whole, budget)(prices, point, point.map(Boolean));
  return { ...said, keep: places.write(affordablePart(budget, prices, point, preferred)) };
}

/**
 * The prices that were put to all who were asked, if any were. They stand once, in the round's story.
 * @param {Round<Trials, Answer>} round
 */
function commonPrices({ question, report }) {
  return report.demand && question.prices?.length === 1 ? question.prices[0] : null;
}
