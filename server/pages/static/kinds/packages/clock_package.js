// `package`: the one package that a bidder wants at the combinatorial clock's prices.

/** @import { Anchor } from "../../answers/named_packages.js" */
/** @import { Places } from "../../forms/places.js" */
/** @import { Bundle, Desk, Form, Kind, Prices } from "../../types.js" */
/** @typedef {{ round: number, prices: Prices, eligibility: number | null, earlier?: { drops: Anchor[] } }} Asked */

import { anchorFor, bestFirst, costAt, dearerSince, menuOf, pointsIn } from "../../answers/named_packages.js";
import { forbidden, sizeOf } from "../../forms/packages/listed.js";
import { packageCells } from "../../forms/packages/editor.js";
import { packagePicker } from "../../forms/packages/toggles.js";
import { h } from "../../lib/dom.js";
import { showMoney } from "../../lib/money.js";
import { showPayment } from "../../lib/results.js";
import { count, own, packageWords, pricesWords, rangeWords } from "../../lib/words.js";
import { standingsChart } from "../quantities/standings.js";
import { MOST_NAMED, said } from "../words.js";
import { overbid, overBudget, priceNote } from "./words.js";

const OUT = "You are then out of the clock for good. Your earlier bids stand, and you can still bid in the last, sealed round.";

/** @type {Kind<Asked, { bundle: Bundle }>} */
export const clockPackage = {
  form,
  needsHistory: true,
  paced: true,
  listsPrices: true,
  fromValues(question, valuation, { places }) {
    const { prices } = question;
    const wanted = bestFirst(menuOf(valuation, places), prices, places.rules).filter(
      ({ bundle, value }) => value.compare(costAt(bundle, prices, places.rules)) >= 0,
    );
    const best = wanted.find(({ bundle }) => !tooLarge(bundle, question, places));
    const remarks = [best !== wanted[0] && "Your eligibility keeps you from a package that would leave you more.", !best && OUT];
    return { answer: { bundle: best?.bundle ?? {} }, remark: remarks.filter(Boolean).join(" ") };
  },
  retell: (_, { bundle }, { rules }) => `You want ${packageWords(bundle, rules)}.`,
  stake: ({ prices }, { bundle }, { rules }) => costAt(bundle, prices, rules),
  regret: ({ prices }, { bundle }, places, valuation) => overbid([{ bundle, value: costAt(bundle, prices, places.rules) }], places, valuation),
  facts: ({ eligibility }) => (eligibility === null ? [] : [["Your eligibility", count(eligibility, "point")]]),

  asking: "Bidders are naming the package that they want.",
  askingSince: (pressure) => `Bidders are naming the package that they want. In the last round ${pressure}.`,

  captions: { prices: "Nobody need pay the last prices: the winners are chosen from all the bids.", demand: "At the prices of the last clock round." },
  drawing: { title: "Eligibility", chart: () => standingsChart({ withBids: false }), data: ({ report }) => (report.eligibility ? report : null) },

  lede: ({ question: { prices = {} } }, _, rules) => `Each bidder named a package, with ${pricesWords(prices, rules, MOST_NAMED)}.`,
  aftermath: (_, pressure) => (pressure ? `At these prices ${pressure}.` : "Nothing is over-demanded, so the clock ends."),
  answerLines: ({ prices }, { bundle }, { rules }) => [
    sizeOf(bundle) ? said(`${showPayment(costAt(bundle, prices, rules), rules)} for`, packageWords(bundle, rules)) : "Nothing",
  ],
};

/**
 * Why the activity rule refuses this package, if it does.
 * @param {Bundle} bundle
 * @param {Asked} question
 * @param {Places} places
 */
function tooLarge(bundle, { prices, eligibility, earlier }, places) {
  const [points, drops] = [pointsIn(bundle, places), earlier?.drops ?? []];
  if (eligibility === null || points <= eligibility) return null;
  const past = `This has ${count(points, "point")}, and your eligibility is ${showMoney(eligibility)}.`;
  if (!anchorFor(drops, points)) return past;
  const drop = dearerSince(bundle, drops, prices, places.rules);
  return drop
    ? `${past} In round ${drop.round} you preferred ${packageWords(drop.bundle, places.rules)}, and against that this package has since become dearer.`
    : null;
}

/**
 * @param {Asked} question
 * @param {Desk} desk
 * @returns {Form}
 */
function form(question, { places, history, state }) {
  const [{ prices, eligibility }, { rules }] = [question, places];
  const isWeighted = places.open.some((/** @type {{ points?: number }} */ { points = 1 }) => points !== 1);
  const note = (/** @type {string} */ name) => {
    const [{ points = 1, supply }, demand] = [places.named(name), own(state.auction.demand, name)];
    const about = [
      supply > 1 && `${rangeWords(supply, supply, rules)} on offer`,
      isWeighted && count(points, "point"),
      demand && `demand ${rangeWords(demand[0], demand[1], rules)}`,
    ].filter(Boolean);
    return [priceNote(prices, rules)(name), " ", about.length > 0 && h("span.hint.worth", about.join(" · "))];
  };
  return {
    title: "Which package do you want?",
    setting: `With ${pricesWords(prices, rules)}.`,
    blank: () => ({ cells: packageCells(places, history.items.at(-1)?.answer.bundle ?? {}) }),
    view(entries, { cells }) {
      const { node, bundle = {} } = packagePicker(entries, cells, { id: "package", label: "Your package", note });
      const [points, cost] = [pointsIn(bundle, places), costAt(bundle, prices, rules)];
      const refusal = forbidden(bundle, places) || tooLarge(bundle, question, places) || overBudget(cost, rules);
      const figure = (/** @type {string} */ name, /** @type {string} */ text) => h("div", h("dt.eyebrow", name), h("dd", text));
      return {
        body: [
          node,
          h(
            "dl.facts.level",
            { key: "sums", role: "group", "aria-label": "This package" },
            figure("Your bid", showPayment(cost, rules)),
            figure("Points", showMoney(points) + (eligibility === null ? "" : ` of ${showMoney(eligibility)}`)),
          ),
          h("p.hint", { key: "points" }, !refusal && pointsWords(points, eligibility)),
        ],
        action: sizeOf(bundle) ? "Bid on this package" : "Bid on nothing",
        value: { bundle },
        refusal,
        caution: !sizeOf(bundle) && { title: "Bid on nothing?", body: OUT, action: "Leave the clock" },
      };
    },
  };
}

/** @type {(points: number, eligibility: number | null) => string} */
function pointsWords(points, eligibility) {
  if (eligibility === null) return "The points that you use now become your eligibility.";
  if (points > eligibility) return "That is past your eligibility, but allowed: it has become no dearer, against the packages for which you gave up points.";
  return points < eligibility ? `Your eligibility falls to ${count(points, "point")}.` : "You keep your eligibility.";
}
