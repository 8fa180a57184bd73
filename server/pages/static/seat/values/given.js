// The values that the page knows: the bidder's own, or those it was given to play with. Lot by lot, they come with the gain at the
// prices in question, which spares the player the arithmetic but not the decision.

import { valuationList } from "../../forms/values/kinds.js";
import { kindOf } from "../../kinds/index.js";
import { h, table } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { money, showLots, showMoney } from "../../lib/money.js";
import { ordinal, valuationWords } from "../../lib/words.js";
import { MOST_IN_A_STRIP } from "../../questions/worth.js";

const MOST_ROWS = 10;

/**
 * The values at the top of a question, or just their limit if each good's line shows its own. They are in
 * small print where the page has done the sums.
 */
export function valuesStrip({ known, places }, inLines, small = false) {
  if (!known) return null;
  if (inLines && known.values) {
    const most = known.kind === "unit-demand" ? 1 : (known.limit ?? null);
    const limited = most !== null && !places.oneLot && places.open.length > 1;
    return limited && h("p.hint.aside", `You can use ${showLots(most, places.rules.lot)} in all.`);
  }
  const lines = valuationWords(known, places.rules);
  const shown = lines.slice(0, MOST_IN_A_STRIP).join(" · ");
  const selector = small ? "p.hint.aside.worth" : "p.outcome";
  return h(selector, h("b", "Your values "), shown, lines.length > MOST_IN_A_STRIP && "…");
}

export function playValues(state, { known: values, helps, kept, forgetValues }) {
  const prices = helps && values.values && pricesInQuestion(state);
  return h(
    "section.card.stack.tight.values",
    { key: "values", "aria-label": "Your values" },
    h("h2", "Your values"),
    h("p.hint", "What the goods are worth to you. No other bidder sees this."),
    prices ? gains(values, prices, state) : valuationList(values, state.auction),
    kept.read().valuation &&
      h(".row", h("button.quiet", { type: "button", onclick: forgetValues }, "Remove them from this device")),
  );
}

/** Null where the question is not about one set of prices. */
function pricesInQuestion({ auction, question, result, seat }) {
  if (result || seat.withdrawn || !traitsOf(auction.format).posts_prices) return null;
  const { pricesAsked } = kindOf(question);
  return pricesAsked ? pricesAsked(question) : (question?.prices ?? auction.prices);
}

function gains(values, prices, { auction: rules, question }) {
  const { endPrice } = kindOf(question);
  const amount = (value) => showMoney(value, rules.tick);
  const lots = Object.entries(values.values).flatMap(([good, worths]) =>
    [worths].flat().map((worth, index, all) => ({
      name: all.length > 1 ? `${good}, ${ordinal(index + 1)}` : good,
      worth,
      gain: money(worth).minus(prices[good]),
      last: endPrice && money(worth).minus(endPrice(question, good, rules)),
    })),
  );
  const signed = (gain) =>
    gain.sign > 0 ? h("span.gain", `+${amount(gain)}`) : h("span.muted", amount(gain));
  const many = lots.length > MOST_ROWS;
  if (many) lots.sort((one, other) => other.gain.compare(one.gain));
  const rows = lots
    .slice(0, MOST_ROWS)
    .map(({ name, worth, gain, last }) => [
      name,
      amount(worth),
      ...(endPrice ? [gain, last] : [gain]).map(signed),
    ]);
  const headings = ["Worth", ...(endPrice ? ["Gain now", "At the end"] : ["Gain"])].map((number) => ({
    number,
  }));
  const most = values.kind === "unit-demand" ? 1 : (values.limit ?? Infinity);
  return [
    table("Gain on each item", [many ? "Best items" : "Item", ...headings], rows),
    h(
      "p.hint",
      `The gain is the worth less the price${endPrice ? ", as this round begins and ends" : ""}.`,
      most < lots.length && [" You can use ", h("b", `${showLots(most, rules.lot)} in all`), "."],
    ),
    many && h("details", h("summary", "All your values"), valuationList(values, rules)),
  ];
}
