// Each good's price, round by round. Lines are named at their ends, so no colour has to be told apart.

import { field, h, select, svg } from "../lib/dom.js";
import { money, showMoney } from "../lib/money.js";
import { count, own, pricesWords } from "../lib/words.js";
import { canvas, CHARACTER, responsive, roundValues, scale, shortened, valueAxis, widest } from "./frame.js";

const COLOURS = 8;
const MOST_NAMED = 24;
const LINE_HEIGHT = 17;
const [TOP, BOTTOM] = [14, 42];

const floats = new WeakMap();

/**
 * `{ element, draw({ rules, points, cursor }) }`, where a point is `{ round, prices, settlement }`.
 * With a `cursor`, later rounds are drawn faintly and the labels give the prices at that round.
 */
export function priceChart({ height = 320 } = {}) {
  let chosen = "";
  const chart = responsive((data, width) => {
    if (!data.points.length) return h("p.blank", "Prices appear here after the first round.");
    const goods = Object.keys(data.points[0].prices);
    const onchange = ({ target }) => {
      chosen = target.value;
      chart.draw(data);
    };
    const choices = [["", `All ${count(goods.length, "good")}`], ...goods.map((good) => [good, good])];
    return [
      render(data, goods, chosen, width, Math.min(height, width * 0.75)),
      goods.length > COLOURS && field("Pick out", select(choices, { id: "picked-good", value: chosen, onchange })),
    ];
  });
  return chart;
}

function render({ rules, points, cursor = Infinity }, goods, chosen, width, leastHeight) {
  const named = goods.length > MOST_NAMED ? goods.filter((good) => good === chosen) : goods;
  const now = points.findLast((point) => point.round <= cursor) ?? points[0];
  const last = points.at(-1);
  const rows = thinned(points, now, width).map((point) => ({ round: point.round, values: valuesOf(point, goods) }));
  const [low, high] = extent(rows);
  const height = Math.max(leastHeight, named.length * LINE_HEIGHT + TOP + BOTTOM);
  const levels = roundValues(low, high, height / 60, rules.format === "serial-vickrey" ? 0 : money(rules.tick).toNumber());
  const price = (point, good) => (own(point.prices, good) === undefined ? "" : showMoney(point.prices[good], rules.tick));

  const nameLength = width < 480 ? 8 : 18;
  const priceWidth = widest([showMoney(levels.at(-1), rules.tick), ...named.map((good) => price(last, good))]);
  const left = widest(levels.map((level) => showMoney(level))) + 10;
  const right = width - (named.length ? widest(named.map((good) => shortened(good, nameLength))) + priceWidth + 32 : 14);
  const floor = height - BOTTOM;
  const x = scale(points[0].round, Math.max(last.round, points[0].round + 4), left, right);
  const y = scale(levels[0], levels.at(-1), floor, TOP);
  const path = (shown, index) => shown.map((row, at) => `${at ? "L" : "M"}${x(row.round)} ${y(row.values[index])}`).join("");

  const past = rows.filter((row) => row.round <= now.round);
  const future = rows.filter((row) => row.round >= now.round);
  const ends = past.at(-1).values.map(y);
  const labelled = spread(named.map((good) => [good, ends[goods.indexOf(good)]]), TOP, floor);
  const series = goods.map((good, index) => {
    const style = labelled.has(good) ? `colour-${index % COLOURS}` : "unnamed";
    const at = labelled.get(good);
    return svg(
      "g.series",
      { class: `${style}${chosen ? (good === chosen ? " chosen" : " faded") : ""}` },
      svg("title", `${good}: ${price(now, good)}`),
      future.length > 1 && svg("path.future", { d: path(future, index) }),
      svg("path.line", { d: path(past, index) }),
      labelled.has(good) && [
        svg("path.leader", { d: `M${x(now.round)} ${ends[index]}H${right + 3}L${right + 17} ${at}` }),
        svg("circle", { cx: x(now.round), cy: ends[index], r: goods.length > COLOURS ? 2.5 : 4 }),
        svg("text.name", { x: right + 22, y: at }, shortened(good, nameLength)),
        svg("text.value.end", { x: width, y: at }, price(now, good)),
      ],
    );
  });
  return canvas(
    width,
    height,
    `Prices by round. After round ${now.round}: ${pricesWords(now.prices, rules)}.`,
    settlementBand(points, x, floor),
    valueAxis(levels, y, left, right),
    roundAxis(points, x, left, right, floor),
    cursor < Infinity && svg("line.cursor", { x1: x(now.round), x2: x(now.round), y1: TOP, y2: floor }),
    svg("g", { class: goods.length > COLOURS && "many" }, series),
  );
}

function valuesOf(point, goods) {
  if (!floats.has(point)) floats.set(point, goods.map((good) => money(own(point.prices, good, 0)).toNumber()));
  return floats.get(point);
}

/** At most about a point for every other pixel. */
function thinned(points, kept, width) {
  const stride = Math.ceil((2 * points.length) / width);
  return points.filter((point, index) => index % stride === 0 || point === kept || index === points.length - 1);
}

function extent(rows) {
  let [low, high] = [Infinity, -Infinity];
  for (const { values } of rows) [low, high] = [Math.min(low, ...values), Math.max(high, ...values)];
  return [low, high];
}

/** Where to put each label: as near its wanted height as it can be without touching another. */
function spread(wanted, top, floor) {
  const labels = [...wanted].sort(([, one], [, other]) => one - other);
  const runs = [];
  for (const [, at] of labels) {
    let run = { size: 1, total: at };
    for (;;) {
      const span = (run.size - 1) * LINE_HEIGHT;
      run.start = Math.max(top, Math.min(floor - span, run.total / run.size - span / 2));
      const above = runs.at(-1);
      if (!above || above.start + above.size * LINE_HEIGHT <= run.start) break;
      run = { size: run.size + above.size, total: run.total + runs.pop().total };
    }
    runs.push(run);
  }
  const places = runs.flatMap((run) => Array.from({ length: run.size }, (_, index) => run.start + index * LINE_HEIGHT));
  return new Map(labels.map(([good], index) => [good, places[index]]));
}

function roundAxis(points, x, left, right, floor) {
  const [first, last] = [points[0].round, Math.max(points.at(-1).round, points[0].round + 4)];
  const marks = roundValues(first, last, (right - left) / 70, 1).filter((round) => round >= first && round <= last);
  return svg(
    "g.axis",
    marks.map((round) => svg("text.middle", { x: x(round), y: floor + 15 }, showMoney(round))),
    svg("text.middle", { x: (left + right) / 2, y: floor + 33 }, "Round"),
  );
}

function settlementBand(points, x, floor) {
  const cleared = points.findLast((point) => !point.settlement);
  if (!cleared || !points.at(-1).settlement) return null;
  const [from, to] = [x(cleared.round), x(points.at(-1).round)];
  return svg(
    "g.band",
    svg("rect", { x: from, y: TOP, width: to - from, height: floor - TOP }),
    to - from > 9 * CHARACTER && svg("text.middle", { x: (from + to) / 2, y: TOP - 8 }, "settlement"),
  );
}
