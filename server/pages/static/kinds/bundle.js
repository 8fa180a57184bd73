// `bundle`: one best bundle at each of some trial prices.

/** @import { Places } from "../forms/places.js" */
/** @import { Bundle, Kind, Prices, Round, Suggestion, Valuation } from "../types.js" */
/** @typedef {{ round: number, settlement: boolean, prices: Prices[], within_budget?: boolean, purses?: Prices }} Trials */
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
    if (!means) return found;
    const answer = {
      ...found.answer,
      ...aboutBudget(places, valuation, means.budget, lists, found.answer.bundles),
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
    demand: "At the prices last tried, where each bidder named only one of its best bundles.",
  },

  lede(round, _, rules) {
    const prices = commonPrices(round);
    return prices
      ? `The auction tried ${pricesWords(prices, rules, MOST_NAMED)}, and each bidder named a best bundle.`
      : `To settle who gets what, ${count(Object.keys(round.seats).length, "bidder")} named best bundles at trial prices.`;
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
 * Whether the budget kept these bundles from being the best, and what to keep of the last if it costs too much.
 * @param {Places} places
 * @param {Valuation} valuation
 * @param {bigint} budget
 * @param {Prices[]} lists
 * @param {Bundle[]} bundles
 */
function aboutBudget(places, valuation, budget, lists, bundles) {
  const whole = demandOf(places, valuation);
  const named = lists.map((prices, at) => ({ ticks: places.ticks(prices), point: places.read(bundles[at]) }));
  const said = atBudget(
    named.some(({ ticks, point }) => !within({ points: [point], ties: [] }, whole(...inParts(ticks)))),
  );
  const { ticks, point } = named[named.length - 1];
  const prices = roundedUp(places, ticks);
  if (costOf(prices, point) <= budget) return said;
  const preferred = mostValued(places, whole, budget)(prices, point, point.map(Boolean));
  return { ...said, keep: places.write(affordablePart(budget, prices, point, preferred)) };
}

/**
 * The prices that were put to everyone, if any were. They stand once, in the round's story.
 * @param {Round<Trials, Answer>} round
 */
function commonPrices({ question, report }) {
  return report.demand && question.prices?.length === 1 ? question.prices[0] : null;
}
