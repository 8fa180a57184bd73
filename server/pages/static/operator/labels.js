// What the pages call formats, payment rules and states, and the heading of an auction's pages.

import { h } from "../lib/dom.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { knownAs } from "../lib/tenders.js";
import { own } from "../lib/words.js";

const STATUSES = {
  waiting: ["In the lobby", ""],
  running: ["Running", "good live"],
  paused: ["Paused", "warn"],
  closed: ["Closed, to be awarded", "warn"],
  finished: ["Finished", "good"],
  cancelled: ["Cancelled", ""],
  failed: ["Failed", "bad"],
};

export const formatTitle = (name) => traitsOf(name).title;
export const paymentTitle = (name) => `${paymentRule(name).title}${paymentRule(name).at_cut_off ? "" : " payments"}`;
export const rulesTitle = (rules) =>
  knownAs(rules) ?? `${formatTitle(rules.format)} · ${paymentTitle(rules.payments)}`;

export function statusBadge(status) {
  const [label, style] = own(STATUSES, status, [status, ""]);
  return h("span.badge", { class: style }, label);
}

export function heading(rules, badge) {
  return h(".stack.tight", h("p.eyebrow", rulesTitle(rules)), h(".row.title", h("h1", rules.name), badge));
}

/** `[label, value]` pairs as headline numbers. */
export function figures(...pairs) {
  return h(
    "dl.figures",
    pairs.filter(Boolean).map(([label, value]) => h("div", h("dt", label), h("dd", value))),
  );
}
