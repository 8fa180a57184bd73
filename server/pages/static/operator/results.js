// How an auction ended: who gets what, and each payment as price × quantity less the discount.

import { bandPlan } from "../charts/band.js";
import { divisionCard } from "../lib/division.js";
import { h, table } from "../lib/dom.js";
import { findGoods } from "../lib/find_goods.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { money, showLots, showMoney, showPrice, sum } from "../lib/money.js";
import { awardWords, hasCutOff, inRates, NO_CASH, noticeTables } from "../lib/notice.js";
import { isRanked } from "../lib/ranks.js";
import { lotsAtPrice, paymentWords, showPayment, unfinished } from "../lib/results.js";
import { hasTotal, houseBought, onlyBuys, purchaseWords } from "../lib/tenders.js";
import { count, listed, measured, own, perUnit } from "../lib/words.js";
import { departureWords } from "./departures.js";
import { figures } from "./labels.js";
import { allGoods } from "./market.js";
import { whyCard } from "./packages.js";
import { placeCards } from "./places.js";
import { shelf } from "../lib/shelf.js";

const [MOST_LINES, MOST_NOTICED] = [12, 3];
const DISCOUNT = ["Less", "Less Vickrey discount"];
const BONUS = ["Plus", "Plus Vickrey bonus"];

/** A function from a scenario and its result to the cards that show it. */
export function resultsView(onChange) {
  const paged = shelf(30, onChange);
  return (scenario, result) => {
    if (result.status !== "finished") {
      const { title, body } = unfinished(result, scenario);
      return h("section.card.stack", h("h2", title), body);
    }
    if (isRanked(scenario)) return placeCards(scenario, result, paged);
    if (hasTotal(scenario)) return divisionCard(scenario, result);
    if (inRates(scenario)) return h(".columns", allotments(scenario, result, paged), notice(scenario, result));
    if (hasCutOff(scenario) && result.statistics)
      return h(".columns", payments(scenario, result, paged), h(".stack", outcome(scenario, result, onChange), notice(scenario, result)));
    if (result.gap)
      return h(".columns", payments(scenario, result, paged), h(".stack", whyCard(scenario, result), outcome(scenario, result, onChange)));
    return h(".columns", payments(scenario, result, paged), outcome(scenario, result, onChange));
  };
}

const notice = (scenario, { statistics }) =>
  h("section.card.stack", { "aria-label": "Notice of results" }, h("h2", "Notice of results"), noticeTables(statistics, scenario, MOST_NOTICED));

/** Each bidder's awards, by its name. */
function byBidder(awards) {
  const grouped = new Map();
  for (const each of awards) grouped.has(each.bidder) ? grouped.get(each.bidder).push(each) : grouped.set(each.bidder, [each]);
  return grouped;
}

const awardLine = (scenario) => (award) => h("li", `${award.lots < 0 ? "sells " : ""}${awardWords(award, scenario)}`);

function lines(held, line, noun) {
  const list = h("ul.plain.hint", held.map(line));
  return held.length > MOST_LINES ? h("details", h("summary", count(held.length, noun)), list) : list;
}

function allotments(scenario, result, paged) {
  const awards = byBidder(result.awards);
  const { search, shown, more } = paged([...awards.keys()], (name) => name);
  const placed = (some) => showLots(sum(some.map((each) => each.lots)), scenario.lot);
  const rows = shown.map((name) => [[h("span", name), lines(awards.get(name), awardLine(scenario), "bid")], h("b", placed(awards.get(name)))]);
  return h(
    "section.card.stack.payments",
    { "aria-label": "Who gets what" },
    h(".row.spread", h("h2", "Who gets what"), search),
    table("Allotments", ["Bidder", { number: "Allotted" }], rows, ["Total", placed(result.awards)]),
    more,
    h("p.hint", paymentWords(scenario), " ", NO_CASH),
  );
}

