// A valuation that wants the same as the bidder's anywhere in a window, and tells as little as it can of the rest.
// auctioneer/formats/legs/least_said.py does this for a bot, and explains how.

/** @import { Places } from "../forms/places.js" */
/** @import { Valuation, Window } from "../types.js" */
/** @import { Point } from "../sets/best.js" */
/** @import { Means } from "./budget.js" */
/** @import { Bid, Offer, Row } from "./demand.js" */

import { total } from "../forms/places.js";
import { balanced, costOf, fittedBids, fittedTable, meansFor } from "./budget.js";
import { asOneBid, bidsOf, listDemand, tableWithin } from "./demand.js";
import { faultOf } from "./faults.js";
import { bitingLimits, surcharges } from "./limits.js";
import { writeBids, writeTable } from "./written.js";

/** @typedef {{ low: bigint[], high: bigint[] }} Box Each place's range, in ticks. */

const MOST_ENTRIES = 10_000;

/** @type {(one: bigint, other: bigint) => bigint} */
export const lesser = (one, other) => (one < other ? one : other);
/** @type {(one: bigint, other: bigint) => bigint} */
const greater = (one, other) => (one > other ? one : other);

/**
 * @param {Places} places
 * @param {Window} question
 */
export function boxOf(places, { low, high }) {
  const [one, other] = [low, high].map((prices) => places.ticks(prices).map(({ top }) => BigInt(top)));
  return spanning(one, other);
}

/** @type {(one: bigint[], other: bigint[]) => Box} */
const spanning = (one, other) => ({
  low: one.map((price, place) => lesser(price, other[place])),
  high: one.map((price, place) => greater(price, other[place])),
});

/**
 * @param {Places} places
 * @param {Valuation} valuation
 * @param {Window} question
 * @returns {Valuation}
 */
export function leastSaid(places, valuation, question) {
  const [box, means] = [boxOf(places, question), meansFor(places, question)];
  const said = (valuation.kind === "table" ? ofTable : ofBids)(places, valuation, box, means);
  // Negative bids must be valid at all prices, and what is left of their supports may not be.
  return said.bids?.some(({ quantity }) => quantity < 0) && faultOf(places, said) ? valuation : said;
}

/** @type {(places: Places, valuation: Valuation, box: Box, means?: Means) => Valuation} */
function ofBids(places, valuation, box, means) {
  const whole = bidsOf(places, valuation);
  const limited = asOneBid(places, whole);
  const [bids, seen] = limited ? [limited, box] : [whole, withSurcharges(places, whole, box)];
  const inWindow = (/** @type {Bid[]} */ list) => pooled(list.map((bid) => trimmed(bid, seen)));
  const write = (/** @type {Bid[]} */ list) => writeBids(places, list, valuation.kind === "marginal");
  const said = inWindow(bids);
  if (!means) return write(said);
  const fitted = [inWindow(fittedBids(bids, means)), pooled(fittedBids(said, means))];
  const isUnaffected = fitted.every((list) => JSON.stringify(write(list)) === JSON.stringify(write(said)));
  const dear = dearest(box).map((price, place) => greater(price, dearest(seen)[place]));
  const most = said.reduce((sum, bid) => sum + bestLots(bid, ({ place }) => dear[place]), 0n);
  // Which lots a budget gives up depends on values far above the window, so only those below it are hidden.
  return write(isUnaffected && most <= means.budget ? said : whole.map((bid) => levelled(bid, box)));
}

/** @type {(box: Box) => bigint[]} A tick past each place's price that lies furthest from 0. */
const dearest = ({ low, high }) => low.map((price, place) => greater(-price, high[place]) + 1n);

/**
 * The most that a bid's lots can add up to, if each counts for so much.
 * @param {Bid} bid
 * @param {(offer: Offer) => bigint} worth
 */
export function bestLots({ quantity, offers }, worth) {
  let [left, sum] = [quantity, 0n];
  for (const offer of [...offers].sort((one, other) => Number(worth(other) - worth(one)))) {
    sum += worth(offer) * BigInt(Math.min(left, offer.lots));
    left = Math.max(0, left - offer.lots);
  }
  return sum;
}

/** @type {(bid: Bid, box: Box) => Bid} */
function trimmed(bid, { low, high }) {
  const side = BigInt(bid.side);
  const [cheap, dear] = side > 0n ? [low, high] : [high, low];
  /** @type {(prices: bigint[]) => (offer: Offer) => bigint} */
  const gainAt = (prices) => (offer) => greater(0n, side * (offer.value - prices[offer.place]));
  /** @type {(prices: bigint[], rank: number) => bigint} What the lot of that rank gains. */
  const gain = (prices, rank) =>
    bestLots({ ...bid, quantity: rank }, gainAt(prices)) - bestLots({ ...bid, quantity: rank - 1 }, gainAt(prices));
  const [taken, refused] = [gain(dear, bid.quantity), gain(cheap, bid.quantity + 1)];
  const lowering = greater(0n, lesser(taken - 1n, refused));
  const offers = bid.offers
    .filter(({ place, value }) => side * (value - cheap[place]) >= taken)
    .map((offer) => ({
      ...offer,
      value: side * (lesser(side * offer.value, side * dear[offer.place] + refused + 1n) - lowering),
    }));
  return { ...bid, offers };
}

/** @type {(bid: Bid, box: Box) => Bid} */
function levelled(bid, { low, high }) {
  const level = (/** @type {Offer} */ { place, value }) =>
    bid.side > 0 ? greater(value, low[place] - 2n) : lesser(value, high[place] + 2n);
  return { ...bid, offers: bid.offers.map((offer) => ({ ...offer, value: level(offer) })) };
}

