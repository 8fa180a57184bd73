// Each bidder's answer in one round, in words, beside the ledger.

import { h, table } from "../../lib/dom.js";
import { plainly } from "../../lib/messages.js";
import { priceAfter, showLots, showMoney, showPrice } from "../../lib/money.js";
import { showPayment } from "../../lib/results.js";
import { bidWords, bundleWords, count, listed, own, pricesWords, setWords } from "../../lib/words.js";
import { shelf } from "../shelf.js";

const MOST_LINES = 12;

const said = (when, what) => [h("span.muted", `${when} `), what];

// For each kind of question, the lines that tell an answer to it.
const TELLERS = {
  demand: (_, { demand }, rules) => [said("Wants:", setWords(demand, rules))],
  leg(question, { changes }, rules) {
    const [good, ...others] = Object.keys(question.direction);
    const point = (after) => {
      const price = showMoney(priceAfter(question, good, after, rules.tick), rules.tick);
      return others.length ? `When ${good} reaches ${price}:` : `At ${price}:`;
    };
    return [
      said(changes.length ? "At first:" : "All the way:", setWords(question.standing, rules)),
      ...changes.map(({ after, demand }) => said(point(after), setWords(demand, rules))),
    ];
  },
  bundle({ prices }, { bundles }, rules, round) {
    // Prices that were put to everyone stand once, in the round's story.
    const common = round.report.demand && round.question.prices?.length === 1;
    const when = (index) => (common ? "Wants:" : `With ${pricesWords(prices[index], rules, 8)}:`);
    return bundles.map((bundle, index) => said(when(index), bundleWords(bundle, rules)));
  },
  indifference: ({ holding }, { prices }, rules) => [
    said(
      `As good as ${holding.good ?? "nothing"} at ${showPrice(holding.payment, rules)}:`,
      pricesWords(prices, rules, MOST_LINES),
    ),
  ],
  bids: (_, { bids }, rules) =>
    bids.length ? bids.slice(0, MOST_LINES + 1).map((bid) => bidWords(bid, rules)) : ["No bids"],
};

/** A function from a logged round, and the latest report that has a ledger, to the answers' card. */
export function answersView(onChange) {
  const paged = shelf(40, onChange);
  return (round, { ledger, clinched }, rules) => {
    const bidders = [...new Set([...Object.keys(round.seats), ...Object.keys(round.withdrawn)])];
    const { search, shown, more } = paged(bidders, (name) => name);
    const rows = shown.map((name) => [
      name,
      answer(round, name, rules),
      ...(clinched ? [showLots(own(clinched, name, 0), rules.lot)] : []),
      ...(ledger ? [showPayment(own(ledger, name, 0), rules)] : []),
    ]);
    const columns = [
      "Bidder",
      "Answer",
      clinched && { number: "Clinched" },
      ledger && { number: "Ledger" },
    ].filter(Boolean);
    const unasked = rules.bidders
      .map((bidder) => bidder.name)
      .filter((name) => !Object.hasOwn(round.seats, name));
    return [
      h(".row.spread", h("h2", "Answers"), search),
      table("Answers", columns, rows),
      more,
      unasked.length > 0 && h("p.hint", `Not asked in this round: ${listed(unasked, "and", 8)}.`),
      ledger &&
        h(
          "p.hint",
          "The ledger is what each bidder has gained or lost as prices moved from their start, by its own answers. Payments are worked out from it.",
        ),
    ];
  };
}

function answer(round, name, rules) {
  const given = own(round.answers, name);
  const lines = given
    ? own(TELLERS, round.kind)({ ...round.question, ...round.seats[name] }, given, rules, round)
    : [];
  const hidden = (given?.bids ?? lines).length - MOST_LINES;
  const flags = (round.report.flags ?? []).filter((flag) => flag.bidder === name);
  const reason = own(round.withdrawn, name);
  return h(
    "ul.plain",
    lines.slice(0, MOST_LINES).map((line) => h("li", line)),
    hidden > 0 && h("li.muted", `And ${count(hidden, "more", "more")}, in the downloads.`),
    flags.map(({ text }) => h("li", h("span.badge.warn", "Flagged"), " ", plainly(text, rules))),
    reason !== undefined && h("li", h("span.badge.bad", "Withdrawn"), " ", plainly(reason)),
  );
}
