// Each bidder's answer in one round, in words, beside the ledger.

import { kindOf } from "../../kinds/index.js";
import { h, table } from "../../lib/dom.js";
import { paymentRule } from "../../lib/formats.js";
import { plainly } from "../../lib/messages.js";
import { showLots } from "../../lib/money.js";
import { showPayment } from "../../lib/results.js";
import { count, listed, own } from "../../lib/words.js";
import { shelf } from "../../lib/shelf.js";
import { houseAnswers } from "./house.js";

const MOST_LINES = 12;

/** A function from a logged round, and the latest report that has a ledger, to the answers' card. */
export function answersView(onChange) {
  const paged = shelf(40, onChange);
  return (round, { ledger: kept, clinched }, rules) => {
    // Under the other rules it cancels out of the payments, and would look like a debt.
    const ledger = paymentRule(rules.payments).by_path && kept;
    const held = (round.report.house_answers ?? []).map((each) => each.bidder);
    const bidders = [...new Set([...Object.keys({ ...round.seats, ...round.withdrawn, ...round.left }), ...held])];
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
      clinched && { number: "Won so far" },
      ledger && { number: "From price moves" },
    ].filter(Boolean);
    const unasked = rules.bidders
      .map((bidder) => bidder.name)
      .filter((name) => !Object.hasOwn(round.seats, name));
    return [
      h(".row.spread", h("h2", "Answers"), search),
      h(".tall", { tabindex: 0 }, table("Answers", columns, rows)),
      more,
      unasked.length > 0 && h("p.hint", `Not asked in this round: ${listed(unasked, "and", 8)}.`),
      ledger &&
        h(
          "p.hint",
          "The last column is what each bidder has gained or lost as prices moved from their start, by its own answers. This auction’s payments are worked out from it.",
        ),
    ];
  };
}

function answer(round, name, rules) {
  const given = own(round.answers, name);
  const kind = kindOf(round);
  const question = { ...round.question, ...round.seats[name] };
  const lines = given ? kind.answerLines(question, given, { rules, round, most: MOST_LINES, bidder: name }) : [];
  const hidden = (given && kind.lineCount ? kind.lineCount(given) : lines.length) - MOST_LINES;
  const flags = (round.report.flags ?? []).filter((flag) => flag.bidder === name);
  const reason = own(round.withdrawn, name);
  return h(
    "ul.plain",
    lines.slice(0, MOST_LINES).map((line) => h("li", line)),
    hidden > 0 && h("li.muted", `And ${count(hidden, "more", "more")}, in the downloads.`),
    flags.map(({ text }) => h("li", h("span.badge.warn", "Flagged"), " ", plainly(text))),
    reason !== undefined && h("li", h("span.badge.bad", "Withdrawn"), " ", plainly(reason)),
    own(round.left, name) && h("li", h("span.badge.warn", "Left"), " ", plainly(round.left[name])),
    houseAnswers(round, name, rules),
  );
}
