// The pictures of a market that the monitor and the replay share: prices, demand and the trading network.

import { demandTable } from "../charts/demand.js";
import { graphChart } from "../charts/graph.js";
import { priceChart } from "../charts/prices.js";
import { proofChart } from "../charts/proof.js";
import { kindOf } from "../kinds/index.js";
import { fill, h, patch } from "../lib/dom.js";
import { findGoods } from "../lib/find_goods.js";
import { hasRunningPrices } from "../lib/formats.js";
import { showLots, showMoney } from "../lib/money.js";
import { count, listed, own } from "../lib/words.js";

const [MOST_TRADES, MOST_UNSEARCHED, MOST_LISTED] = [150, 16, 60];

/** The goods listed, then one for each trade. */
export const allGoods = ({ goods, trades }) => [
  ...goods,
  ...trades.map(({ name }) => ({ name, supply: 0, reserve: null })),
];

/** The closed rounds in brief. `catchUp()` fetches those that are new, and resolves to all of them. */
export function roundHistory(api, path) {
  const rounds = [];
  let fetching;
  let again;

  async function fetchNew() {
    do {
      again = false;
      const { items, next } = await api.get(`${path}/rounds`, {
        brief: true,
        limit: 1000,
        after: rounds.at(-1)?.round,
      });
      for (const round of items)
        rounds.push({ ...round, prices: round.report.prices ?? rounds.at(-1)?.prices });
      again ||= next !== null;
    } while (again);
    return rounds;
  }

  function catchUp() {
    again = true;
    return (fetching ??= fetchNew().finally(() => (fetching = null)));
  }

  return { rounds, catchUp };
}

/** A card with a title and a chart. Its `draw(data, note)` hides it when there is no data. */
export function chartCard(title, chart) {
  const caption = h("p.hint");
  const element = h(
    "section.card.stack",
    { "aria-label": title, hidden: true },
    h("h2", title),
    chart.element,
    caption,
  );
  return {
    element,
    draw(data, note) {
      element.hidden = !data;
      if (data) chart.draw(data);
      patch(caption, note);
    },
  };
}

/**
 * Fill `parent`, and return a function that shows `{ scenario, rounds, cursor, open, allocation }` in it.
 * A card that `leads` stands beside the prices, in place of the demand.
 */
export function marketView(parent, extras, leads) {
  const prices = chartCard("Prices", priceChart({ mostListed: MOST_LISTED }));
  const network = chartCard("Trades", graphChart());
  const demand = h("section.card.stack", { "aria-label": "Demand and supply" });
  const proof = chartCard("The proof", proofChart());
  const first = leads
    ? [h(".columns.halves", leads, prices.element, proof.element), demand]
    : [proof.element, h(".columns", prices.element, demand)];
  fill(parent, first, network.element, extras);

  function drawDemand(scenario, report, captions) {
    const goods = allGoods(scenario);
    const pressed = new Set([...(report?.over_demanded ?? []), ...(report?.under_demanded ?? [])]);
    const { controls, shown, more } =
      goods.length > MOST_UNSEARCHED
        ? findGoods(
            [...goods].sort((one, other) => pressed.has(other.name) - pressed.has(one.name)),
            { id: "demand", onChange: () => drawDemand(scenario, report, captions), first: 10 },
          )
        : { shown: goods };
    demand.hidden = !report;
    patch(
      demand,
      report && [
        h("h2", "Demand and supply"),
        controls && h("p", `Over-demanded: ${showMoney(report.over_demanded?.length ?? 0)} of ${count(goods.length, "good")}.`),
        controls,
        demandTable(shown, report, scenario, goods.length > MOST_UNSEARCHED && Boolean(report.prices)),
        more,
        captions && h("p.hint", captions.demand),
      ],
    );
  }

  return ({ scenario, rounds, cursor, open, allocation }) => {
    const past = cursor ? rounds.filter(({ round }) => round <= cursor) : rounds;
    const report = past.findLast((round) => round.report.demand)?.report;
    const points = rounds.filter((round) => round.prices);
    const { captions } = kindOf(rounds[0]);
    prices.draw(hasRunningPrices(scenario.format) && { rules: scenario, points, cursor, open }, captions?.prices);
    drawDemand(scenario, report, captions);
    const proved = rounds.filter((round) => round.report.gap && !round.settlement);
    proof.draw(
      proved.length > 0 && { rounds: proved, cursor },
      "After each round: the best total of the bids, and the most that any allocation could be worth. Where they meet, the winners are proved best.",
    );
    const drawable = scenario.trades.length > 0 && scenario.trades.length <= MOST_TRADES;
    const legend = allocation ? "Solid arrows are the trades made; dashed ones did not happen." : "";
    network.draw(
      drawable && tradingNetwork(scenario, past.at(-1)?.prices, allocation),
      `Arrows run from seller to buyer, at the price shown. ${legend}`,
    );
  };
}

function tradingNetwork(scenario, prices, allocation) {
  const made = (trade) => own(own(allocation, trade.buyer), trade.name, 0);
  const edges = scenario.trades.map((trade) => {
    const price = own(prices, trade.name) === undefined ? "" : showMoney(prices[trade.name], scenario.tick);
    return {
      from: trade.seller,
      to: trade.buyer,
      name: trade.name,
      note: made(trade) && trade.lots > 1 ? `${showLots(made(trade), scenario.lot)} at ${price}` : price,
      style: allocation && (made(trade) ? "strong" : "faint"),
    };
  });
  const parties = (trades) => new Set(trades.flatMap((trade) => [trade.seller, trade.buyer]));
  const done = scenario.trades.filter(made);
  const trading = parties(done);
  const outcome = allocation ? ` Made: ${listed(done.map((trade) => trade.name)) || "none"}.` : "";
  return {
    label: `A network of ${count(edges.length, "trade")}.${outcome}`,
    nodes: [...parties(scenario.trades)].map((name) => ({
      id: name,
      name,
      style: trading.has(name) && "strong",
    })),
    edges,
  };
}

/** What a report's over- and under-demanded goods mean, in a sentence; "" if it names none. */
export function pressureWords({ over_demanded: over = [], under_demanded: under = [] }) {
  const parts = [
    over.length && `demand exceeds supply for ${listed(over, "and", 4)}`,
    under.length && `supply exceeds demand for ${listed(under, "and", 4)}`,
  ];
  return parts.filter(Boolean).join(", and ");
}
