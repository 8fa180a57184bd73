// What the operator is shown of packages: a solve under way, how sure its result is, and why winners pay what they do.

/** @import { Award } from "../lib/notice.js" */
/** @typedef {Record<string, any>} Json */

import { ruleWords } from "../lib/allocation_rules.js";
import { h, table } from "../lib/dom.js";
import { plainly } from "../lib/messages.js";
import { money, showMoney, sum } from "../lib/money.js";
import { awardWords } from "../lib/notice.js";
import { gapWords, showPayment } from "../lib/results.js";
import { count, listed } from "../lib/words.js";

const [MOST_GROUPS, MOST_BIDS] = [20, 8];

/** @param {{ task: string, done: number, of?: number | null, gap?: string | null }} solving */
export function solvingWords({ task, done, of, gap }) {
  if (task === "vickrey") return `The winners are found. Working out their payments: ${showMoney(done)} of ${showMoney(of ?? done)}.`;
  if (task === "core") return "The winners are found. Checking their payments against the other bids.";
  return `Choosing the winners.${gap ? ` The best so far is within ${showMoney(gap, 1)} of the best possible.` : ""}`;
}

/**
 * What is not sure about a result, or else that it is.
 * @param {Json} result
 * @param {any} scenario
 */
export const proofNotices = ({ gap, unsettled = [], in_core: inCore }, scenario) => [
  money(gap).sign ? h("p.notice.warn", gapWords(gap, scenario)) : h("p.hint", "The winners are proved best."),
  unsettled.length > 0 &&
    h("p.notice.warn", `There was no time to settle the payments of ${listed(unsettled, "and", 8)}, so those err in the house’s favour.`),
  inCore === false && h("p.notice.warn", "These payments lie outside the core: other bids offer the house a better deal."),
];

/**
 * @param {any} scenario
 * @param {Json} result
 */
export function whyCard(scenario, result) {
  /** @type {{ winners: string[], amount: string, bids: Award[] }[]} */
  const groups = (result.must_beat ?? []).filter((/** @type {Json} */ { bids, amount }) => bids.length || money(amount).sign);
  const shown = (/** @type {any} */ amount) => showPayment(money(amount).abs(), scenario);
  const group = (/** @type {(typeof groups)[number]} */ { winners, amount, bids }) => {
    const paid = sum(winners.map((name) => result.payments[name]));
    const due = `${money(amount).sign < 0 ? "could be paid at most" : "had to pay"} ${shown(amount)}${winners.length > 1 ? " together" : ""}`;
    const short = paid.compare(amount) < 0 ? ` It comes to ${shown(paid)}.` : "";
    const offered = sum(bids.map((bid) => bid.amount ?? money(bid.price).times(bid.lots ?? 0).times(scenario.lot)));
    const rivals = `these bids${offered.compare(amount) ? " and what becomes of the other lots" : ""}`;
    return h(
      ".stack.tight",
      h("p", h("b", listed(winners, "and", 8)), ` ${due}, to beat ${bids.length ? rivals : "the house’s own limits"}.${short}`),
      h(
        "ul.plain.hint",
        bids.slice(0, MOST_BIDS).map((bid) => h("li", `${bid.bidder}: ${awardWords(bid, scenario)}`)),
        bids.length > MOST_BIDS && h("li", `and ${count(bids.length - MOST_BIDS, "more", "more")}`),
      ),
    );
  };
  const rules = (scenario.rules ?? []).map((/** @type {any} */ rule) => h("li", ruleWords(rule, scenario)));
  return h(
    "section.card.stack",
    { "aria-label": "Why" },
    h("h2", "Why"),
    proofNotices(result, scenario),
    groups.slice(0, MOST_GROUPS).map(group),
    groups.length > MOST_GROUPS && h("p.hint", `The downloads have all ${showMoney(groups.length)} groups.`),
    rules.length > 0 && h("details", h("summary", `The winners keep to ${count(rules.length, "rule")}`), h("ul.plain.lines.small", rules)),
  );
}

/**
 * The rows of `POST /award/preview/rules`. A rule costs what the bids that win would gain without it.
 * @param {Json[]} rows
 * @param {any} scenario
 */
export function ruleCostsTable([all, ...others], scenario) {
  const rows = others.map(({ rule, welfare, winners, gap, reason }) => {
    const cost = welfare && all.welfare ? showPayment(money(welfare).minus(all.welfare), scenario) : "–";
    const isRough = money(gap ?? 0).sign || money(all.gap ?? 0).sign;
    return [
      [h("span.small", ruleWords(scenario.rules[rule], scenario)), reason && h("p.hint", plainly(reason))],
      isRough ? `${cost} (not proved)` : cost,
      reason ? "–" : showMoney(winners),
    ];
  });
  return table("What each rule costs", ["Rule", { number: "Costs" }, { number: "Winners without it" }], rows);
}
