// The drawings that only some kinds of round have: sealed bids on two goods, and Serial Vickrey's connections.

import { bidsChart } from "../charts/bids.js";
import { graphChart } from "../charts/graph.js";
import { showPrice } from "../lib/money.js";
import { listed } from "../lib/words.js";
import { chartCard } from "./market.js";

/** `{ elements, draw(round, rules) }`, for a logged round. */
export function drawings() {
  const plane = chartCard("Bids and demand regions", bidsChart());
  const tree = chartCard("Who sets each price", graphChart());
  return {
    elements: [plane.element, tree.element],
    draw({ kind, answers, report }, rules) {
      const drawable = kind === "bids" && rules.goods.length === 2 && !rules.trades.length;
      const bids =
        drawable &&
        Object.entries(answers).flatMap(([bidder, answer]) => answer.bids.map((bid) => ({ ...bid, bidder })));
      plane.draw(drawable && { rules, bids, prices: report.prices });
      tree.draw(
        report.connections?.length > 0 && connections(report, rules),
        "Each box is a good and its holder. An arrow runs from what a bidder holds to a good that it likes just as well at that price. Any cheaper, and it would switch.",
      );
    },
  };
}

function connections({ connections: links, assignment = {} }, rules) {
  const id = (good) => `good ${good}`;
  const source = ({ bidder, holding }) =>
    bidder === null ? "Reserve" : holding === null ? "Nothing" : id(holding);
  const holders = (good) => Object.keys(assignment).filter((bidder) => assignment[bidder] === good);
  const goods = new Set(links.flatMap((link) => [link.good, link.holding ?? link.good]));
  const roots = ["Nothing", "Reserve"].filter((root) => links.some((link) => source(link) === root));
  return {
    label: `${listed(links.map((link) => `${link.bidder ?? "the reserve"} sets ${link.good} at ${showPrice(link.price, rules)}`))}.`,
    nodes: [
      ...roots.map((root) => ({ id: root, name: root, style: "faint" })),
      ...[...goods].map((good) => {
        const held = holders(good);
        return {
          id: id(good),
          name: good,
          note: held.length ? held.join(", ") : "unsold",
          style: held.length > 0 && "strong",
        };
      }),
    ],
    edges: links.map((link) => ({
      from: source(link),
      to: id(link.good),
      name: link.bidder,
      note: `at ${showPrice(link.price, rules)}`,
    })),
  };
}