/**
 * Offers for one good at one value become one, in an order that tells nothing.
 * @param {Bid[]} bids
 * @returns {Bid[]}
 */
function pooled(bids) {
  /** @param {Offer[]} offers */
  function merged(offers) {
    /** @type {Map<string, Offer>} */
    const found = new Map();
    for (const offer of offers) {
      const key = `${offer.place} ${offer.value}`;
      found.set(key, { ...offer, lots: offer.lots + (found.get(key)?.lots ?? 0) });
    }
    return [...found.values()].sort((one, other) => one.place - other.place || Number(other.value - one.value));
  }
  const competes = (/** @type {Bid} */ { offers, quantity }) => total(offers.map(({ lots }) => lots)) > quantity;
  const separate = [1, -1].flatMap((side) =>
    [1, -1].flatMap((sign) => {
      const alike = bids.filter((bid) => !competes(bid) && bid.side === side && bid.sign === sign);
      const offers = merged(alike.flatMap((bid) => bid.offers));
      return offers.map((offer) => ({ quantity: offer.lots, offers: [offer], side, sign, number: 1 }));
    }),
  );
  return [...bids.filter(competes).map((bid) => ({ ...bid, offers: merged(bid.offers) })), ...separate];
}

/**
 * The prices that the bids see once the seat's limits have added their surcharges, which rise with the prices.
 * @type {(places: Places, bids: Bid[], box: Box) => Box}
 */
function withSurcharges(places, bids, box) {
  const demand = listDemand(places, bids);
  const limits = bitingLimits(places, demand);
  const [one, other] = [box.low, box.high].map((prices) => {
    const raised = (/** @type {bigint[]} */ extra) => prices.map((price, place) => price + extra[place]);
    const none = prices.map(() => 0n);
    return raised(limits.biting.length ? surcharges((extra) => demand(raised(extra)), limits, none) : none);
  });
  const { low, high } = spanning(one, other);
  return {
    low: low.map((price) => price - high[places.nothing]),
    high: high.map((price) => price - low[places.nothing]),
  };
}

/** @type {(places: Places, valuation: Valuation, box: Box, means?: Means) => Valuation} */
function ofTable(places, valuation, box, means) {
  const table = tableWithin(places, valuation);
  const said = tableInWindow(places, table, box);
  const written = writeTable(places, said);
  if (!means) return written;
  const fitted = [tableInWindow(places, fittedTable(places, table, means), box), fittedTable(places, said, means)];
  const isUnaffected = fitted.every((rows) => JSON.stringify(writeTable(places, rows)) === JSON.stringify(written));
  const dear = [...dearest(box).slice(0, -1), 0n];
  return isUnaffected && said.every(({ point }) => costOf(dear, point.map(Math.abs)) <= means.budget)
    ? written
    : valuation;
}

/**
 * The bundles from nothing to the largest that are wanted. Each is valued as the best that it can be made
 * into by buying lots a tick above the window and selling them a tick below.
 * @type {(places: Places, table: Row[], box: Box) => Row[]}
 */
function tableInWindow({ all, nothing }, table, { low, high }) {
  /** @type {(place: number, own: bigint[], others: bigint[]) => number[]} */
  function wanted(place, own, others) {
    const prices = all.map((each) => (each === place ? own : others)[each]);
    const gains = table.map(({ point, value }) => value - costOf(prices, point));
    const best = gains.reduce(greater);
    return table.filter((_, at) => gains[at] === best).map(({ point }) => point[place]);
  }
  const fewest = all.map((/** @type {number} */ place) => Math.min(...wanted(place, high, low)));
  const most = all.map((/** @type {number} */ place) => Math.max(...wanted(place, low, high)));
  const [from, to] = [fewest.map((lots) => Math.min(lots, 0)), most.map((lots) => Math.max(lots, 0))];
  /** @type {(floor: number[], ceiling: number[]) => (row: { point: Point }) => boolean} */
  const inside = (floor, ceiling) => (row) =>
    row.point.every((lots, place) => floor[place] <= lots && lots <= ceiling[place]);
  const sizes = all.slice(0, nothing).map((/** @type {number} */ place) => to[place] - from[place] + 1);
  if (sizes.reduce((product, size) => product * size, 1) > MOST_ENTRIES) return table.filter(inside(from, to));

  /** @type {number[][]} */
  let grid = [[]];
  for (const [place, size] of sizes.entries())
    grid = grid.flatMap((row) => Array.from({ length: size }, (_, lots) => [...row, from[place] + lots]));
  const known = table.filter(inside(fewest, most));
  const values = new Map(known.map(({ point, value }) => [String(point.slice(0, -1)), value]));
  for (const place of sizes.keys()) {
    for (const way of [1, -1]) {
      const change = way > 0 ? low[place] - 1n : -high[place] - 1n;
      for (const row of way > 0 ? grid : [...grid].reverse()) {
        const before = values.get(String(row.map((lots, at) => (at === place ? lots - way : lots))));
        if (before !== undefined)
          values.set(String(row), greater(before + change, values.get(String(row)) ?? before + change));
      }
    }
  }
  const valueOf = (/** @type {number[]} */ row) => values.get(String(row)) ?? 0n;
  const none = valueOf(sizes.map(() => 0));
  return grid.map((row) => ({ point: balanced([...row, 0]), value: valueOf(row) - none })).filter(inside(from, to));
}
