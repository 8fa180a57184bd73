// Demand against supply: a row for each good, with a bar that passes the supply's mark while it is over-demanded.

import { h, svg, table } from "../lib/dom.js";
import { showLots, showPrice } from "../lib/money.js";
import { own, rangeWords } from "../lib/words.js";
import { scale } from "./frame.js";

/** A table for a round's `report`, which has `demand`. `goods` are `{ name, supply }`. A `priced` one has their prices. */
export function demandTable(goods, report, rules, priced = false) {
  const pressure = new Map([
    ...(report.over_demanded ?? []).map((good) => [good, "over"]),
    ...(report.under_demanded ?? []).map((good) => [good, "under"]),
  ]);
  const wanted = (good) => own(report.demand, good.name, [0, 0]);
  const lots = goods.flatMap((good) => [good.supply, ...wanted(good)]);
  const x = scale(Math.min(0, ...lots), Math.max(1, ...lots), 1, 99);
  const rows = goods.map((good) => [
    good.name,
    ...(priced ? [showPrice(own(report.prices, good.name, 0), rules)] : []),
    bar(x, good.supply, ...wanted(good), pressure.get(good.name)),
    rangeWords(...wanted(good), rules),
    showLots(good.supply, rules.lot),
  ]);
  const net = goods.some((good) => good.supply <= 0);
  const columns = [
    "Good",
    ...(priced ? [{ number: "Price" }] : []),
    h("span.visually-hidden", "Balance"),
    { number: net ? "Net demand" : "Demand" },
    { number: "Supply" },
  ];
  return h(
    ".demand.stack.tight",
    table("Demand against supply", columns, rows),
    goods.some((good) => wanted(good)[0] < wanted(good)[1]) &&
      h("p.hint", "A range means that some bidders like several bundles equally."),
  );
}

function bar(x, supply, fewest, most, pressure) {
  const span = (style, from, to) =>
    svg("rect", {
      class: style,
      x: `${x(Math.min(from, to))}%`,
      width: `${Math.abs(x(to) - x(from))}%`,
      y: 5,
      height: 10,
    });
  const label = pressure ? `${pressure}-demanded` : "in balance";
  return svg(
    "svg.bar",
    { role: "img", "aria-label": label, class: pressure },
    svg("title", label),
    svg("rect.track", { x: "1%", width: "98%", y: 5, height: 10 }),
    span("tie", fewest, most),
    fewest > 0 && span("met", 0, Math.min(fewest, Math.max(0, supply))),
    fewest > supply && span("excess", supply, fewest),
    most < supply && pressure && span("short", most, supply),
    svg("line.supply", { x1: `${x(supply)}%`, x2: `${x(supply)}%`, y1: 1, y2: 19 }),
  );
}
