// The bids for one good as a curve: how much is tendered at each price or better, against what the house takes.

import { h, svg } from "../lib/dom.js";
import { showMoney } from "../lib/money.js";
import { canvas, responsive, roomy, roundValues, scale, valueAxis, widest } from "./frame.js";

/**
 * @typedef {object} Curve
 * @property {string} label
 * @property {{ quantity: number, price: number | null }[]} steps The best first. A market bid has no price.
 * @property {number} supply
 * @property {number | null} cutOff
 */

const HEIGHT = 280;
const [TOP, BOTTOM] = [22, 30];

/** @type {() => { element: HTMLElement, draw(curve: Curve): void }} */
export const curveChart = () => responsive(render);

/**
 * @param {Curve} curve
 * @param {number} width
 */
function render({ label, steps, supply, cutOff }, width) {
  const prices = steps.flatMap(({ price }) => price ?? []);
  if (!prices.length) return h("p.blank", "No bid names a price.");
  const [low, high] = [Math.min, Math.max].map((end) => prices.reduce((one, other) => end(one, other)));
  const levels = roundValues(low, high, 5);
  const amounts = roundValues(0, Math.max(supply, steps.reduce((all, step) => all + step.quantity, 0)), 6);
  const [left, right] = [widest(levels.map((/** @type {number} */ level) => showMoney(level))) + 12, width - 20];
  const x = scale(0, amounts.at(-1), left, right);
  const y = scale(levels[0], levels.at(-1), HEIGHT - BOTTOM, TOP);
  let [reached, path] = [0, ""];
  for (const { quantity, price } of steps) {
    if (price !== null) path += `${path ? `V${y(price)}` : `M${x(reached)} ${y(price)}`}H${x(reached + quantity)}`;
    reached += quantity;
  }
  return canvas(
    width,
    HEIGHT,
    label,
    valueAxis(levels, y, left, right),
    roomy(amounts, right - left).map((/** @type {number} */ amount) =>
      svg("text.middle", { x: x(amount), y: HEIGHT - BOTTOM + 16 }, showMoney(amount)),
    ),
    svg("g.series.colour-0", svg("path.line", { d: path })),
    svg(
      "g.series.colour-1",
      svg("path", { d: `M${x(supply)} ${TOP - 6}V${HEIGHT - BOTTOM}` }),
      svg("text.name.middle", { x: x(supply), y: TOP - 14 }, showMoney(supply)),
      cutOff !== null && svg("circle", { cx: x(supply), cy: y(cutOff), r: 5 }),
    ),
  );
}
