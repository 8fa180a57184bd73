// Each good's price, round by round. Where there is room, lines are named at their ends.

import { field, h, select, svg } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { money, showMoney, showPrice } from "../lib/money.js";
import { count, own, pricesWords } from "../lib/words.js";
import { canvas, CHARACTER, responsive, roundValues, scale, shortened, valueAxis, widest } from "./frame.js";

const COLOURS = 8;
const MOST_NAMED = 24;
const MOST_DRAWN = 200;
const NARROW = 440;
const LINE_HEIGHT = 17;
const [TOP, BOTTOM] = [14, 42];

const floats = new WeakMap();

/**
 * `{ element, draw({ rules, points, cursor }) }`, where a point is `{ round, prices, settlement }`.
 * A window's point also has its `question` and the `path` of prices inside it. The `open` one has no path yet.
 * With a `cursor`, later rounds are drawn faintly and the labels give the prices at that round.
 * Of too many goods to name, the dearest are named, and up to `mostListed` have their prices listed underneath.
 */
export function priceChart({ height = 320, mostListed = 0 } = {}) {
  let chosen = "";
  const chart = responsive((data, width) => {
    if (!data.points.length) return h("p.blank", "Prices appear here after the first round.");
    const goods = Object.keys(data.points[0].prices);
    const stride = Math.ceil(goods.length / MOST_DRAWN);
    const last = valuesOf(data.points.at(-1), goods);
    const dearest = [...goods.keys()].sort((one, other) => last[other] - last[one]).map((index) => goods[index]);
    const picked = goods.length > MOST_NAMED ? dearest.slice(0, COLOURS) : goods;
    if (chosen && !picked.includes(chosen)) picked[COLOURS - 1] = chosen;
    const drawn = goods.filter((good, index) => index % stride === 0 || picked.includes(good));
    const listed = goods.length > MOST_NAMED && goods.length <= mostListed ? goods : null;
    const onchange = ({ target }) => {
      chosen = target.value;
      chart.draw(data);
    };
    const choices = [["", `All ${count(goods.length, "good")}`], ...goods.map((good) => [good, good])];
    return [
      render(data, { goods: drawn, named: picked, listed, chosen }, width, Math.min(height, width * 0.75)),
      picked.length < goods.length && h("p.hint", "The dearest goods are drawn in colour."),
      drawn.length < goods.length && h("p.hint", `A sample of ${count(drawn.length, "good")} is drawn.`),
      goods.length > COLOURS &&
        field("Pick out", select(choices, { id: "picked-good", value: chosen, onchange })),
    ];
  });
  return chart;
}

