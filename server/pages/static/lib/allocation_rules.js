// The house's `rules` on who may win what: in words, and a seat's caps as numbers.

/** @import { AllocationRule, Rules } from "../types.js" */

import { money, showLots, showMoney, sum } from "./money.js";
import { count, listed, own } from "./words.js";

const MOST_NAMED = 6;

/** @param {unknown} extent */
const isShare = (extent) => String(extent).endsWith("%");

/**
 * "40% of the supply", "5 of north and south", "80, where a lot of low counts 10 and …".
 * @param {AllocationRule} rule
 * @param {Rules} rules
 */
function extentWords({ most, least, goods, weights }, { lot }) {
  const extent = most ?? least ?? 0;
  const weighted = Object.entries(weights ?? {}).filter(([good]) => !goods || goods.includes(good));
  const named = weights ? weighted.map(([good]) => good) : goods;
  const which = named && listed(named, "and", MOST_NAMED);
  if (weighted.some(([, weight]) => money(weight).compare(1))) {
    const each = weighted.map(([good, weight]) => `${good} counts ${showMoney(weight)}`);
    return `${isShare(extent) ? `${extent} of the supply` : showLots(extent, lot)}, where each unit of ${listed(each, "and", MOST_NAMED)}`;
  }
  if (isShare(extent)) return `${extent} of the supply${which ? ` of ${which}` : ""}`;
  return `${showLots(extent, lot)} ${which ? `of ${which}${named.length > 1 ? " together" : ""}` : "in all"}`;
}

/**
 * One rule as a sentence. `who` stands for the bidders, where the rule names none.
 * @param {AllocationRule} rule
 * @param {Rules} rules
 */
export function ruleWords(rule, rules, who = "Each bidder") {
  const some = rule.bidders && listed(rule.bidders, "and", MOST_NAMED);
  if (rule.kind !== "winners") {
    const subject = some ? `${rule.bidders?.[1] ? "Each of " : ""}${some}` : who;
    const extent = extentWords(rule, rules);
    return `${subject} can win ${rule.kind === "cap" ? `at most ${extent}` : `either nothing or at least ${extent}`}.`;
  }
  const { fewest, most, goods } = rule;
  const range =
    fewest && most !== undefined
      ? `From ${showMoney(fewest)} to ${count(Number(most), "bidder")}`
      : `At ${fewest ? "least" : "most"} ${count(Number(fewest || most), "bidder")}`;
  return `${range}${some ? ` among ${some}` : ""} ${fewest ? "must" : "can"} win${goods ? ` any of ${listed(goods, "and", MOST_NAMED)}` : ""}.`;
}

/**
 * A sentence for each rule that holds for a seat, and for its credit.
 * @param {Rules} brief
 */
export const seatRulesWords = (brief) => [
  ...(brief.rules ?? []).map((rule) => ruleWords(rule, brief, "You")),
  ...(brief.credit ? [`Your bids count as ${brief.credit} better when the winners are chosen. The amounts stay as you bid them.`] : []),
];

/**
 * A seat's caps in whole numbers, as market/rules.py has them. For the kind `minimum`, `most` is the most that is too little.
 * @param {Rules} brief
 */
export function capsOf({ rules = [], goods }, wanted = "cap") {
  return rules
    .filter(({ kind }) => kind === wanted)
    .map((rule) => {
      const parts = Object.values(rule.weights ?? {}).reduce((all, each) => all * money(each).times(all).bottom, 1n);
      const counted = rule.goods && new Set(rule.goods);
      const weightOf = (/** @type {string} */ good) =>
        counted && !counted.has(good) ? 0 : money(rule.weights ? own(rule.weights, good, 0) : 1).times(parts).toNumber();
      const there = () => sum(goods.map((/** @type {any} */ { name, supply = 1 }) => money(Math.abs(supply)).times(weightOf(name))));
      const extent = rule.most ?? rule.least;
      const bound = isShare(extent) ? there().times(String(extent).slice(0, -1)).over(100) : money(extent).times(parts);
      return { rule, weightOf, most: bound.floor().toNumber() - Number(wanted !== "cap" && bound.isWhole) };
    });
}

/**
 * A sentence on the first of a seat's caps that these lots pass.
 * @param {Rules} brief
 * @param {Iterable<[string, number]>} bundle
 */
export function brokenCap(brief, bundle) {
  const held = [...bundle];
  const broken = capsOf(brief).find(({ weightOf, most }) => weighed(held, weightOf) > most);
  return broken ? `That is past a cap. ${ruleWords(broken.rule, brief, "You")}` : null;
}

/**
 * The same for a minimum that they fall short of.
 * @param {Rules} brief
 * @param {[string, number][]} held
 */
export function missedMinimum(brief, held) {
  const missed = capsOf(brief, "minimum").find(({ weightOf, most }) => weighed(held, weightOf) > 0 && weighed(held, weightOf) <= most);
  return missed ? `That is too little. ${ruleWords(missed.rule, brief, "You")}` : null;
}

/** @type {(held: [string, number][], weightOf: (good: string) => number) => number} */
const weighed = (held, weightOf) => held.reduce((all, [good, lots]) => all + Math.abs(lots) * weightOf(good), 0);
