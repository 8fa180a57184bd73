// `bids` after a combinatorial clock: further packages, each under the cap that the bidder's clock bids set.

/** @import { Anchor } from "../../answers/named_packages.js" */
/** @import { Bid } from "../../forms/packages/listed.js" */
/** @import { Places } from "../../forms/places.js" */
/** @import { Bundle, Desk, Exact, Form, Kind } from "../../types.js" */
/** @import { Written } from "./words.js" */
/** @typedef {{ round: number, clock: Anchor[] }} Asked */

import { anchorFor, atMost, capBy, dearestOf, menuOf, pointsIn } from "../../answers/named_packages.js";
import { keyOf, sizeOf } from "../../forms/packages/listed.js";
import { alternativeOf, alternativesEditor, blankAlternative } from "../../forms/packages/alternatives.js";
import { h } from "../../lib/dom.js";
import { showPayment } from "../../lib/results.js";
import { count, packageWords } from "../../lib/words.js";
import { foldedLines, overbid, overBudget, packageBidWords } from "./words.js";

/** @type {Kind<Asked, { bids: Written[] }>} */
export const supplementary = {
  form,
  fromValues({ clock }, valuation, { places }) {
    const menu = menuOf(valuation, places);
    const values = new Map(menu.map((bid) => [keyOf(bid.bundle), bid]));
    // A cap rests on the bid for a package of a later round, so those come first, from the last.
    const named = clock.flatMap(({ bundle }) => values.get(keyOf(bundle)) ?? []).reverse();
    /** @type {Map<string, Exact>} */
    const raised = new Map();
    for (const { bundle, value } of [...named, ...menu]) {
      const limit = limitOn(bundle, clock, raised, places);
      if (limit && atMost(value, limit.cap).sign > 0) raised.set(keyOf(bundle), atMost(value, limit.cap));
    }
    const bids = menu.flatMap(({ bundle }) => (raised.has(keyOf(bundle)) ? [{ bundle, value: /** @type {Exact} */ (raised.get(keyOf(bundle))) }] : []));
    const capped = menu.filter(({ bundle, value }) => raised.get(keyOf(bundle)) !== value).length;
    return {
      answer: { bids },
      lines: bids.map((bid) => packageBidWords(bid, places.rules)),
      remark: capped ? `Your clock bids keep you from bidding your whole value on ${count(capped, "package")}.` : undefined,
    };
  },
  retell: (_, { bids }) => (bids.length ? `You bid on ${count(bids.length, "package")}, of which one at most wins.` : "You make no further bid."),
  stake: (_, { bids }) => dearestOf(bids),
  regret: (_, { bids }, places, valuation) => overbid(bids, places, valuation),

  asking: "Bidders are handing in their further bids.",

  lede({ answers }) {
    const lists = Object.values(answers);
    const total = lists.reduce((all, { bids }) => all + bids.length, 0);
    return `The clock had ended, and ${count(lists.length, "bidder")} handed in ${count(total, "further bid")}.`;
  },
  aftermath: () => "The winners are chosen from the bids of both stages.",
  answerLines: (_, { bids }, { rules, most }) => (bids.length ? bids.slice(0, most).map((bid) => packageBidWords(bid, rules)) : ["No further bids"]),
  lineCount: ({ bids }) => bids.length,
};

/**
 * Null if the seat never had the points for the package. The last clock package has no cap.
 * @param {Bundle} bundle
 * @param {Anchor[]} clock
 * @param {Map<string, Exact>} raised
 * @param {Places} places
 * @returns {{ cap?: Exact, anchor: Anchor } | null}
 */
function limitOn(bundle, clock, raised, places) {
  const anchor = anchorFor(clock, pointsIn(bundle, places));
  if (!anchor) return null;
  return keyOf(bundle) === keyOf(clock[clock.length - 1].bundle) ? { anchor } : { anchor, cap: capBy(bundle, anchor, raised, places.rules) };
}

/**
 * @param {Asked} question
 * @param {Desk} desk
 * @returns {Form}
 */
function form({ round, clock }, { places, api }) {
  const { rules } = places;
  const last = clock[clock.length - 1];
  const named = new Map(clock.filter(({ bundle }) => sizeOf(bundle)).map(({ bundle, bid }) => [keyOf(bundle), { bundle, value: bid }]));

  /** @type {(bundle: Bundle, value: Exact | undefined, all: Bid[]) => { hint?: string, fault?: string | false }} */
  function about(bundle, value, all) {
    const limit = limitOn(bundle, clock, new Map(all.map((bid) => [keyOf(bid.bundle), bid.value])), places);
    if (!limit) return { fault: `This has ${count(pointsIn(bundle, places), "point")}, which is more than you ever had.` };
    const { cap, anchor } = limit;
    const fault = value && overBudget(value, rules);
    if (!cap) return { hint: "This is your last clock package, so it has no cap.", fault };
    const way = sizeOf(anchor.bundle) ? ` It rises with your bid on ${packageWords(anchor.bundle, rules)}, which you named then.` : "";
    const why = `${showPayment(cap, rules)}, set by round ${anchor.round}, the last in which you had the points for it.${way}`;
    return { hint: `Its cap is ${why}`, fault: value && value.compare(cap) > 0 ? `That is past the cap of ${why}` : fault };
  }

  return {
    title: "Hand in your further bids.",
    setting: "The clock has ended. This is the last round, and it is sealed.",
    blank: () => ({ rows: [sizeOf(last.bundle) ? alternativeOf(places, { bundle: last.bundle, value: last.bid }) : blankAlternative()] }),
    view(entries, { rows }) {
      const { body, bids } = alternativesEditor(entries, rows, { label: "Your bid in all", about });
      return {
        body: [
          h("p.hint", "The clock has ended, and all your bids in it stand. In this last, sealed round you can raise them, and bid on other packages. At most one of all your bids wins."),
          foldedLines("Your clock bids that set the caps", [...named.values()].map((bid) => packageBidWords(bid, rules))),
          body,
        ],
        action: bids.length ? "Send my bids" : "Send no further bids",
        value: { bids },
        onward: "add-package",
        doubt: bids.length > 0 && "These bids are within their caps.",
      };
    },
    verify: (answer) => api.post(`/seat/answers/${round}/check`, answer),
  };
}
