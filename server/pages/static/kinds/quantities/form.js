// The bidder's form: one table of the goods, and under it what the bids come to.

/** @import { Desk, Entries, Form } from "../../types.js" */
/** @import { Answer, Quantities } from "./types.js" */
/** @import { Step } from "./row.js" */

import { goodsInSight } from "../../forms/goods_in_sight.js";
import { total } from "../../forms/places.js";
import { brokenCap } from "../../lib/allocation_rules.js";
import { h } from "../../lib/dom.js";
import { showLots, showMoney } from "../../lib/money.js";
import { count, own, pricesWords } from "../../lib/words.js";
import { MOST_NAMED } from "../words.js";
import { activityOf, pointsOf, wantedBy } from "./exposure.js";
import { isOpening, risesWords } from "./retelling.js";
import { goodRow, headings, isTouched } from "./row.js";
import { keepPlanned, unfinishedSteps } from "./unfinished.js";

/**
 * @param {Quantities} question
 * @param {Desk} desk
 * @returns {Form}
 */
export function quantitiesForm(question, desk) {
  const { places } = desk;
  const opening = isOpening(question, places);
  const demand = !opening && desk.state.auction.demand;
  const weighted = places.open.some((/** @type {any} */ good) => good.points);
  const unfinished = opening ? {} : unfinishedSteps(question, desk);
  const setting = { question, desk, opening, demand, weighted };

  /**
   * @param {Entries} entries
   * @param {{ steps: Record<number, Step[]> }} draft
   */
  function view(entries, { steps }) {
    const touched = (/** @type {any} */ good) => isTouched(setting, good, steps[good.place], entries);
    const { controls, parts, nodes, more, unseen } = goodsInSight(
      entries,
      places.open,
      {
        id: "bidding",
        mine: opening ? "Only what I ask for" : "Only what I hold or bid for",
        isTouched: touched,
        isMine: (good) => Boolean(own(question.holding, good.name)) || touched(good),
      },
      (good) => goodRow(setting, good, steps, entries),
    );
    const value = { bids: parts.flatMap(({ bids }) => bids) };
    const { summary, ...verdict } = weigh(question, value, desk, opening);
    return {
      body: [
        h(
          "p.hint",
          opening
            ? "Ask for all that you might want. Later you can switch between goods or cut, but never grow."
            : "Leave a good as it is to keep it as its price rises. To cut or switch, say how many you want, and from which price.",
        ),
        Object.keys(unfinished).length > 0 &&
          h("p.hint", { key: "unfinished" }, "What is left of your earlier changes is filled in again."),
        controls,
        h(
          ".quantities",
          h(
            "table",
            { "aria-label": "Your bids" },
            h("thead", h("tr", headings(setting))),
            h("tbody", nodes),
          ),
        ),
        more,
        h(
          "p.hint",
          { key: "unseen" },
          unseen > 0 && `Your bids for ${count(unseen, "good")} not shown count too.`,
        ),
        summary,
      ],
      action: value.bids.length ? "Send my bids" : opening ? "Ask for nothing" : "Keep what I hold",
      value,
      sent: () =>
        keepPlanned(
          question,
          desk,
          parts.flatMap(({ planned }) => planned),
        ),
      ...verdict,
    };
  }

  return {
    title: opening ? "What do you want at the starting prices?" : "What do you want as prices rise?",
    setting: opening
      ? `The prices start with ${pricesWords(question.prices, places.rules, MOST_NAMED)}.`
      : risesWords(question, places),
    blank: () => ({ steps: structuredClone(unfinished) }),
    view,
  };
}

/**
 * The eligibility used and at risk, and whatever speaks against sending these bids.
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Desk} desk
 * @param {boolean} opening
 */
function weigh(question, answer, { places }, opening) {
  const { eligibility, holding } = question;
  const { used, kept } = activityOf(question, answer, places);
  const atRisk = eligibility === null ? 0 : eligibility - kept;
  const points = pointsOf(places);
  const sizes = (/** @type {number} */ way) =>
    answer.bids
      .filter(({ good, lots }) => way * (lots - own(holding, good, 0)) > 0)
      .map(({ good }) => points(good));
  const [cut, added] = [sizes(-1), sizes(1)];
  const uneven = cut.length > 0 && added.length > 0 && new Set([...cut, ...added]).size > 1;
  const figure = (/** @type {string} */ name, /** @type {string} */ text) =>
    h("div", h("dt", name), h("dd", text));
  const meaning = [
    eligibility === null &&
      "The points that you use now are your eligibility: the most that you can ever hold.",
    atRisk > 0 && `If all these bids apply, your eligibility falls to ${count(kept, "point")}, for good.`,
    uneven && "A switch that applies only in part can leave points unused, which you then lose too.",
  ];
  return {
    summary: h(
      ".outcome.stack.tight",
      { key: "eligibility", role: "group", "aria-label": "Eligibility" },
      h(
        "dl.figures",
        figure(
          "Points used",
          showMoney(used) + (eligibility === null ? "" : ` of ${showMoney(eligibility)}`),
        ),
        eligibility !== null && figure("At risk", showMoney(atRisk)),
      ),
      h("p", meaning.filter(Boolean).join(" ")),
    ),
    refusal: refusalOf(question, answer, places, used),
    caution: !used && {
      title: opening ? "Ask for nothing?" : "Give up everything?",
      body: opening
        ? "You would have no eligibility left, and could not bid again."
        : "Once these cuts apply you have no eligibility left, and cannot bid again.",
      action: "Send it anyway",
    },
  };
}

/**
 * @param {Quantities} question
 * @param {Answer} answer
 * @param {Desk["places"]} places
 * @param {number} used
 */
function refusalOf(question, answer, places, used) {
  const { rules } = places;
  const lots = total([...wantedBy(question, answer).values()]);
  if (used > (question.eligibility ?? Infinity))
    return `These bids use ${count(used, "point")}, and your eligibility is ${showMoney(question.eligibility)}. Cut something, or add less.`;
  if (lots > (rules.max_lots ?? Infinity))
    return `That is ${showLots(lots, rules.lot)} in all, and you may have ${showLots(rules.max_lots, rules.lot)}.`;
  return brokenCap(rules, wantedBy(question, answer));
}
