// `packages`: bid your value on the few packages that leave you most, of those without a bid yet.

/** @import { Bound } from "../../answers/named_packages.js" */
/** @import { Bid } from "../../forms/packages/listed.js" */
/** @import { Desk, Form, Kind, Prices } from "../../types.js" */
/** @import { Written } from "./words.js" */
/** @typedef {{ round: number, settlement: boolean, prices: Prices, count: number, earlier?: { bids: Written[], bounds: Bound[] } }} Asked */

import { atMost, bestFirst, boundOn, costAt, dearestOf, menuOf } from "../../answers/named_packages.js";
import { keyOf } from "../../forms/packages/listed.js";
import { alternativesEditor, blankAlternative } from "../../forms/packages/alternatives.js";
import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { showPayment } from "../../lib/results.js";
import { count, listed, pricesWords } from "../../lib/words.js";
import { MOST_NAMED } from "../words.js";
import { foldedLines, overbid, overBudget, packageBidWords, priceNote } from "./words.js";

const FIRST_ROWS = 3;
const FOR_GOOD = "That says that you want no other package at any price, and you will not be asked again.";

/** @type {Kind<Asked, { bids: Written[] }>} */
export const fewPackages = {
  form,
  listsPrices: true,
  fromValues({ prices, count: wanted, earlier }, valuation, { places }) {
    const { rules } = places;
    const named = new Set(earlier?.bids.map(({ bundle }) => keyOf(bundle)));
    const left = menuOf(valuation, places).filter(({ bundle }) => !named.has(keyOf(bundle)));
    const allowed = left.map((bid) => {
      const value = atMost(bid.value, boundOn(bid.bundle, earlier?.bounds ?? [], rules)?.cap);
      return value === bid.value ? bid : { bundle: bid.bundle, value };
    });
    const bids = bestFirst(allowed.filter(({ value }) => value.sign > 0), prices, rules).slice(0, wanted);
    const isUsedUp = bids.length < wanted;
    const usedUp = `Your list has ${bids.length ? `only ${count(bids.length, "more package")}` : "no more packages"} to bid on, and the round asks for ${wanted}. ${FOR_GOOD}`;
    const remarks = [
      bids.some((bid) => !left.includes(bid)) && "Your earlier answers stand, and hold some of these bids below your values.",
      isUsedUp && `${usedUp} If there are others, add them first.`,
    ];
    return {
      answer: { bids },
      remark: remarks.filter(Boolean).join(" "),
      lines: bids.length > MOST_NAMED ? bids.map((bid) => packageBidWords(bid, rules)) : undefined,
      caution: isUsedUp ? noOther(usedUp) : undefined,
    };
  },
  retell: (_, { bids }, { rules }) =>
    bids.length
      ? `You bid ${bids.slice(0, MOST_NAMED).map((bid) => packageBidWords(bid, rules)).join("; ")}${bids.length > MOST_NAMED ? `; and on ${count(bids.length - MOST_NAMED, "other")}` : ""}.`
      : "You want no other package.",
  stake: (_, { bids }) => dearestOf(bids),
  regret: (_, { bids }, places, valuation) => overbid(bids, places, valuation),

  asking: "Bidders are bidding on the packages that leave them most.",

  lede({ question: { prices = {}, count: wanted = 0 }, answers }, _, rules) {
    const who = listed(Object.keys(answers), "and", MOST_NAMED) || "Nobody";
    return `${who} bid on up to ${count(wanted, "more package")}, with ${pricesWords(prices, rules, MOST_NAMED)}.`;
  },
  aftermath({ best, gap }, _, rules) {
    if (best === undefined || gap === undefined) return null;
    const rest = money(gap).sign ? `Bids not yet made could add ${showPayment(gap, rules)} at most.` : "That is proved best.";
    return `The best allocation of the bids comes to ${showPayment(best, rules)}. ${rest}`;
  },
  answerLines: ({ count: wanted }, { bids }, { rules }) => [
    ...bids.map((bid) => packageBidWords(bid, rules)),
    ...(bids.length < wanted ? ["No other package"] : []),
  ],
};

/** @param {string} body */
const noOther = (body) => ({ title: "No other package?", body, action: "I want no other" });

/**
 * @param {Asked} question
 * @param {Desk} desk
 * @returns {Form}
 */
function form({ prices, count: wanted, earlier }, { places: { rules } }) {
  const before = new Map(earlier?.bids.map(({ bundle, value }) => [keyOf(bundle), value]));

  /** @type {(bundle: Bid["bundle"], value: Bid["value"] | undefined) => { hint?: string, fault?: string | false }} */
  function about(bundle, value) {
    const [stands, cost] = [before.get(keyOf(bundle)), costAt(bundle, prices, rules)];
    if (stands !== undefined) return { fault: `You have bid ${showPayment(stands, rules)} on this already, and that stands.` };
    const bound = boundOn(bundle, earlier?.bounds ?? [], rules);
    const allows = bound && `Your answer in round ${bound.round} allows ${showPayment(bound.cap, rules)} at most`;
    const leaves = value ? `, which leaves you ${showPayment(value.minus(cost), rules)}` : "";
    const isPast = bound && value && value.compare(bound.cap) > 0;
    return {
      hint: `At these prices it costs ${showPayment(cost, rules)}${leaves}.${allows ? ` ${allows}.` : ""}`,
      fault: isPast ? `${allows}: a package worth more would have been among your best then.` : value && overBudget(value, rules),
    };
  }

  return {
    title: `Bid on your ${before.size ? "next" : "best"} ${count(wanted, "package")}.`,
    setting: `With ${pricesWords(prices, rules)}. Nobody pays these prices: they only guide the search.`,
    blank: () => ({ rows: Array.from({ length: Math.min(wanted, FIRST_ROWS) }, blankAlternative) }),
    view(entries, { rows }) {
      const note = priceNote(prices, rules);
      const { body, bids } = alternativesEditor(entries, rows, { label: "Your bid in all", most: wanted, note, about });
      return {
        body: [
          h("p.hint", "Take those that would leave you most at these prices, even if that is less than nothing, and bid what each is worth to you. Nobody pays these prices."),
          foldedLines(`Your ${count(before.size, "bid")} so far`, (earlier?.bids ?? []).map((bid) => packageBidWords(bid, rules))),
          body,
        ],
        action: bids.length ? "Send my bids" : "I want no other package",
        value: { bids: bestFirst(bids, prices, rules) },
        caution: bids.length < wanted && noOther(`You name ${count(bids.length, "package")}, and the round asks for ${wanted}. ${FOR_GOOD}`),
      };
    },
  };
}
