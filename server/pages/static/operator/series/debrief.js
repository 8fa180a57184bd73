// The debrief: of one auction, and of a whole series.

import { h, table } from "../../lib/dom.js";
import { showLots, showMoney } from "../../lib/money.js";
import { sentence, valuationWords } from "../../lib/words.js";
import { figures } from "../labels.js";
import { bidsChart, percent, rulesChart } from "./charts.js";

/** @param {string | null} amount */
const shown = (amount) => (amount === null ? "–" : showMoney(amount));

const MOST_VALUES = 4;

/**
 * What the goods were worth to a bidder, whether or not it won any.
 * @param {any} valuation
 * @param {import("./series.js").Debrief} auction
 */
function valuesWords(valuation, auction) {
  if (!valuation) return "–";
  const goods = Object.values(valuation.values ?? {});
  if (goods.length === 1) return goods.flat().map(shown).join(", then ");
  /** @type {string[]} */
  const lines = valuationWords(valuation, auction).filter((/** @type {string} */ line) => line !== "One item at most");
  const rest = lines.length - MOST_VALUES;
  return [...lines.slice(0, MOST_VALUES), ...(rest > 0 ? [`and ${rest} more`] : [])].map((line) => h("div", line));
}

/** Its figures, and who got what beside who should have. @param {import("./series.js").Debrief} auction */
export function auctionDebrief(auction) {
  /** @param {Record<string, number> | null} bundle */
  const words = (bundle) =>
    bundle === null
      ? "–"
      : Object.entries(bundle)
          .map(
            ([good, lots]) =>
              `${lots < 0 ? "sells " : ""}${showLots(Math.abs(lots), /** @type {any} */ (auction.lot))} ${good}`,
          )
          .join(", ") || "nothing";
  const rows = auction.bidders.map((each) => [
    each.name,
    valuesWords(each.valuation, auction),
    words(each.bundle),
    words(each.best_bundle),
    ...[each.payment, each.gain].map(shown),
  ]);
  const amounts = ["Paid", "Gain"].map((number) => ({ number }));
  return [
    figures(
      ["Efficiency", auction.efficiency === null ? "–" : percent(auction.efficiency)],
      ["Welfare", `${shown(auction.welfare)} of ${shown(auction.best_welfare)}`],
      ["Revenue", shown(auction.revenue)],
      ["If sincere", shown(auction.sincere_revenue)],
    ),
    auction.reason && h("p.notice.warn", sentence(auction.reason)),
    table(`Debrief of ${auction.name}`, ["Bidder", "Values", "Got", "Best", ...amounts], rows),
  ];
}

/** @param {import("./series.js").SeriesDebrief} series */
export function seriesDebrief({ stages, auctions, earnings }) {
  if (!auctions.length) return null;
  /** @param {string} title @param {unknown[]} content */
  const card = (title, ...content) =>
    h("section.card.stack", { "aria-label": title }, h("h2", title), content);
  const bids = bidsChart(auctions);
  const columns = [...stages.map(String), "Total"].map((number) => ({ number }));
  const rows = earnings.map(({ name, gains, total }) => [
    name,
    ...gains.map(shown),
    h("b", showMoney(total)),
  ]);
  return [
    h(
      ".halves",
      card(
        "The rules side by side",
        rulesChart(auctions),
        h(
          "p.hint",
          "Means over the groups, however many there were. The mark is what sincere bidding raises.",
        ),
      ),
      card("Earnings", h(".tall", table("Earnings", ["Bidder", ...columns], rows))),
    ),
    bids &&
      card(
        "Bids against values",
        bids,
        h(
          "p.hint",
          "A dot is the most that someone bid for a lot, and is full if they won it. Sincere bids lie on the line, ",
          "except that a clock may stop short of a bidder’s value, or another good may suit them better.",
        ),
      ),
    h(
      ".halves",
      [...auctions]
        .sort((one, other) => other.stage - one.stage)
        .map((each) => card(each.name, auctionDebrief(each))),
    ),
  ];
}
