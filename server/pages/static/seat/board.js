// What stands beside the question: prices and what the seat holds, its play values, and the rules.

import { kindOf } from "../kinds/index.js";
import { seatRulesWords } from "../lib/allocation_rules.js";
import { h, table } from "../lib/dom.js";
import { findGoods } from "../lib/find_goods.js";
import { hasRunningPrices, traitsOf } from "../lib/formats.js";
import { money, showLots, showMoney, showPrice } from "../lib/money.js";
import { hasCutOff, inRates } from "../lib/notice.js";
import { hasTotal, limitFacts, onlyBuys, supplyColumn } from "../lib/tenders.js";
import { count, listed, own, rangeWords, soMuch } from "../lib/words.js";
import { receiptBox } from "./result.js";
import { rulesWords } from "./rules.js";
import { guardFacts, noticeCard } from "./tender_result.js";
import { playValues } from "./values/given.js";

const [MOST_UNSCROLLED, MOST_LISTED] = [12, 100];
const BOUNDS = { reserve: "Lowest price", ceiling: "Highest price" };

export function board(state, desk, entering) {
  const { auction, result, seat, receipt } = state;
  const { known } = desk;
  return [
    known && (result || !(entering || seat.proxy)) && playValues(state, desk),
    (!result || (result.status === "finished" && !hasTotal(auction) && traitsOf(auction.format).priced && !(result.statistics && hasCutOff(auction)))) &&
      market(state, desk),
    noticeCard(state),
    h(
      "details",
      { key: "rules" },
      h("summary", "How this auction works"),
      h(
        ".stack.small",
        rulesWords(auction).map((text) => h("p", text)),
        receipt && !result && receiptBox(receipt),
      ),
    ),
    state.leaving &&
      !desk.hasLeft &&
      // Leaving would only give up the right to amend, and is easily mistaken for taking the bids back.
      !auction.closes_at &&
      h(
        ".row",
        { key: "leave" },
        h("button.quiet.danger", { type: "button", onclick: desk.leave }, "Leave the auction"),
      ),
  ];
}

function market({ status, auction, seat, question, answered, result, last_round: news }, desk) {
  const { places } = desk;
  const { demand, lot } = auction;
  // In a combinatorial clock the auction's own are those of the round that has closed.
  const prices = (traitsOf(auction.format).packages && (question ?? answered)?.prices) || auction.prices;
  const goods = places.open;
  const held = result?.bundle ?? news?.holding;
  const { controls, shown, more } = findGoods(goods, {
    id: "board",
    onChange: () => desk.update(desk.state),
    isMine: held && ((good) => Boolean(own(held, good.name))),
    first: MOST_LISTED,
  });
  const supplied = goods.some((good) => good.supply);
  const sealed = !hasRunningPrices(auction.format) && !result;
  const [supply, bound] = [supplyColumn(auction, "On offer"), onlyBuys(goods) || inRates(auction) ? "ceiling" : "reserve"];
  const priced = !(sealed && hasTotal(auction));
  // Prices that start at their bound show it already.
  const isApart = (good) => money(good[bound] ?? 0).sign && money(good[bound]).compare(own(prices, good.name, 0));
  const bounded = !sealed && !result && status === "waiting" && goods.some(isApart);
  const columns = [
    "Good",
    priced && { number: inRates(auction) ? "Highest rate" : sealed ? BOUNDS[bound] : "Price" },
    bounded && { number: BOUNDS[bound] },
    supplied && { number: supply.heading },
    demand && { number: "Demand" },
  ];
  const price = (good) => (sealed ? (good[bound] ?? null) : own(prices, good.name, null));
  const rows = shown.map((good) =>
    [
      [good.name, own(held, good.name) > 0 && !result && h("p.hint", `You hold ${showLots(held[good.name], lot)}`)],
      priced && (price(good) === null ? (good.secret_reserve ? "secret" : "–") : inRates(auction) ? showMoney(price(good)) : showPrice(price(good), auction)),
      bounded && ((good[bound] ?? null) === null ? "–" : showPrice(good[bound], auction)),
      supplied && supply.cell(good),
      demand && rangeWords(...own(demand, good.name, [0, 0]), auction),
    ].filter(Boolean),
  );
  const title = sealed
    ? "The goods"
    : (question ?? answered)?.clock
      ? "The clock’s last prices"
    : result || auction.settlement
      ? "Final prices"
      : status === "waiting"
        ? "Starting prices"
        : "Prices now";
  const sellable = goods
    .filter((good) => good.fewest < 0)
    .map((good) => soMuch(showLots(-good.fewest, lot), good.name, auction));
  const asked = auction.settlement || result ? null : (question ?? answered);
  const facts = [
    ...(kindOf(asked).facts?.(asked, places) ?? []),
    seat.clinches.length > 0 && clinched(seat.clinches, auction, result),
    sellable.length > 0 && !result && ["You may sell", listed(sellable, "and", 8)],
    ...(result ? [] : limitFacts({ ...auction, may_buy: places.buys ? auction.may_buy : {} })),
    !result && !traitsOf(auction.format).sealed && auction.rules && ["The house’s caps", seatRulesWords(auction).join(" ")],
    ...(result ? [] : guardFacts(goods, auction)),
    auction.withdrawals > 0 && ["Struck out", count(auction.withdrawals, "bidder")],
  ];
  const inForm = desk.mode === "hand" && kindOf(desk.question).listsPrices;
  if (inForm && !facts.some(Boolean)) return null;
  return h(
    "section.card.stack",
    { key: "market", "aria-label": "The market" },
    !inForm && [
      h("h2", title),
      controls,
      h(
        "div",
        { class: rows.length > MOST_UNSCROLLED && "long", tabindex: rows.length > MOST_UNSCROLLED && 0 },
        table(title, columns.filter(Boolean), rows),
      ),
      more,
    ],
    facts.some(Boolean) &&
      h(
        "dl.facts",
        facts.filter(Boolean).map(([name, text]) => h("div", h("dt.eyebrow", name), h("dd", text))),
      ),
  );
}

function clinched(clinches, { tick, lot }, result) {
  const each = clinches.map(({ lots, price }) => `${showLots(lots, lot)} at ${showMoney(price, tick)}`);
  const meaning = h(
    "span.hint",
    result
      ? "Each became yours once the others no longer wanted it."
      : "The others no longer want these, so they are yours at those prices.",
  );
  return [result ? "Won on the way" : "Won so far", [listed(each, "and", 8), meaning]];
}
