// Answers to `demand` and `leg` within a budget, as auctioneer/formats/legs/shrinking.py has them for a bot.
// While the seat can pay, its demand is as it wishes. Otherwise it holds one bundle, and moves that towards its
// wish in the ways that a leg allows.

/** @import { Places } from "../forms/places.js" */
/** @import { Leg, Prices, Valuation } from "../types.js" */
/** @import { Best, Point } from "../sets/best.js" */
/** @import { Means } from "./budget.js" */

import { total } from "../forms/places.js";
import { between, corner, past, ranges, within } from "../sets/best.js";
import { readBest, writeBest } from "../sets/best_wire.js";
import { affordablePart, atBudget, balanced, commonPart, costOf, mostValued } from "./budget.js";
import { turnsOf } from "./changes.js";
import { demandOf, inParts } from "./demand.js";
import { firstStep } from "./limits.js";

/** @type {(one: Best, other: Best) => boolean} */
const isSame = (one, other) => within(one, other) && within(other, one);

/** @type {(one: Point, other: Point) => boolean} */
const isAt = (one, other) => one.every((lots, place) => lots === other[place]);

/** @type {(one: Point, other?: Point) => Best} */
const spanning = (one, other = one) =>
  between(
    one.map((lots, place) => Math.min(lots, other[place])),
    one.map((lots, place) => Math.max(lots, other[place])),
  );

/** "Nothing" is last among the places here, and first in the engine, which decides between equal prices. */
const inEngineOrder = (/** @type {unknown[]} */ places) => [
  places.length - 1,
  ...[...places.keys()].slice(0, -1),
];

/** @type {(prices: bigint[], way: bigint) => number[]} */
const byPrice = (prices, way) =>
  inEngineOrder(prices).sort((one, other) => Number(way * (prices[one] - prices[other])));

/** @type {(best: Best, prices: bigint[]) => Point} */
const cheapest = (best, prices) => corner(best, byPrice(prices, 1n));

/** @type {(best: Best, prices: bigint[]) => Point} */
const dearest = (best, prices) => corner(best, byPrice(prices, -1n));

export class Shrinker {
  /**
   * @param {Places} places
   * @param {Valuation} valuation
   * @param {Means} means
   */
  constructor(places, valuation, means) {
    this.places = places;
    this.budget = means.budget;
    this.whole = demandOf(places, valuation);
    this.fitted = demandOf(places, valuation, means);
    this.prefers = mostValued(places, this.whole, means.budget);
  }

