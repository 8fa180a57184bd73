// `leg`: prices move some ticks in one direction, and a bidder says where its demand changes.

/** @import { Exact, Kind, Leg, LegAnswer as Answer, Moment, Report, Round, Rules } from "../types.js" */

import { Places } from "../forms/places.js";
import { priceAfter, showMoney } from "../lib/money.js";
import { listed, own, setWords } from "../lib/words.js";
import { meansFor } from "../answers/budget.js";
import { legAnswer } from "../answers/changes.js";
import { demandOf } from "../answers/demand.js";
import { Shrinker } from "../answers/shrinking.js";
import { stakesAt } from "../answers/stake.js";
import { legQuestion } from "../questions/lines.js";
import { past } from "../sets/best.js";
import { bestWords, readBest } from "../sets/best_wire.js";
import { changesWords, courseWords } from "../sets/retelling.js";
import { budgeted, DISAGREEMENT, MOST_NAMED, said } from "./words.js";

const WAYS = /** @type {const} */ ([
  [1, "rose", "over"],
  [-1, "fell", "under"],
]);

/** @type {Kind<Leg, Answer>} */
export const leg = {
  form: legQuestion,
  needsHistory: true,
  paced: true,
  linesShowValues: true,
  fromValues(question, valuation, { places }) {
    const means = meansFor(places, question);
    if (means) return budgeted(new Shrinker(places, valuation, means).along(question));
    const { answer, agrees } = legAnswer(places, demandOf(places, valuation), question);
    return { answer, remark: agrees ? undefined : DISAGREEMENT };
  },
  retell: (question, answer, places) =>
    courseWords(
      bestWords(places, readBest(places, question.standing)),
      changesWords(places, question, answer),
    ),
  ...stakesAt(moments),
  facts: ({ standing }, places) => [
    ["What you want at these prices", bestWords(places, readBest(places, standing))],
  ],
  endPrice,

  asking: "Prices are moving, and bidders are saying where their demand changes.",
  askingSince: (pressure) => `Prices are moving, since ${pressure}.`,

  lede,
  answerLines(question, answer, { rules, round, most }) {
    const places = new Places({ ...rules, goods: [...rules.goods, ...rules.trades] });
    const deeds = changesWords(places, question, { changes: answer.changes.slice(0, most) });
    const unchanged = round.ended === undefined ? "All the way:" : "As far as prices went:";
    return [
      said(deeds.length ? "At first:" : unchanged, setWords(question.standing, rules)),
      ...deeds.map((deed) => `“I ${deed}.”`),
    ];
  },
  lineCount: ({ changes }) => changes.length + 1,
};

/**
 * The start, each change and the end. Between them, costs and gains move in straight lines.
 * @param {Leg} question
 * @param {Answer} answer
 * @param {Places} places
 * @returns {Moment[]}
 */
function moments(question, { changes }, places) {
  const raised = places.raised(question);
  const ticks = (/** @type {number} */ after) =>
    places
      .ticks(question.prices)
      .map((/** @type {Exact} */ start, /** @type {number} */ place, /** @type {Exact[]} */ all) =>
        start.plus((Number(raised[place]) - Number(raised[all.length - 1])) * after),
      );
  const said = [{ after: 0, demand: question.standing }, ...changes].map(({ after, demand }) => ({
    ticks: ticks(after),
    best: readBest(places, demand),
  }));
  return [...said, { ticks: ticks(question.ticks), best: past(said[changes.length].best, raised) }];
}

/**
 * @param {Leg} question
 * @param {string} good
 * @param {Rules} rules
 */
function endPrice(question, good, rules) {
  return priceAfter(question, good, question.ticks, rules.tick);
}

/**
 * @param {Round<Leg, Answer>} round
 * @param {Report} before
 * @param {Rules} rules
 */
function lede(round, before, rules) {
  // Every bidder is asked about the same leg; only `standing` is each one's own.
  const question = /** @type {Leg} */ (round.question);
  if (
    Object.keys(question.direction).every((good) => own(round.report.prices, good) === question.prices[good])
  )
    return "Prices stayed where they were, since somebody left before they moved.";
  const span = (/** @type {string} */ good) => {
    const end = own(round.report.prices, good) ?? endPrice(question, good, rules);
    return `from ${showMoney(question.prices[good], rules.tick)} to ${showMoney(end, rules.tick)}`;
  };
  const moves = WAYS.map(([sign, verb, side]) => {
    const goods = Object.keys(question.direction).filter((good) => question.direction[good] === sign);
    if (!goods.length) return null;
    const pressed = goods.every((good) => before[`${side}_demanded`]?.includes(good));
    const why = pressed ? `, since ${goods.length > 1 ? "they were" : "it was"} ${side}-demanded` : "";
    if (goods.length === 1) return `price of ${goods[0]} ${verb} ${span(goods[0])}${why}`;
    return `prices of ${listed(goods, "and", MOST_NAMED)} ${verb}${why}`;
  });
  return `The ${moves.filter(Boolean).join("; the ")}.`;
}
