// `indifference`: the prices at which other goods would be just as good as what a bidder holds.

/** @import { Amount, Connection, Holding, Kind, Prices, Report, Rules } from "../types.js" */
/** @typedef {{ least?: { price: Amount }, most?: { price: Amount } }} Bounds */
/** @typedef {{ holding: Holding, goods: string[], bounds: Record<string, Bounds>, tolerance?: Amount, within_budget?: boolean }} Question */

import { graphChart } from "../charts/graph.js";
import { money, showPrice } from "../lib/money.js";
import { listed, own, pricesWords } from "../lib/words.js";
import { atBudget } from "../answers/budget.js";
import { equalPrices } from "../answers/equal_prices.js";
import { highest } from "../answers/stake.js";
import { holdingWords, indifferenceQuestion } from "../questions/indifference.js";
import { BY_BUDGET, DISAGREEMENT, MOST_NAMED, said } from "./words.js";

/** The most characters that the API takes for a price. */
const LONGEST = 2000;

/** @type {Kind<Question, { prices: Prices }>} */
export const indifference = {
  form: indifferenceQuestion,
  fromValues({ holding, goods, bounds, tolerance = 0, within_budget: applies }, valuation, { places }) {
    // A good for which the bidder would give more than its budget counts as that much dearer than it is.
    const offer = equalPrices(places.goods, valuation, { good: null, payment: 0 });
    const excess = (/** @type {string | null} */ good) =>
      highest([money(0), ...(applies && good !== null ? [offer(good).minus(places.rules.budget)] : [])]);
    const payment = String(excess(holding.good).plus(holding.payment));
    const whole = equalPrices(places.goods, valuation, { ...holding, payment });
    const truth = (/** @type {string} */ good) => whole(good).minus(excess(good));
    const isLowered = goods.some((good) => excess(good).compare(excess(holding.good)) > 0);
    const named = goods.map((good) => {
      const [price, { least, most }] = [truth(good), own(bounds, good, {})];
      const low = least && price.plus(tolerance).compare(least.price) < 0 && least.price;
      const bound = low || (most && price.minus(tolerance).compare(most.price) > 0 && most.price);
      const short = String(price).length > LONGEST ? money(price.toFixed(100)) : price;
      return { good, bound, price: bound || String(short) };
    });
    return {
      answer: {
        prices: Object.fromEntries(named.map(({ good, price }) => [good, price])),
        ...atBudget(isLowered),
      },
      remark: named.some(({ bound }) => bound) ? DISAGREEMENT : isLowered ? BY_BUDGET : undefined,
    };
  },
  retell: ({ holding }, { prices }, { rules }) =>
    holding.good === null
      ? `The most you would pay is ${listed(Object.entries(prices).map(([good, price]) => `${showPrice(price, rules)} for ${good}`))}.`
      : `You would find ${pricesWords(prices, rules, Infinity)} just as good.`,
  stake: ({ holding }, { prices }) => highest([holding.payment, ...Object.values(prices)].map(money)),
  regret({ holding, tolerance = 0 }, { prices }, { goods, rules }, valuation) {
    const truth = equalPrices(goods, valuation, holding);
    const good = Object.keys(prices).find((name) => truth(name).plus(tolerance).compare(prices[name]) < 0);
    return (
      good && `By your values, ${good} is a worse deal at any price above ${showPrice(truth(good), rules)}.`
    );
  },
  facts: ({ holding }) => [["For now you have", holdingWords(holding)]],

  asking: "Bidders are saying at what prices other goods would suit them just as well.",

  drawing: {
    title: "Who sets each price",
    caption:
      "Each box is a good and its holder. An arrow runs from what a bidder holds to a good that it likes just as well at that price. Any cheaper, and it would switch.",
    chart: graphChart,
    data: ({ report }, rules) => connectionGraph(report, rules),
  },

  lede: ({ seats }) =>
    `${listed(Object.keys(seats), "and", MOST_NAMED)} named the prices at which other goods would be just as good.`,
  answerLines: ({ holding }, { prices }, { rules, most }) => [
    said(
      `As good as ${holding.good ?? "nothing"} at ${showPrice(holding.payment, rules)}:`,
      pricesWords(prices, rules, most),
    ),
  ],
};

/** @param {string} good */
const nodeId = (good) => `good ${good}`;

/** @param {Connection} connection */
const source = ({ bidder, holding }) =>
  bidder === null ? "Reserve" : holding === null ? "Nothing" : nodeId(holding);

/**
 * @param {Report} report
 * @param {Rules} rules
 */
function connectionGraph({ connections: links, assignment = {} }, rules) {
  if (!links?.length) return null;
  const goods = new Set(links.flatMap((link) => [link.good, link.holding ?? link.good]));
  const roots = ["Nothing", "Reserve"].filter((root) => links.some((link) => source(link) === root));
  return {
    label: `${listed(links.map((link) => `${link.bidder ?? "the reserve"} sets ${link.good} at ${showPrice(link.price, rules)}`))}.`,
    nodes: [
      ...roots.map((root) => ({ id: root, name: root, style: "faint" })),
      ...[...goods].map((good) => {
        const holders = Object.keys(assignment).filter((bidder) => assignment[bidder] === good);
        return {
          id: nodeId(good),
          name: good,
          note: holders.length ? holders.join(", ") : "unsold",
          style: holders.length > 0 && "strong",
        };
      }),
    ],
    edges: links.map((link) => ({
      from: source(link),
      to: nodeId(link.good),
      name: link.bidder,
      note: `at ${showPrice(link.price, rules)}`,
    })),
  };
}