  /** @param {Prices} written */
  opening(written) {
    const [prices] = inParts(this.places.ticks(written));
    const wish = this.fitted(prices);
    let best = this.#narrowed(prices, wish);
    if (!this.#canPay(prices, best)) best = spanning(this.#part(prices, cheapest(wish, prices)));
    return { demand: writeBest(this.places, best), ...atBudget(!within(best, this.whole(prices))) };
  }

  /** @param {Leg} leg */
  along(leg) {
    const { places } = this;
    /** @type {boolean[]} */
    const raised = places.raised(leg);
    const falls = raised[places.nothing];
    const [start] = inParts(places.ticks(leg.prices));
    const at = (/** @type {number} */ after) =>
      start.map((price, place) => price + BigInt((+raised[place] - +falls) * after));
    const first = readBest(places, leg.standing);
    const changes = [{ after: 0, best: first }];
    let standing = first;
    const turns = turnsOf((after) => this.fitted(at(after)), raised, leg.ticks);
    const stops = [...new Set([1, ...turns.flatMap((after) => [after, after + 1]), leg.ticks + 1])];
    stops.slice(1).forEach((end, index) => {
      const wish = this.fitted(at(stops[index]));
      const demand = (/** @type {number} */ after) =>
        this.#demand(at(after), at(after + 1), raised, standing, wish);
      const isDue = (/** @type {number} */ after) => !isSame(demand(Math.min(after, end - 1)), standing);
      // Costs move in straight lines, so a change that is due at some tick is due at the later ones.
      for (let from = stops[index]; from < end && (isDue(from) || isDue(end));) {
        const after = Math.min(end - 1, from - 1 + Number(firstStep((by) => isDue(from - 1 + Number(by)))));
        changes.push({ after, best: demand(after) });
        [standing, from] = [past(changes[changes.length - 1].best, raised), after + 1];
      }
    });
    const [opening, ...later] = changes.map(({ after, best }, index) => {
      const isShort = (/** @type {number} */ after) =>
        !within(past(best, raised), past(this.whole(at(after)), raised));
      const isNarrowed = index > 0 && !within(past(changes[index - 1].best, raised), best);
      const end = (changes[index + 1]?.after ?? leg.ticks + 1) - 1;
      const said = atBudget(isNarrowed || isShort(after) || (falls && isShort(end)));
      return after ? { after, demand: writeBest(places, best), ...said } : said;
    });
    return { changes: later, ...opening };
  }

  /**
   * @param {bigint[]} prices
   * @param {bigint[]} following Those of the next tick.
   * @param {boolean[]} raised
   * @param {Best} standing
   * @param {Best} wish
   */
  #demand(prices, following, raised, standing, wish) {
    const [stood, wished] = [ranges(standing), ranges(past(wish, raised))];
    const isUnwanted = (/** @type {number} */ place) => {
      const way = Number(following[place] - prices[place]);
      const most = (/** @type {typeof stood} */ { low, high }) =>
        Math.max(0, way * low[place], way * high[place]);
      return most(stood) > most(wished);
    };
    // A tie is let go of as a whole, and must be once any of its lots is too dear.
    const order = byPrice(prices, 1n).sort((one, other) => +isUnwanted(other) - +isUnwanted(one));
    const held = corner(standing, order);
    let best = wish;
    if (!this.#canPay(prices, wish) || !within(standing, wish)) {
      const moved = this.#towards(prices, raised, held, past(wish, raised));
      const isSwap = isSame(past(spanning(held, moved), raised), spanning(moved));
      best = isAt(moved, held) ? this.#narrowed(prices, standing) : spanning(moved, isSwap ? held : moved);
      if (!isAt(moved, held) && !isAt(stood.low, stood.high)) {
        // A good that was dropped from the tie would stand still, and tempt the seat back a tick later.
        const wide = between(
          moved.map((lots, place) => Math.min(lots, stood.low[place])),
          moved.map((lots, place) => Math.max(lots, stood.high[place])),
        );
        const isHarmless = !raised.at(-1) || isSame(past(wide, raised), spanning(moved));
        if (isHarmless && this.#canPay(prices, wide)) best = wide;
      }
    }
    let onward = cheapest(past(best, raised), prices);
    if (costOf(following, onward) > this.budget) {
      const rising = onward.map((lots, place) => BigInt(lots) * (following[place] - prices[place]) > 0n);
      const fixed = onward.map((lots, place) => (rising[place] ? 0 : lots));
      onward = affordablePart(this.budget, following, onward, [
        fixed,
        ...this.prefers(following, onward, rising),
      ]);
      best = spanning(held, onward);
    }
    return this.#canPay(prices, best) ? best : spanning(this.#part(prices, onward));
  }

  /**
   * Takes what is wished for as far as the money goes, and lets go of what is not.
   * @param {bigint[]} prices
   * @param {boolean[]} raised
   * @param {Point} held
   * @param {Best} wish
   */
  #towards(prices, raised, held, wish) {
    const { low } = ranges(wish);
    const order = inEngineOrder(held).sort((one, other) => low[one] - held[one] - low[other] + held[other]);
    const wanted = corner(wish, order);
    const target = this.#part(prices, wanted, held);
    const taking = (/** @type {number} */ lots) => {
      const moved = moveTowards(raised, held, target, lots, true);
      return moveTowards(raised, moved, commonPart(moved, wanted), Infinity, false);
    };
    const isTooMany = (/** @type {number} */ lots) => costOf(prices, taking(lots)) > this.budget;
    const most = total(target.slice(0, -1).map(Math.abs));
    const moved = taking(isTooMany(most) ? Number(firstStep((lots) => isTooMany(Number(lots)))) - 1 : most);
    // The money that falling prices set free also buys goods whose price stands still.
    const mayAdd =
      raised.at(-1) && isAt(commonPart(moved, wanted), moved) && costOf(prices, moved) <= this.budget;
    return mayAdd ? affordablePart(this.budget, prices, wanted, [moved]) : moved;
  }

  /**
   * @param {bigint[]} prices
   * @param {Point} point
   * @param {Point[]} held
   */
  #part(prices, point, ...held) {
    if (costOf(prices, point) <= this.budget) return point;
    return affordablePart(this.budget, prices, point, [
      ...this.prefers(prices, point, point.map(Boolean)),
      ...held,
    ]);
  }

  /**
   * Breaks a tie against its dearest goods, until what is left can be paid for or is one bundle.
   * @param {bigint[]} prices
   * @param {Best} best
   */
  #narrowed(prices, best) {
    for (const dearer of byPrice(prices, 1n).reverse()) {
      if (this.#canPay(prices, best)) break;
      const dear = dearest(best, prices);
      best = past(
        best,
        prices.map((_, place) => place === dearer),
      );
      const { low, high } = ranges(best);
      if (isAt(low, high) && isAt(commonPart(low, dear), low) && costOf(prices, low) <= this.budget)
        return spanning(low, affordablePart(this.budget, prices, dear, [low]));
    }
    return best;
  }

  /**
   * @param {bigint[]} prices
   * @param {Best} best
   */
  #canPay(prices, best) {
    return costOf(prices, dearest(best, prices)) <= this.budget;
  }
}

/**
 * Moves up to `most` lots towards `goal`. On a leg they go from raised places to the others.
 * @param {boolean[]} raised
 * @param {Point} from
 * @param {Point} goal
 * @param {number} most
 * @param {boolean} mustTake Whether each move has to take a lot, which for a complement is to go below 0.
 */
function moveTowards(raised, from, goal, most, mustTake) {
  const [point, order, nothing] = [[...from], inEngineOrder(from).reverse(), from.length - 1];
  for (const source of order.filter((place) => raised[place] && from[place] > goal[place])) {
    for (const sink of order.filter((place) => !raised[place] && from[place] < goal[place])) {
      if (mustTake && !(sink !== nothing && goal[sink] > 0) && !(source !== nothing && goal[source] < 0))
        continue;
      const lots = Math.min(point[source] - goal[source], goal[sink] - point[sink], most);
      [point[source], point[sink], most] = [point[source] - lots, point[sink] + lots, most - lots];
    }
  }
  return balanced(point);
}
