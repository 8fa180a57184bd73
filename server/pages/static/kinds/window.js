// `window`: each price may go anywhere in a range, and a bidder gives a valuation that wants there what it does.

/** @import { Places } from "../forms/places.js" */
/** @import { Content, Kind, Moment, Round, Rules, Valuation, Window } from "../types.js" */

import { total } from "../forms/places.js";
import { money, showLots, showMoney } from "../lib/money.js";
import { count, listed, own, soMuch, valuationWords } from "../lib/words.js";
import { costOf } from "../answers/budget.js";
import { bidsOf, demandOf, inParts, listDemand, tableOf } from "../answers/demand.js";
import { bestLots, boxOf, leastSaid, lesser } from "../answers/least_said.js";
import { bitingLimits } from "../answers/limits.js";
import { stakesAt } from "../answers/stake.js";
import { keepsStanding, wantedAt } from "../answers/standing.js";
import { spanWords, windowQuestion } from "../questions/window.js";
import { bestWords, readBest } from "../sets/best_wire.js";
import { demand } from "./demand.js";
import { leg } from "./leg.js";
import { MOST_NAMED, said } from "./words.js";

/** @typedef {{ valuation: Valuation }} Answer */

const [MOST_WEIGHED, MOST_DROPS] = [60, 6];

const CHANGED =
  "Your values disagree with what you asked for at the prices now, and that stands. Change them back, or bid by hand.";

/** @type {Kind<Window, Answer>} */
export const priceWindow = {
  form: windowQuestion,
  needsHistory: true,
  paced: true,
  linesShowValues: true,
  fromValues(question, values, { places }) {
    const valuation = leastSaid(places, values, question);
    const remark = keepsStanding(places, valuation, question) ? undefined : CHANGED;
    return { answer: { valuation }, remark, lines: valuationWords(valuation, places.rules) };
  },
  retell,
  regret: stakesAt(moments).regret,
  stake,
  facts: ({ standing }, places) =>
    standing ? [["What you want at these prices", bestWords(places, readBest(places, standing))]] : [],

  asking: "Each price has a range, and bidders are saying what they want anywhere in it.",
  askingSince: (pressure) => `Bidders are answering for the next range of prices, since ${pressure}.`,

  captions: {
    prices: "Each round was a window, a range for every price. The house found the path inside it without asking again.",
    demand: "",
  },

  lede({ question, legs = [] }, _, rules) {
    const spans = Object.keys(question.low ?? {}).map(
      (good) => `${good} ${spanWords(/** @type {Window} */ (question), good, rules.tick)}`,
    );
    const moves = legs.filter(({ kind }) => kind === "leg").length;
    const way = moves ? ` The house then moved prices by itself, in ${count(moves, "leg")}.` : "";
    return `Bidders said what they want with ${listed(spans, "and", MOST_NAMED)}.${way}`;
  },
  answerLines: (_question, _answer, context) => alongTheLegs(context),
};

/**
 * What the bidder wants at the two ends, and where it drops lots in between.
 * @param {Window} question
 * @param {Answer} answer
 * @param {Places} places
 */
function retell(question, { valuation }, places) {
  const { rules } = places;
  const [cheap, dear] = [question.low, question.high].map((prices) =>
    bestWords(places, wantedAt(places, valuation, question, prices)),
  );
  const drops = (valuation.bids ?? []).flatMap(({ quantity, values, side }) => {
    const [[good, value], ...others] = Object.entries(values);
    const isInside = money(value).compare(question.low[good]) >= 0 && money(value).compare(question.high[good]) <= 0;
    const lots = soMuch(showLots(quantity, rules.lot), good, rules);
    return isInside && !others.length && quantity > 0 ? `${side ? "selling " : ""}${lots} is ${showMoney(value, rules.tick)}` : [];
  });
  const limits = drops.length ? ` Your limit for ${listed(drops, "and", MOST_DROPS)}.` : "";
  const swaps = (valuation.bids ?? []).some(({ values }) => Object.keys(values).length > 1) || !valuation.bids;
  const between = swaps && cheap !== "nothing" ? " Where only some prices move, you take whatever leaves you most." : "";
  const ends =
    cheap === dear
      ? `At both ends of the range you choose ${cheap}.`
      : `At the low end you choose ${cheap}; at the high end, ${dear}.`;
  return `${ends}${limits}${between}`;
}