function render({ rules, points, cursor = Infinity, open }, { goods, named, listed, chosen }, width, leastHeight) {
  const now = points.findLast((point) => point.round <= cursor) ?? points[0];
  const windows = [...points.filter((point) => point.path), ...(open ? [open] : [])];
  const course = points.flatMap(withPath);
  const rows = thinned(course, now, width).map((point) => ({
    round: point.round,
    values: valuesOf(point, goods),
  }));
  const price = (point, good) => showPrice(own(point.prices, good, 0), rules);
  const prices = named.flatMap((good) => [price(now, good), price(points.at(-1), good)]);
  const [, top] = extent(rows);
  const labelWidth =
    widest(named.map(shortName)) + widest([showMoney(Math.round(top), rules.tick), ...prices]) + 34;
  // Where names and prices beside the lines would take half the width, as on a phone, they go underneath.
  const beside = width < NARROW || labelWidth > width * 0.45 ? [] : named;

  const height = Math.max(leastHeight, beside.length * 1.5 * LINE_HEIGHT + TOP + BOTTOM);
  const finest = traitsOf(rules.format).off_grid ? 0 : money(rules.tick).toNumber();
  // Of many goods, only the one that is picked out has its ranges drawn.
  const ranged = chosen ? [chosen] : goods.length > COLOURS ? [] : goods;
  const ends = (point, good) => ["low", "high"].map((end) => money(own(point.question[end], good)).toNumber());
  const reach = windows.map((point) => ({ values: ranged.flatMap((good) => ends(point, good)) }));
  const levels = roundValues(...extent([...rows, ...reach]), height / 55, finest);
  const left = widest(levels.map((level) => showMoney(level))) + 10;
  const [right, floor] = [width - (beside.length ? labelWidth : 12), height - BOTTOM];
  const span = [course[0].round, Math.max((open || points.at(-1)).round, course[0].round + 4)];
  const x = scale(...span, left, right);
  const y = scale(levels[0], levels.at(-1), floor, TOP);
  for (const row of rows)
    row.heights = goods.length > COLOURS ? row.values.map(y) : sideBySide(row.values.map(y));

  const past = rows.filter((row) => row.round <= now.round);
  const future = rows.filter((row) => row.round >= now.round);
  const path = (shown, index) =>
    shown.map((row, at) => `${at ? "L" : "M"}${x(row.round)} ${row.heights[index]}`).join("");
  const end = (good) => past.at(-1).heights[goods.indexOf(good)];
  const labels = spread(
    beside.map((good) => [good, end(good)]),
    TOP,
    floor,
  );
  const colour = (good) => (named.includes(good) ? `colour-${named.indexOf(good) % COLOURS}` : "unnamed");
  const series = goods.map((good, index) =>
    svg(
      "g.series",
      { class: `${colour(good)}${chosen ? (good === chosen ? " chosen" : " faded") : ""}` },
      svg("title", `${good}: ${price(now, good)}`),
      svg("path.future", { d: path(future, index) }),
      svg("path.line", { d: path(past, index) }),
      named.includes(good) &&
        svg("circle", { cx: x(now.round), cy: end(good), r: goods.length > COLOURS ? 2.5 : 4 }),
      labels.has(good) && [
        svg("path.leader", {
          d: `M${x(now.round) + 5} ${end(good)}H${right + 5}L${right + 17} ${labels.get(good)}`,
        }),
        svg("text.name", { x: right + 22, y: labels.get(good) }, shortName(good)),
        svg("text.value.end", { x: width, y: labels.get(good) }, price(now, good)),
      ],
    ),
  );
  const boxes = windows.flatMap((point) =>
    ranged.map((good) => {
      const [bottom, top] = ends(point, good).map(y);
      const [from, to] = [x(point.round - 1), x(point.round)];
      const look = `${colour(good)}${point === open ? " open" : point.round > now.round ? " future" : ""}`;
      return svg("rect.window", { class: look, x: from, y: top, width: to - from, height: bottom - top });
    }),
  );
  const edges = ranged.length ? [] : windows.map(({ round }) => svg("line.window", { x1: x(round), x2: x(round), y1: TOP, y2: floor }));
  const entry = (good) => h("li", h("b", { class: colour(good) }, good), h("span.number", price(now, good)));
  return [
    canvas(
      width,
      height,
      `Prices by round. After round ${now.round}: ${pricesWords(now.prices, rules)}.`,
      settlementBand(points, x, floor),
      valueAxis(levels, y, left, right),
      roundAxis(span, x, floor),
      boxes,
      edges,
      cursor < Infinity && svg("line.cursor", { x1: x(now.round), x2: x(now.round), y1: TOP, y2: floor }),
      svg("g", { class: goods.length > COLOURS && "many" }, series),
    ),
    (listed || beside !== named) &&
      h("ul.plain.legend", (listed ?? [...named].sort((one, other) => end(one) - end(other))).map(entry)),
  ];
}

const courses = new WeakMap();

/** The legs of a window share its round evenly. The first window has the opening prices before them. */
function withPath(point) {
  if (!point.path) return point;
  if (!courses.has(point)) {
    const path = point.round === 1 && point.path.length < 2 ? [...point.path, ...point.path] : point.path;
    const legs = path.length - (point.round === 1 ? 1 : 0);
    const inside = path.map((prices, at) => ({ round: point.round - (path.length - 1 - at) / legs, prices }));
    courses.set(point, [...inside.slice(0, -1), point]);
  }
  return courses.get(point);
}

const shortName = (good) => shortened(good, 18);

/** Prices often move together. Lines that would hide each other are drawn side by side instead. */
function sideBySide(heights) {
  return heights.map((height, index) => {
    const above = heights.slice(0, index).filter((other) => other === height).length;
    const below = heights.slice(index + 1).filter((other) => other === height).length;
    return height + 1.25 * (above - below);
  });
}

function valuesOf(point, goods) {
  if (!floats.has(point)) floats.set(point, new Map());
  const known = floats.get(point);
  for (const good of goods) if (!known.has(good)) known.set(good, money(own(point.prices, good, 0)).toNumber());
  return goods.map((good) => known.get(good));
}

/** At most about a point for every other pixel. */
function thinned(points, kept, width) {
  const stride = Math.ceil((2 * points.length) / width);
  return points.filter(
    (point, index) => index % stride === 0 || point === kept || index === points.length - 1,
  );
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
  const places = runs.flatMap((run) =>
    Array.from({ length: run.size }, (_, index) => run.start + index * LINE_HEIGHT),
  );
  return new Map(labels.map(([good], index) => [good, places[index]]));
}

function roundAxis([first, last], x, floor) {
  const [left, right] = [x(first), x(last)];
  const marks = roundValues(first, last, (right - left) / 50, 1).filter(
    (round) => round >= first && round <= last,
  );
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
