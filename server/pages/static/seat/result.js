// How the auction ended for this seat: the bundle, the payment and how it comes about, and the receipt.

import { worthOfPackage } from "../answers/named_packages.js";
import { bandPlan } from "../charts/band.js";
import { bidsChart } from "../charts/bids.js";
import { bidList } from "../forms/values/bids.js";
import { fill, h } from "../lib/dom.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { money, sum } from "../lib/money.js";
import { gapWords, lotsAtPrice, paymentWords, RECEIPT_WORDS, showPayment, unfinished } from "../lib/results.js";
import { bundleWords, count, own, runWords } from "../lib/words.js";
import { dividedResult } from "./division.js";
import { sentBids } from "./sent.js";
import { awardsBill, isBilledByBid, rejection } from "./tender_result.js";

const MOST_IN_A_HEADLINE = 12;

export function resultCard({ result, receipt, seat }, desk) {
  const { rules } = desk.places;
  const finished = result.status === "finished";
  const divided = finished && result.division && dividedResult(result, desk);
  const { title, body } = finished
    ? divided || { title: headline(result.bundle, rules), body: isBilledByBid(result, rules) ? awardsBill(result, rules) : bill(result, desk) }
    : unfinished(result, rules);
  const picture = h("div");
  if (finished && !divided && traitsOf(rules.format).sealed && !seat.withdrawn && rules.goods.every(({ name }) => own(result.prices, name)))
    drawBids(picture, result.prices, desk);
  const element = h(
    "section.card.stack.result",
    { "aria-labelledby": "stage-title" },
    h("p.eyebrow", "Result"),
    h("h2", { id: "stage-title", tabindex: -1 }, title),
    finished && traitsOf(rules.format).fields.blocks && bandPlan(rules.goods, { You: result.bundle }),
    body,
    finished && result.gap && desk.known && !desk.places.sells && Object.keys(result.bundle).length > 0 && gainLine(worthOfPackage(result.bundle, desk.known, rules), result.payment, rules),
    rejection(result),
    result.gap && money(result.gap).sign > 0 && h("p.notice.warn", gapWords(result.gap, rules)),
    result.gap && result.unsettled && h("p.hint", "There was no time to settle your payment, so it errs in the house’s favour. It is never worse than your bids."),
    result.at_budget && h("p.notice.warn", budgetWords(result, rules)),
    result.rationed &&
      h(
        "p.notice.warn",
        `Too little was offered at the highest price allowed, so buyers share it. You go without ${bundleWords(result.rationed, rules)}, and pay nothing for that.`,
      ),
    traitsOf(rules.format).sealed && sentBids(desk),
    picture,
    receipt && receiptBox(receipt),
  );
  return { element, title };
}

function budgetWords({ bundle }, rules) {
  const missed = Object.keys(bundle).length ? "for more than this, or for something dearer" : "further";
  return `Your budget of ${showPayment(rules.budget, rules)} held you back. Without it you would have bid ${missed}.`;
}

function headline(bundle, rules) {
  const lots = Object.values(bundle);
  if (traitsOf(rules.format).fields.blocks) return `You get ${runWords(bundle, rules)}.`;
  if (lots.length > MOST_IN_A_HEADLINE && lots.every((each) => each > 0))
    return `You get ${count(lots.length, "different good")}.`;
  const part = (sign) => {
    const held = Object.entries(bundle).filter(([, lots]) => sign * lots > 0);
    return (
      held.length > 0 &&
      bundleWords(Object.fromEntries(held.map(([good, lots]) => [good, sign * lots])), rules)
    );
  };
  const [bought, sold] = [part(1), part(-1)];
  return `You ${[bought && `get ${bought}`, sold && `sell ${sold}`].filter(Boolean).join(", and ") || "get nothing"}.`.replaceAll(
    " × ",
    "\u00a0×\u00a0",
  );
}

