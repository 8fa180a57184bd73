// `bids` in contiguous-blocks: the extra that each place in the band is worth.

/** @import { Bundle, Desk, Exact, Form, Kind } from "../../types.js" */
/** @import { Written } from "./words.js" */
/** @typedef {{ round: number, runs: [string, string][], amends?: number, bids?: Written[] }} Asked */

import { dearestOf, worthOfPackage } from "../../answers/named_packages.js";
import { keyOf, sizeOf } from "../../forms/packages/listed.js";
import { bandPlan, bandStrip } from "../../charts/band.js";
import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { timeWords } from "../../lib/times.js";
import { asTyped } from "../../lib/typing.js";
import { showPayment } from "../../lib/results.js";
import { count, runWords } from "../../lib/words.js";
import { overBudget } from "./words.js";

/** @type {Kind<Asked, { bids: Written[] }>} */
export const runs = {
  form,
  listsPrices: true,
  linesShowValues: true,
  stake: (_, { bids }) => dearestOf(bids),

  asking: "Bidders are bidding for where their blocks lie.",

  lede: ({ answers }) => `${count(Object.keys(answers).length, "bidder")} bid for where their blocks lie.`,
  aftermath: () => null,
  answerLines: (_, { bids }, { rules, most }) =>
    bids.length ? bids.slice(0, most).map(({ bundle, value }) => `${showPayment(value, rules)} for ${runWords(bundle, rules)}`) : ["Any place will do"],
  lineCount: ({ bids }) => bids.length,
};

/**
 * @param {Asked} question
 * @param {Desk} desk
 * @returns {Form}
 */
function form({ runs: ends, amends, bids: sent = [] }, { places, known, state }) {
  const { rules, goods } = places;
  const { closes_at: closes, bidding_help: helps } = state.auction;
  /** @type {Bundle[]} */
  const options = ends.map(([first, last]) =>
    Object.fromEntries(goods.slice(places.named(first).place, places.named(last).place + 1).map((/** @type {any} */ { name }) => [name, 1])),
  );
  const worths = options.map((run) => (helps && known && worthOfPackage(run, known, rules)) || undefined);
  const worst = worths.reduce((one, other) => (one && other && (one.compare(other) < 0 ? one : other)));
  const before = new Map(sent.map(({ bundle, value }) => [keyOf(bundle), asTyped(value)]));
  const size = sizeOf(options[0]);
  return {
    title: `Where do you want your ${size > 1 ? count(size, "block") : "block"}?`,
    blank: () => ({ amounts: options.map((run) => before.get(keyOf(run)) ?? "") }),
    view(entries, { amounts }) {
      const parts = options.map((bundle, index) => {
        const worth = worths[index];
        const { node, value } = entries.amount(amounts, String(index), {
          id: `run-${index}`,
          label: runWords(bundle, rules),
          hint: worth && worst && `Worth ${showPayment(worth, rules)} to you, which is ${showPayment(worth.minus(worst), rules)} above your worst place.`,
          placeholder: "0",
          optional: true,
          step: money(rules.tick).times(rules.lot),
          check: (/** @type {Exact} */ typed) => (typed.sign < 0 ? "It cannot be below 0." : overBudget(typed, rules)),
        });
        return { node: h(".run", { key: index }, bandStrip(goods, bundle), node), bids: value?.sign ? [{ bundle, value }] : [] };
      });
      const bids = parts.flatMap((part) => part.bids);
      return {
        body: [
          bandPlan(goods, {}),
          h(
            "p.hint",
            options.length > 1
              ? "You get one of these places whatever you bid. Say what extra you would pay for each, and leave the worst at 0. "
              : "This is the only place that leaves room for the others, so there is nothing to bid for. ",
            closes ? `You can amend your bids until ${timeWords(closes)}.` : "Once sent, your bids cannot be changed.",
          ),
          parts.map((part) => part.node),
        ],
        action: bids.length ? "Send my bids" : "Any place will do",
        value: { bids, revision: amends && amends + 1 },
      };
    },
  };
}
