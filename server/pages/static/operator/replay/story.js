// What a round asked and why, and what came of it, in words.

import { priceAfter, showLots, showMoney } from "../../lib/money.js";
import { count, listed, own, pricesWords } from "../../lib/words.js";
import { pressureWords } from "../market.js";

const MOST_NAMED = 4;

/** `{ lede, details }` for the logged `round`. `before` is the report of the round before it, if any. */
export function story(round, before, rules) {
  const { report } = round;
  const clinches = (report.clinches ?? []).map(
    ({ bidder, lots, price }) =>
      `${bidder} clinched ${showLots(lots, rules.lot)} at ${showMoney(price, rules.tick)}`,
  );
  const details = [
    !round.settlement && aftermath(round, rules),
    clinches.length &&
      `The others no longer wanted enough to take everything, so ${listed(clinches, "and", 8)}.`,
  ];
  return {
    lede: round.settlement ? settlement(round) : own(LEDES, round.kind)(round, before ?? {}, rules),
    details: details.filter(Boolean),
  };
}

const LEDES = {
  demand: ({ question }, _, rules) =>
    `Bidders said what they want${question.prices ? ` with ${pricesWords(question.prices, rules, MOST_NAMED)}` : ""}.`,
  leg,
  bundle: ({ question, seats, report }, _, rules) =>
    report.demand && question.prices?.length === 1
      ? `The auction tried ${pricesWords(question.prices[0], rules, MOST_NAMED)}, and each bidder named a best bundle.`
      : `To settle who gets what, ${count(Object.keys(seats).length, "bidder")} named best bundles at trial prices.`,
  indifference: ({ seats }) =>
    `${listed(Object.keys(seats), "and", MOST_NAMED)} named the prices at which other goods would be just as good.`,
  bids: ({ answers }) => {
    const lists = Object.values(answers);
    return `${count(lists.length, "bidder")} handed in ${count(
      lists.reduce((total, { bids }) => total + bids.length, 0),
      "sealed bid",
    )}.`;
  },
};

function leg({ question, report }, before, rules) {
  const moves = [
    [1, "rose", "over"],
    [-1, "fell", "under"],
  ].map(([sign, verb, side]) => {
    const goods = Object.keys(question.direction).filter((good) => question.direction[good] === sign);
    if (!goods.length) return null;
    const end = (good) => own(report.prices, good) ?? priceAfter(question, good, question.ticks, rules.tick);
    const span = (good) =>
      `from ${showMoney(question.prices[good], rules.tick)} to ${showMoney(end(good), rules.tick)}`;
    const pressed = goods.every((good) => before[`${side}_demanded`]?.includes(good));
    const why = pressed ? `, since ${goods.length > 1 ? "they were" : "it was"} ${side}-demanded` : "";
    if (goods.length === 1) return `price of ${goods[0]} ${verb} ${span(goods[0])}${why}`;
    return `prices of ${listed(goods, "and", MOST_NAMED)} ${verb}${why}`;
  });
  return `The ${moves.filter(Boolean).join("; the ")}.`;
}

function settlement({ context }) {
  const without = typeof context.without === "string" ? context.without : "a winner";
  return `Settlement: the prices are final, and this round asked where they would have ended without ${without}. That sets the Vickrey discount.`;
}

function aftermath({ kind, report }, rules) {
  if (kind === "bids") return report.prices && `The market clears with ${pricesWords(report.prices, rules)}.`;
  if (!report.over_demanded) return null;
  const pressure = pressureWords(report);
  if (kind === "bundle") return pressure && `At these prices ${pressure}.`;
  return pressure ? `Now ${pressure}.` : "Now demand can meet supply for every good.";
}