function payments(scenario, result, paged) {
  const amount = (value) => showPayment(value, scenario);
  const involved = (name) =>
    Object.keys(result.allocation[name]).length > 0 || money(result.payments[name]).sign !== 0;
  const withdrawn = new Set(result.withdrawn);
  const names = Object.keys(result.allocation);
  const [winners, others] = [
    names.filter(involved),
    names.filter((name) => !involved(name) && !withdrawn.has(name)),
  ];
  const [format, rule] = [traitsOf(scenario.format), paymentRule(scenario.payments)];
  const discounted = format.priced && !format.pays_price && (rule.truthful || rule.by_path);
  const discount = (name) => own(result.discounts, name, 0);
  // Where the house pays everyone, the sums are shown from the sellers' side.
  const paying = onlyBuys(scenario.goods) && names.every((name) => money(result.payments[name]).sign <= 0);
  const sided = (value) => money(value).times(paying ? -1 : 1);
  const cost = (name) => sided(money(result.payments[name]).plus(discount(name)));
  const paid = (value) =>
    sided(value).sign < 0 ? `gets ${amount(money(value).abs())}` : amount(sided(value));
  const held = (good, lots) => lotsAtPrice(good, lots, rule.as_bid ? {} : result.prices, scenario);
  const line = ([good, lots]) => h("li", `${lots < 0 ? "sells " : ""}${held(good, lots)}`);
  const awards = result.awards && (rule.as_bid || rule.at_cut_off || format.packages) && byBidder(result.awards);
  const bundle = (name) =>
    awards
      ? lines(awards.get(name) ?? [], awardLine(scenario), "bid")
      : lines(Object.entries(result.allocation[name]), line, "good");

  const { search, shown, more } = paged(winners, (name) => name);
  const columns = [
    "Bidder",
    { number: "Price × quantity" },
    { number: (paying ? BONUS : DISCOUNT)[Number(Boolean(rule.truthful))] },
    { number: paying ? "Receives" : "Pays" },
  ];
  const rows = shown.map((name) => [
    [h("span", name), bundle(name)],
    amount(cost(name)),
    amount(discount(name)),
    h("b", paid(result.payments[name])),
  ]);
  const total = [
    "Total",
    amount(sum(winners.map(cost))),
    amount(sum(Object.values(result.discounts))),
    amount(sided(result.house_balance)),
  ];
  const trimmed = (cells) => (discounted ? cells : [cells[0], cells[3]]);
  return h(
    "section.card.stack.payments",
    { "aria-label": "Who gets what", class: discounted && "discounted" },
    h(".row.spread", h("h2", "Who gets what"), search),
    format.fields.blocks && bandPlan(scenario.goods, result.allocation, "unsold"),
    winners.length > 0 && table("Payments", trimmed(columns), rows.map(trimmed), trimmed(total)),
    more,
    others.length > 0 && h("p.small", `Nothing won and nothing to pay: ${listed(others, "and", 30)}.`),
    withdrawn.size > 0 &&
      h("p.small", `Withdrawn, with nothing to pay: ${listed([...withdrawn], "and", 30)}.`),
    departureWords(scenario.closes_at ? { ...result, left: [] } : result).map((words) => h("p.small", words)),
    h("p.hint", paymentWords(scenario)),
  );
}

function outcome(scenario, result, onChange) {
  const balance = money(result.house_balance);
  const shownBalance = showPayment(balance.abs(), scenario);
  const bought = new Map();
  for (const [good, lots] of Object.values(result.allocation).flatMap(Object.entries)) {
    bought.set(good, (bought.get(good) ?? 0) + Math.max(0, lots));
  }
  const leftOver = Object.keys(result.unsold).length > 0;
  const counted = [
    (!onlyBuys(scenario.goods) || [...bought.values()].some(Boolean)) && [
      "Sold",
      ({ name }) => bought.get(name) ?? 0,
    ],
    scenario.goods.some((good) => good.supply < 0) && ["House bought", (good) => houseBought(good, result)],
    leftOver && ["Unsold", ({ name }) => own(result.unsold, name, 0)],
    Object.keys(result.unmet ?? {}).length > 0 && ["Unmet", ({ name }) => own(result.unmet, name, 0)],
  ].filter(Boolean);
  const { controls, shown, more } = findGoods(allGoods(scenario), { id: "final prices", onChange, first: 100 });
  const priced = Object.keys(result.prices).length > 0;
  const isCutOff = hasCutOff(scenario) && Boolean(result.statistics);
  const price = (name) => (isCutOff ? result.statistics[name].cut_off : result.prices[name]);
  const rows = shown.map((good) => [
    good.name,
    ...(priced ? [price(good.name) ? perUnit(showPrice(price(good.name), scenario), good.name, scenario) : "–"] : []),
    ...counted.map(([, lots]) => measured(showLots(lots(good), scenario.lot), good.name, scenario)),
  ]);
  const headings = [...(priced ? [isCutOff ? "Cut-off" : "Price"] : []), ...counted.map(([name]) => name)];
  const purchase = purchaseWords(scenario, result, shownBalance);
  const outlay = purchase.bought ? "The house spends" : balance.sign < 0 && "The house’s deficit";
  const settled =
    result.settlement_rounds > 0 &&
    `${count(result.settlement_rounds, "round was", "rounds were")} for settlement, which ${priced ? "sets the discounts and moves no price" : "sets the payments"}. `;
  return h(
    "section.card.stack",
    { "aria-label": "Outcome" },
    figures([outlay || "The house receives", shownBalance], ["Rounds", showMoney(result.rounds)]),
    purchase.bought && h("p", purchase.bought),
    purchase.unmet && h("p.notice.warn", purchase.unmet),
    balance.sign < 0 &&
      !purchase.bought &&
      h(
        "p.notice.warn",
        `The house pays out ${shownBalance} more than it takes in, and must find that money itself.`,
      ),
    controls,
    h(
      ".tall",
      { tabindex: rows.length > 12 && 0 },
      table(priced ? "Final prices" : "Goods", ["Good", ...headings.map((number) => ({ number }))], rows),
    ),
    more,
    h("p.hint", settled),
  );
}
