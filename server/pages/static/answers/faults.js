// What is wrong with a valuation, found without showing it to the server.

/** @import { Places } from "../forms/places.js" */
/** @import { Valuation } from "../types.js" */
/** @import { Bid } from "./demand.js" */

import { total } from "../forms/places.js";
import { traitsOf } from "../lib/formats.js";
import { money, showMoney } from "../lib/money.js";
import { bundleWords, listed, own } from "../lib/words.js";
import { bidsOf, demandOf, tableOf } from "./demand.js";
import { complementsIn } from "./substitutes.js";

// A longer table can only have come from the server, which has judged it.
const MOST_COMPARED = 200;
const MOST_JOINS = 4096;

/**
 * A sentence on why answers cannot be worked out from `valuation`, if they cannot.
 * @param {Places} places
 * @param {Valuation} valuation
 * @returns {string | undefined}
 */
export function faultOf(places, valuation) {
  if (valuation.kind === "indifference-curves") return crossing(valuation);
  if (valuation.kind === "income") return places.rules.compulsory ? undefined : boundless(valuation);
  const { off_grid: offGrid, any_values: anyValues, packages } = traitsOf(places.rules.format);
  if (offGrid || packages || (anyValues && valuation.kind === "table")) return undefined;
  try {
    const fault =
      valuation.kind === "table"
        ? together(places, valuation)
        : overCancelled(places, bidsOf(places, valuation));
    if (!fault && !anyValues) demandOf(places, valuation);
    return fault;
  } catch (error) {
    if (error instanceof RangeError) return error.message;
    throw error;
  }
}

/** @param {Valuation} valuation */
function crossing({ curves = [] }) {
  for (const [index, one] of curves.entries()) {
    for (const [before, other] of curves.slice(0, index).entries()) {
      const [pair, way] = [
        `Curves ${before + 1} and ${index + 1}`,
        money(one.nothing).compare(other.nothing),
      ];
      if (!way) return `${pair} have the same payment for nothing.`;
      for (const good of Object.keys({ ...one.prices, ...other.prices })) {
        const [ours, theirs] = [own(one.prices, good), own(other.prices, good)];
        if (ours === undefined || theirs === undefined) return `${pair} must both give a price for ${good}.`;
        if (money(ours).compare(theirs) !== way)
          return `${pair} meet. The one that pays less for nothing must pay less for ${good} too.`;
      }
    }
  }
}

/** @param {Valuation} valuation */
function boundless({ income = 0, alpha = 0, quality = {} }) {
  const most = money(income).toNumber() ** (1 - money(alpha).toNumber());
  const good = Object.keys(quality).find((name) => money(quality[name]).toNumber() >= most);
  return (
    good &&
    `You would pay your whole income and more for ${good}. Keep each quality below ${showMoney(most.toPrecision(6))}.`
  );
}

/**
 * @param {Places} places
 * @param {Valuation} valuation
 */
function together(places, valuation) {
  const table = tableOf(places, valuation);
  const pair = table.length <= MOST_COMPARED && complementsIn(table);
  if (!pair) return undefined;
  const [first, second] = pair.map(({ point }) => bundleWords(places.write(point), places.rules));
  return `This auction cannot price goods that are worth more together than apart: look at “${first}” and “${second}”. Moving one item between them, or swapping two, must give combinations that are worth as much in all. Add those, or raise their values.`;
}

/**
 * Wherever bids are tied between two places, the positive ones must outweigh the negative, as in
 * auctioneer/market/demand/facets.py. It is enough to look where the negative ones' ties begin to overlap.
 * @param {Places} places
 * @param {Bid[]} bids
 */
function overCancelled({ all, nothing }, bids) {
  if (bids.every(({ sign }) => sign > 0)) return undefined;
  const plain = bids
    .filter(({ quantity, offers }) => offers.every(({ lots }) => lots === quantity))
    .map((bid) => {
      const values = all.map((/** @type {number} */ place) => (place === nothing ? 0 : -Infinity));
      for (const { place, value } of bid.offers) values[place] = bid.side * Number(value);
      return { ...bid, values };
    });
  for (const { side, values, offers } of plain.filter(({ sign }) => sign < 0)) {
    const named = [nothing, ...offers.map(({ place }) => place)];
    for (const [one, other] of named.flatMap((each, at) =>
      named.slice(0, at).map((before) => [each, before]),
    )) {
      const tied = plain
        .filter(
          (bid) => bid.side === side && bid.values[one] - bid.values[other] === values[one] - values[other],
        )
        .map((bid) => ({ ...bid, corner: bid.values.map((value) => value - bid.values[one]) }));
      for (const prices of joins(tied.filter(({ sign }) => sign < 0).map(({ corner }) => corner))) {
        const there = tied.filter(({ corner }) => corner.every((value, place) => value <= prices[place]));
        if (total(there.map(({ sign, quantity }) => sign * quantity)) >= 0) continue;
        const numbers = there.filter(({ sign }) => sign < 0).map(({ number }) => `bid ${number}`);
        return `At some prices, ${listed(numbers)} would cancel more than your other bids ask for. Cancel less, or add a bid that covers it.`;
      }
    }
  }
}

/**
 * The highest of each coordinate, for every set of `corners`.
 * @param {number[][]} corners
 */
function joins(corners) {
  /** @type {Map<string, number[]>} */
  const found = new Map();
  for (const corner of corners) {
    const joined = [...found.values()].map((each) =>
      each.map((value, place) => Math.max(value, corner[place])),
    );
    for (const each of [corner, ...joined]) found.set(String(each), each);
    if (found.size > MOST_JOINS)
      throw new RangeError("Too many negative bids overlap for them to be checked.");
  }
  return found.values();
}
