// A bidder's statement, as the bidder and the operator both print it.

import { h, table } from "./dom.js";
import { paymentRule } from "./formats.js";
import { money, showMoney, showPrice, useCurrency } from "./money.js";
import { inRates, NO_CASH, SILENT } from "./notice.js";
import { placesIn } from "./ranks.js";
import { RECEIPT_WORDS, showPayment } from "./results.js";
import { timeWords } from "./times.js";

/** @typedef {{ bid?: number, good: string, description: string | null, unit: string | null, lots: number, quantity: string, price: string | null, amount: string | null }} Line */
/** @typedef {{ bidder: string, invited: string, lines: Line[], adjustment: string | null, payment: string, unsettled: boolean, withdrawn: string | null, left: string | null, accepted: string | null, rejected?: { bids: number[], reason: string }, ranks?: import("./ranks.js").Ranks }} Statement */
/** @typedef {{ id: string, name: string, format: string, payments: string, tick: string, lot: string, quote?: string, currency: string | null, terms: string | null, ended: string | null, receipt: { seq: number, hash: string }, statements: Statement[] }} Sale */

/** @param {string} label */
export const printButton = (label) => h("button.primary", { type: "button", onclick: () => print() }, label);

/**
 * @param {Sale} sale
 * @param {Statement[]} statements
 */
export function statementSheets(sale, statements) {
  useCurrency(sale.currency);
  return statements.map((statement) => sheet(sale, statement));
}

/**
 * @param {Sale} sale
 * @param {Statement} statement
 */
function sheet(sale, statement) {
  const { bidder, invited, accepted } = statement;
  return h(
    "article.statement",
    { "aria-label": `Statement for ${bidder}` },
    h(
      "header.stack.tight",
      h("p.eyebrow", "Statement"),
      h("h2", bidder),
      invited !== bidder && h("p.hint", `Invited as ${invited}`),
      h("p.lede", sale.name),
      h("p.hint", `Auction ${sale.id}`, sale.ended && ` · finished ${timeWords(sale.ended)}`),
    ),
    statement.ranks ? places(statement.lines, statement.ranks) : inRates(sale) ? allotment(statement.lines) : bill(sale, statement),
    remarks(statement).map((text) => h("p.small", text)),
    sale.terms &&
      h(
        "section",
        h("h3", "Terms"),
        h("p.hint", accepted ? `Accepted ${timeWords(accepted)}` : "Not accepted by this bidder"),
        h("p.written.small", sale.terms),
      ),
    h(
      "footer",
      h("h3", "Receipt"),
      h("code", `${sale.receipt.seq}:${sale.receipt.hash}`),
      h("p.hint", RECEIPT_WORDS),
    ),
  );
}

/**
 * @param {Sale} sale
 * @param {Statement} statement
 */
function bill(sale, { lines, adjustment, payment }) {
  const [owed, adjusted] = [money(payment), money(adjustment ?? 0).sign !== 0];
  if (!lines.length && !adjusted && !owed.sign) return h("p.lede", "Nothing was won, and nothing is owed.");
  // One who is paid sees the sums from its own side, so that they add up to the amount at the foot.
  const side = owed.sign < 0 ? -1 : 1;
  const shown = (/** @type {string | null} */ amount) => showPayment(money(amount ?? 0).times(side), sale);
  const rows = lines.map((line, index) => [
    ...described(line, lines[index - 1]),
    ...(adjustment === null ? [] : [line.price === null ? "" : showPrice(line.price, sale)]),
    line.amount === null ? "" : shown(line.amount),
  ]);
  const [columns, foot] = [["Good", { number: "Quantity" }], side < 0 ? "To receive" : "To pay"];
  if (adjustment === null)
    return table("What was won", [...columns, { number: "Amount" }], rows, [foot, "", shown(payment)]);
  const { truthful, as_bid: asBid } = paymentRule(sale.payments);
  const label = truthful ? "Vickrey adjustment" : "Adjustment by the payment rule";
  return table(
    "What was won",
    [...columns, { number: asBid ? "Price" : "Final price" }, { number: "Amount" }],
    adjusted ? [...rows, [label, "", "", shown(adjustment)]] : rows,
    [foot, "", "", shown(payment)],
  );
}

/**
 * The cells for a line's good and its quantity. A good is described once.
 * @param {Line} line
 * @param {Line} [before]
 */
const described = ({ bid, good, description, unit, quantity }, before) => [
  [
    h("b", good),
    money(quantity).sign < 0 && " (sold)",
    bid !== undefined && h("span.muted", ` · bid ${bid + 1}`),
    description && good !== before?.good && h("p.hint.written", description),
  ],
  `${showMoney(money(quantity).abs())}${unit ? ` ${unit}` : ""}`,
];

/** @param {Line[]} lines */
function allotment(lines) {
  if (!lines.length) return h("p.lede", "Nothing was allotted.");
  const rows = lines.map((line, index) => [...described(line, lines[index - 1]), showMoney(line.price)]);
  return [table("What was allotted", ["Issue", { number: "Amount" }, { number: "Rate" }], rows), h("p.small", NO_CASH)];
}

/**
 * @param {Line[]} lines
 * @param {import("./ranks.js").Ranks} ranks
 */
function places(lines, ranks) {
  const won = placesIn(Object.fromEntries(lines.map(({ good, lots }) => [good, lots])), ranks);
  const rows = won.map(({ place, choice }) => [h("b", place), choice]);
  return rows.length ? table("What was won", ["Place", "Ranked as"], rows) : h("p.lede", "No place was given.");
}

/** @param {Statement} statement */
const remarks = ({ withdrawn, left, unsettled, rejected }) =>
  [
    rejected && `Rejected: bid ${rejected.bids.map((bid) => bid + 1).join(", bid ")}. The reason given: ${rejected.reason}`,
    withdrawn && `Withdrawn (${withdrawn}).`,
    left === SILENT ? "Sent no bids by the close." : left && `Left before the end (${left}), and was held to the bids made until then.`,
    unsettled && "Settlement was cut short, so the adjustment is the best that the answers show.",
  ].filter(Boolean);