/**
 * An answer is at its boldest where each bid is about to drop out, or at the window's far corner.
 * @param {Window} question
 * @param {Answer} answer
 * @param {Places} places
 * @returns {Moment[]}
 */
function moments(question, { valuation }, places) {
  const { low, high } = boxOf(places, question);
  const bids = valuation.kind === "table" ? [] : bidsOf(places, valuation).slice(0, MOST_WEIGHED);
  const edges = bids.map(({ offers, side }) => {
    const prices = [...(side > 0 ? high : low)];
    for (const { place, value } of offers) if (low[place] <= value && value <= high[place]) prices[place] = value;
    return prices;
  });
  const best = demandOf(places, valuation);
  return [high, low, ...edges].map((prices) => {
    const ticks = prices.map(money);
    return { ticks, best: best(...inParts(ticks)) };
  });
}

/**
 * No lot costs more than its value in the answer, or than the top of its range.
 * @param {Window} question
 * @param {Answer} answer
 * @param {Places} places
 */
function stake(question, { valuation }, places) {
  const { rules } = places;
  const { low, high } = boxOf(places, question);
  const inMoney = (/** @type {bigint} */ ticks) => money(ticks).times(rules.tick).times(rules.lot);
  if (valuation.kind === "table") {
    const costs = tableOf(places, valuation).map(({ point, value }) =>
      lesser(value, costOf(point.map((lots, place) => (lots > 0 ? high : low)[place]), point)),
    );
    return inMoney(costs.reduce((most, each) => (each > most ? each : most)));
  }
  const bids = bidsOf(places, valuation);
  const mayEarn = bids.some(({ side, offers }) => offers.some(({ place }) => (side > 0 ? low[place] < 0n : high[place] > 0n)));
  // A lot that brings money in counts only if it is certain to go, and no limit or negative bid can stop it.
  const isFree = mayEarn && bids.every(({ sign }) => sign > 0) && !bitingLimits(places, listDemand(places, bids)).biting.length;
  let sum = 0n;
  for (const bid of bids.filter(({ sign }) => sign > 0)) {
    const [side, worst] = [BigInt(bid.side), bid.side > 0 ? high : low];
    const quantity = Math.min(bid.quantity, places.mostInAll);
    const certain = bid.offers.filter(({ place, value }) => isFree && side * (value - worst[place]) > 0n);
    const idle = { place: places.nothing, value: 0n, lots: Math.max(0, quantity - total(certain.map(({ lots }) => lots))) };
    const offers = [...bid.offers, idle];
    sum += bestLots({ ...bid, quantity, offers }, ({ place, value }) => lesser(side * value, side * worst[place]));
  }
  return inMoney(sum);
}

/**
 * The answer itself is erased, so the replay tells what it came to on the legs that the house ran.
 * @param {{ rules: Rules, round: Round<Window, Answer>, most: number, bidder: string }} context
 * @returns {Content[]}
 */
function alongTheLegs({ rules, round, most, bidder }) {
  const answered = (round.legs ?? []).filter(({ answers }) => own(answers, bidder));
  const lines = answered.flatMap((step, index) => {
    /** @type {any[]} */
    const [question, answer] = [{ ...step.question, ...step.seats[bidder] }, step.answers[bidder]];
    const context = { rules, round: step, most, bidder };
    if (step.kind === "demand") return demand.answerLines(question, answer, context);
    const [standing, ...changes] = leg.answerLines(question, answer, context);
    const isOnly = answered.every((each) => !each.answers[bidder].changes?.length);
    return index ? changes : [isOnly ? standing : said("At first:", /** @type {any} */ (standing)[1]), ...changes];
  });
  return lines.length ? lines : ["No price moved that could change its mind."];
}
