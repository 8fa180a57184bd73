// The debrief's two charts: the rules side by side, and bids against values.

import { h, svg, table } from "../../lib/dom.js";
import { localMarks, showMoney, sum } from "../../lib/money.js";
import { count } from "../../lib/words.js";
import { formatTitle, paymentTitle } from "../labels.js";

/** @typedef {import("./series.js").Debrief} Debrief */

const COLOURS = 5;
const [SIZE, LEFT, BOTTOM, EDGE] = [240, 44, 34, 10];

/** For drawing only: figures are shown from the exact amounts. @param {string} amount */
function roughly(amount) {
  const [numerator, denominator = 1] = amount.split("/").map(Number);
  return numerator / denominator;
}

/** @param {number} share */
export const percent = (share) => `${share < 1 ? Math.min(Math.round(share * 1000) / 10, 99.9) : 100}%`;

/** @param {string[]} amounts */
const mean = (amounts) => (amounts.length > 1 ? sum(amounts).over(amounts.length).toFixed(2) : amounts[0]);

/** The groups that played one stage under the same rules. @param {Debrief[]} auctions */
function sittings(auctions) {
  const key = (/** @type {Debrief} */ each) => `${each.stage} ${each.format} ${each.payments}`;
  return [...new Set(auctions.map(key))].map((wanted, index) => {
    const groups = auctions.filter((each) => key(each) === wanted);
    const [{ stage, format, payments }] = groups;
    const title = [h("b", `${stage}. ${formatTitle(format)}`), h("p.hint", `${paymentTitle(payments)}, ${count(groups.length, "group")}`)];
    return { groups, title, colour: `stage-${index % COLOURS}` };
  });
}

/**
 * A bar from `from` to `to`, with a mark at `mark`: all shares of the whole width.
 * @param {string} colour @param {number} from @param {number} to @param {number} [mark]
 */
function bar(colour, from, to, mark) {
  const at = (/** @type {number} */ share) => `${100 * share}%`;
  return svg(
    "svg.measure",
    { class: colour, "aria-hidden": true },
    svg("rect.track", { width: "100%", height: "100%" }),
    svg("rect.reached", { x: at(Math.min(from, to)), width: at(Math.abs(to - from)), height: "100%" }),
    mark !== undefined && svg("line.sincere", { x1: at(mark), x2: at(mark), y1: 0, y2: "100%" }),
  );
}

/** Mean efficiency and mean revenue, a line for each sitting. @param {Debrief[]} auctions */
export function rulesChart(auctions) {
  const lines = sittings(auctions).map(({ groups, title, colour }) => {
    const shares = groups.flatMap((each) => each.efficiency ?? []);
    const sincere = groups.flatMap((each) => each.sincere_revenue ?? []);
    return {
      title,
      colour,
      share: shares.length ? shares.reduce((total, each) => total + each) / shares.length : null,
      revenue: mean(groups.map((each) => each.revenue)),
      sincere: sincere.length === groups.length ? mean(sincere) : null,
    };
  });
  const reached = lines.flatMap(({ revenue, sincere }) => [roughly(revenue), roughly(sincere ?? "0")]);
  const [least, most] = [Math.min(0, ...reached), Math.max(0, ...reached)];
  const along = (/** @type {string} */ amount) => (0.98 * (roughly(amount) - least)) / (most - least || 1);
  const rows = lines.map(({ title, colour, share, revenue, sincere }) => [
    title,
    share === null ? "–" : [bar(colour, 0, Math.max(share, 0)), h("b", percent(share))],
    [
      bar(colour, along("0"), along(revenue), sincere ? along(sincere) : undefined),
      h("b", showMoney(revenue)),
      sincere && h("span.hint", ` sincere: ${showMoney(sincere)}`),
    ],
  ]);
  return h(".rules", table("The rules side by side", ["Auction", "Efficiency", "Revenue per group"], rows));
}

/** A dot for each lot that a person bid for, on scales that all sittings share. @param {Debrief[]} auctions */
export function bidsChart(auctions) {
  const dots = (/** @type {Debrief[]} */ groups) =>
    groups
      .flatMap((each) => each.bidders)
      .flatMap(({ name, bot, bids }) => (bot ? [] : bids.map((bid) => ({ name, ...bid }))));
  const amounts = dots(auctions)
    .flatMap(({ value, bid }) => [value, bid])
    .sort((one, other) => roughly(one) - roughly(other));
  if (!amounts.length) return null;
  const [low, high] = [roughly(amounts[0]) < 0 ? amounts[0] : "0", amounts[amounts.length - 1]];
  const share = (/** @type {string} */ amount) =>
    (roughly(amount) - roughly(low)) / (roughly(high) - roughly(low) || 1);
  const [right, floor] = [SIZE - EDGE, SIZE - BOTTOM];
  const short = (/** @type {string} */ amount) =>
    localMarks(roughly(amount).toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 }));
  /** @param {number} x @param {number} y @param {string} anchor @param {string} text */
  const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);
  const figures = sittings(auctions).map(({ groups, title, colour }) =>
    h(
      "figure",
      h("figcaption", title),
      svg(
        "svg.scatter",
        { class: colour, viewBox: `0 0 ${SIZE} ${SIZE}`, role: "img", "aria-label": "Bids against values" },
        svg("path", { d: `M${LEFT} ${EDGE}V${floor}H${right}` }),
        svg("path.diagonal", { d: `M${LEFT} ${floor}L${right} ${EDGE}` }),
        label(LEFT - 6, EDGE + 6, "end", short(high)),
        label(LEFT - 6, (EDGE + floor) / 2, "end", "bid"),
        label(LEFT - 6, floor + 14, "end", short(low)),
        label((LEFT + right) / 2, floor + 16, "middle", "value"),
        label(right, floor + 16, "end", short(high)),
        dots(groups).map(({ name, good, lot, value, bid, won }) =>
          svg(
            "circle",
            {
              class: won && "won",
              cx: LEFT + (right - LEFT) * share(value),
              cy: floor - (floor - EDGE) * share(bid),
              r: 4,
            },
            svg(
              "title",
              `${name}, lot ${Math.abs(lot)} of ${good}: ${showMoney(bid)} for a value of ${showMoney(value)}`,
            ),
          ),
        ),
      ),
    ),
  );
  return h(".scatters", figures);
}
