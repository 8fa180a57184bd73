// The values that the operator gave this seat to play with. Lot by lot, they come with the gain at the
// prices in question, which spares the player the arithmetic but not the decision.

import { h, table } from "../../lib/dom.js";
import { money, showLots, showMoney } from "../../lib/money.js";
import { valuationList } from "./kinds.js";
import { ordinal } from "./lots.js";

const MOST_ROWS = 10;

export function playValues(state, { values }) {
  const prices = values.values && pricesInQuestion(state);
  return h(
    "section.card.stack.tight.values",
    { key: "values", "aria-label": "Your values" },
    h("h2", "Your values"),
    h("p.hint", "What the goods are worth to you. No other bidder sees this."),
    prices ? gains(values, prices, state.auction) : valuationList(values, state.auction),
  );
}

/** Null where the question is not about one set of prices. */
function pricesInQuestion({ auction, question, result }) {
  if (result || ["product-mix", "serial-vickrey"].includes(auction.format)) return null;
  if (question?.kind === "bundle") return question.prices.length === 1 ? question.prices[0] : null;
  return question?.prices ?? auction.prices;
}

function gains(values, prices, rules) {
  const amount = (value) => showMoney(value, rules.tick);
  const lots = Object.entries(values.values).flatMap(([good, worths]) =>
    [worths].flat().map((worth, index, all) => ({
      name: all.length > 1 ? `${good}, ${ordinal(index + 1)}` : good,
      worth,
      gain: money(worth).minus(prices[good]),
    })),
  );
  const many = lots.length > MOST_ROWS;
  if (many) lots.sort((one, other) => other.gain.compare(one.gain));
  const rows = lots
    .slice(0, MOST_ROWS)
    .map(({ name, worth, gain }) => [
      name,
      amount(worth),
      gain.sign > 0 ? h("span.gain", `+${amount(gain)}`) : h("span.muted", amount(gain)),
    ]);
  const most = values.kind === "unit-demand" ? 1 : (values.limit ?? Infinity);
  return [
    table("Gain on each lot", [many ? "Best lots" : "Lot", { number: "Worth" }, { number: "Gain" }], rows),
    h(
      "p.hint",
      "The gain is the worth less the price as this round begins.",
      most < lots.length && [" You can use ", h("b", `${showLots(most, rules.lot)} in all`), "."],
    ),
    many && h("details", h("summary", "All your values"), valuationList(values, rules)),
  ];
}