function bill({ bundle, prices, payment, discount, unsettled }, { places: { rules }, known: values }) {
  const amount = (value) => showPayment(value, rules);
  const paid = money(payment);
  // Where the bidder is paid, the sums are shown from its side, so that they add up to a positive amount.
  const side = paid.sign < 0 ? -1 : 1;
  const row = (label, value) => h("tr", h("th", { scope: "row" }, label), h("td.number", value));
  const priced = Object.keys(prices).length > 0;
  const lines = Object.entries(bundle).map(([good, lots]) =>
    row(
      `${lots < 0 ? "Sell " : side < 0 ? "Buy " : ""}${lotsAtPrice(good, lots, prices, rules)}`,
      priced && amount(money(prices[good]).times(lots * side).times(rules.lot)),
    ),
  );
  const adjustment = money(discount).times(-side);
  const adjusted = adjustment.sign !== 0;
  if (!lines.length && !adjusted && !paid.sign) return h("p.lede", "You pay nothing.");
  const name = adjustmentName(paymentRule(rules.payments), side < 0);
  const worth = values && worthOf(values, bundle, rules);
  return [
    h(
      "table.bill",
      { "aria-label": "Your payment" },
      h("tbody", lines, adjusted && row(name, `${adjustment.sign > 0 ? "+" : ""}${amount(adjustment)}`)),
      h("tfoot", row(side < 0 ? "You receive" : "You pay", amount(paid.abs()))),
    ),
    h(
      "p.hint",
      explanation(
        rules,
        adjusted,
        Object.values(bundle).some((lots) => lots < 0),
      ),
    ),
    unsettled &&
      h(
        "p.hint",
        "The last questions were cut short, so your discount is the best that the answers given could show.",
      ),
    gainLine(worth, paid, rules),
  ];
}

function gainLine(worth, paid, rules) {
  const gain = worth?.minus(paid);
  return (
    gain &&
    h(
      "p.outcome",
      `By your values that is worth ${showPayment(worth, rules)}, so you ${gain.sign < 0 ? "lose" : "gain"} `,
      h("b", showPayment(gain.abs(), rules)),
      ".",
    )
  );
}

function adjustmentName(rule, isPaid) {
  if (rule.truthful) return isPaid ? "Plus your bonus" : "Less your discount";
  if (rule.as_bid) return isPaid ? "What you asked below that" : "What you bid above that";
  return rule.by_path ? "From the path of prices" : "By the payment rule";
}

function explanation(rules, adjusted, sells) {
  const { pays_price: paysPrice, priced } = traitsOf(rules.format);
  if (!paymentRule(rules.payments).truthful || paysPrice || !priced) return paymentWords(rules);
  const rule = sells
    ? "You are paid what your taking part was worth to the others"
    : "You pay what these would have been worth to the others";
  return `${rule}${adjusted ? "" : ", which here is exactly price × quantity"}. That is why honest answers pay best.`;
}

/** What `bundle` is worth by a valuation; undefined if it takes more than looking up. */
function worthOf({ kind, values, entries, limit }, bundle, { lot }) {
  const held = Object.entries(bundle);
  if (kind === "table") {
    const same = (one, other) => Object.entries(one).every(([good, lots]) => lots === own(other, good, 0));
    const find = (wanted) =>
      entries.find((entry) => same(entry.bundle, wanted) && same(wanted, entry.bundle));
    return find(bundle) && money(find(bundle).value).minus(find({}).value);
  }
  if (!values || held.some(([, lots]) => lots < 0)) return undefined;
  const each = held.flatMap(([good, lots]) => [own(values, good, [])].flat().slice(0, lots).map(money));
  each.sort((one, other) => other.compare(one));
  return sum(each.slice(0, kind === "unit-demand" ? 1 : (limit ?? Infinity))).times(lot);
}

async function drawBids(picture, prices, { api, places }) {
  if (places.goods.length !== 2 || !traitsOf(places.rules.format).priced) return;
  const { items = [] } = await api.get("/seat/answers", { limit: 1 }).catch(() => ({}));
  const drawing = bidList.drawing(places, items[0]?.answer.bids ?? []);
  if (!drawing) return;
  const chart = bidsChart();
  fill(picture, chart.element);
  chart.draw({ ...drawing, prices });
}

export function receiptBox({ seq, hash }) {
  return h(
    ".receipt",
    h("h3", "Receipt"),
    h("code", `${seq}:${hash}`),
    h("p.hint", RECEIPT_WORDS),
  );
}
