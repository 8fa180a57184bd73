// `demand`: every bundle that a bidder likes best at the opening prices.

/** @import { DemandSet, Kind, Prices } from "../types.js" */

import { pricesWords, setWords } from "../lib/words.js";
import { meansFor } from "../answers/budget.js";
import { demandOf, inParts } from "../answers/demand.js";
import { Shrinker } from "../answers/shrinking.js";
import { stakesAt } from "../answers/stake.js";
import { demandQuestion } from "../questions/demand.js";
import { bestWords, readBest, writeBest } from "../sets/best_wire.js";
import { budgeted, MOST_NAMED, said, wantSentence } from "./words.js";

/** @type {Kind<{ prices: Prices, within_budget?: boolean }, { demand: DemandSet }>} */
export const demand = {
  form: demandQuestion,
  paced: true,
  linesShowValues: true,
  fromValues(question, valuation, { places }) {
    const [{ prices }, means] = [question, meansFor(places, question)];
    if (means) return budgeted(new Shrinker(places, valuation, means).opening(prices));
    const best = demandOf(places, valuation)(...inParts(places.ticks(prices)));
    return { answer: { demand: writeBest(places, best) } };
  },
  retell: (_, answer, places) => wantSentence(bestWords(places, readBest(places, answer.demand))),
  ...stakesAt(({ prices }, answer, places) => [
    { ticks: places.ticks(prices), best: readBest(places, answer.demand) },
  ]),

  asking: "Bidders are saying what they want at the opening prices.",

  lede: ({ question: { prices } }, _, rules) =>
    `Bidders said what they want${prices ? ` with ${pricesWords(prices, rules, MOST_NAMED)}` : ""}.`,
  answerLines: (_, answer, { rules }) => [said("Wants:", setWords(answer.demand, rules))],
};
