// The gap closing in package-rounds: the best total of the bids, under the most that any allocation could be worth.

/** @import { Report } from "../types.js" */
/** @typedef {{ rounds: { round: number, report: Report }[], cursor?: number }} Proof */

import { svg } from "../lib/dom.js";
import { money, showMoney } from "../lib/money.js";
import { canvas, responsive, roomy, roundValues, scale, valueAxis, widest } from "./frame.js";

const HEIGHT = 260;
const [TOP, BOTTOM] = [24, 30];

/** @type {() => { element: HTMLElement, draw(proof: Proof): void }} */
export const proofChart = () => responsive(render);

/**
 * @param {Proof} proof
 * @param {number} width
 */
function render({ rounds, cursor }, width) {
  const points = rounds.map(({ round, report: { best = 0, gap = 0 } }) => ({ round, ends: [money(best), money(best).plus(gap)] }));
  const amounts = points.flatMap(({ ends }) => ends.map((each) => each.toNumber()));
  const levels = roundValues(Math.min(...amounts), Math.max(...amounts), 5);
  const numbers = points.map(({ round }) => round);
  const [left, right] = [widest(levels.map((/** @type {number} */ level) => showMoney(level))) + 12, width - 20];
  const x = scale(1, Math.max(2, ...numbers), left + 8, right);
  const y = scale(levels[0], levels.at(-1), HEIGHT - BOTTOM, TOP);
  const line = (/** @type {number} */ end) => points.map(({ round, ends }) => `${x(round)} ${y(ends[end].toNumber())}`);
  const now = points.findLast(({ round }) => round <= (cursor ?? Infinity)) ?? points[0];
  const series = ["Best so far", "At most"].map((name, end) =>
    svg(
      `g.series.colour-${end}`,
      svg("path.line", { d: `M${line(end).join("L")}` }),
      svg("circle", { cx: x(now.round), cy: y(now.ends[end].toNumber()), r: 5 }),
      svg("text.name", { class: end && "end", x: end ? right : left, y: TOP - 14 }, `${name} ${showMoney(now.ends[end])}`),
    ),
  );
  return canvas(
    width,
    HEIGHT,
    `After round ${now.round} the best total is ${showMoney(now.ends[0])}, and none can pass ${showMoney(now.ends[1])}.`,
    valueAxis(levels, y, left, right),
    numbers.length > 1 && roomy(numbers, right - left).map((/** @type {number} */ round) => svg("text.middle", { x: x(round), y: HEIGHT - BOTTOM + 16 }, showMoney(round))),
    svg("path.gap", { d: `M${[...line(0), ...line(1).reverse()].join("L")}Z` }),
    series,
  );
}
