// What a valuation likes best at any prices, as auctioneer/market/valuations works it out for a bot.
// Prices are per place, in whole parts of a tick: `scale` of them make one tick.

/** @import { Places } from "../forms/places.js" */
/** @import { Amount, Good, Valuation } from "../types.js" */
/** @import { Best, Point } from "../sets/best.js" */
/** @import { Means } from "./budget.js" */

import { MOST_LOTS, total } from "../forms/places.js";
import { money } from "../lib/money.js";
import { own } from "../lib/words.js";
import { fittedBids, fittedTable } from "./budget.js";
import { keptWithin } from "./limits.js";

/** @typedef {(prices: bigint[], scale?: bigint) => Best} Demand */
/** @typedef {{ point: Point, value: bigint }} Row */
/** @typedef {{ place: number, value: bigint, lots: number }} Offer */
/**
 * Up to `quantity` lots from the most gainful `offers`. `side` is 1 if it holds lots on their places and −1
 * if it parts with them, and `sign` is −1 if it cancels. `number` is its place in the person's list.
 * @typedef {{ quantity: number, offers: Offer[], side: number, sign: number, number: number }} Bid
 */

/**
 * Exact prices in ticks, as a demand takes them.
 * @param {ReturnType<typeof money>[]} ticks
 * @returns {[bigint[], bigint]}
 */
export function inParts(ticks) {
  const scale = ticks.reduce((parts, each) => parts.times(each.times(parts).bottom), money(1));
  return [ticks.map((each) => BigInt(each.times(scale).top)), BigInt(scale.top)];
}

/**
 * The demand of `valuation`, cut to what the seat may hold. Throws a RangeError if it cannot be used.
 * @param {Places} places
 * @param {Valuation} valuation
 * @param {Means} [means] With these, no lot counts for more than they allow.
 * @returns {Demand}
 */
export function demandOf(places, valuation, means) {
  if (valuation.kind === "table") {
    const table = tableWithin(places, valuation);
    return tableDemand(means ? fittedTable(places, table, means) : table);
  }
  const bids = bidsOf(places, valuation);
  const fitted = (/** @type {Bid[]} */ list) => listDemand(places, means ? fittedBids(list, means) : list);
  const limited = asOneBid(places, bids);
  return limited ? fitted(limited) : keptWithin(places, fitted(bids));
}

/**
 * The bids within the seat's limits, if they are bids to buy that amount to a single one.
 * @param {Places} places
 * @param {Bid[]} bids
 */
export function asOneBid(places, bids) {
  const buys = bids.every(
    ({ side, sign, offers }) => sign > 0 && side === places.goods[offers[0].place].sign,
  );
  return buys && (bids.length === 1 || bids.every(({ offers }) => offers.length === 1)) && trimmed(places, bids);
}

/**
 * The rows of a table that the seat may hold.
 * @param {Places} places
 * @param {Valuation} valuation
 */
export function tableWithin(places, valuation) {
  const fits = (/** @type {number} */ lots, /** @type {number} */ place) =>
    places.limits(place)[0] <= lots && lots <= places.limits(place)[1];
  return tableOf(places, valuation).filter(({ point }) => point.every(fits));
}

/**
 * @param {Places} places
 * @param {Valuation} valuation
 * @returns {Row[]}
 */
export function tableOf(places, { entries = [] }) {
  const { tick, lot } = places.rules;
  return entries.map(({ bundle, value }) => ({
    point: places.read(bundle),
    value: BigInt(money(value).over(tick).over(lot).top),
  }));
}

/**
 * @param {Row[]} table
 * @returns {Demand}
 */
const tableDemand =
  (table) =>
  (prices, scale = 1n) => {
    const gains = table.map(({ point, value }) =>
      point.reduce((gain, lots, place) => gain - BigInt(lots) * prices[place], value * scale),
    );
    const best = gains.reduce((one, other) => (one > other ? one : other));
    return { points: table.filter((_, at) => gains[at] === best).map(({ point }) => point), ties: [] };
  };

/**
 * Values for one lot, for each further lot, or a list, as bids.
 * @param {Places} places
 * @param {Valuation} valuation
 * @returns {Bid[]}
 */
export function bidsOf(places, { kind, values = {}, limit, bids = [] }) {
  /** @type {(values: Record<string, Amount | Amount[]>, lots: (good: string) => number) => Offer[]} */
  const offers = (values, lots) =>
    (Object.keys(values).length < places.goods.length ? namedIn(places, values) : places.goods).flatMap(
      (/** @type {Good} */ { name, place, sign }) =>
        [own(values, name, [])].flat().map((value) => ({
          place,
          value: BigInt(money(value).times(sign).over(places.rules.tick).top),
          lots: lots(name),
        })),
    );
  if (kind !== "bids")
    return competing(
      places,
      kind === "unit-demand" ? 1 : (limit ?? MOST_LOTS),
      offers(values, () => 1),
    );
  return bids.flatMap(({ quantity, values, caps, side }, index) => {
    const lots = Math.abs(quantity);
    const offered = offers(values, (good) => Math.min(lots, own(caps, good, lots)));
    if (quantity < 0 && offered.some((offer) => offer.lots < lots))
      throw new RangeError(`Bid ${index + 1}: a negative bid cannot have caps.`);
    return competing(places, lots, offered).map((bid) => ({
      ...bid,
      side: side === "sell" ? -bid.side : bid.side,
      sign: Math.sign(quantity),
      number: index + 1,
    }));
  });
}

/**
 * The goods that `values` name, in order. A bid may name one among thousands.
 * @param {Places} places
 * @param {object} values
 * @returns {Good[]}
 */
const namedIn = (places, values) =>
  Object.keys(values)
    .flatMap((name) => places.named(name) ?? [])
    .sort((one, other) => one.place - other.place);

/**
 * One bid to buy `quantity` lots, or one for each offer if they need not compete for those.
 * @param {Places} places
 * @param {number} quantity
 * @param {Offer[]} all
 * @returns {Bid[]}
 */
function competing(places, quantity, all) {
  const offers = all.filter(({ lots }) => lots && quantity);
  const goods = offers.map(({ place }) => places.goods[place]);
  const bid = { sign: 1, number: 1 };
  if (total(offers.map(({ lots }) => lots)) <= quantity)
    return offers.map((offer, at) => ({
      ...bid,
      quantity: offer.lots,
      offers: [offer],
      side: goods[at].sign,
    }));
  const other = goods.find(({ sign }) => sign !== goods[0].sign);
  if (other)
    throw new RangeError(
      `${goods[0].name} and ${other.name} are sold as going together, so one cannot stand in for the other. Bid for them separately, or give a value for each combination.`,
    );
  return [{ ...bid, quantity, offers, side: goods[0].sign }];
}

/**
 * Bids to buy that amount to a single one, with only the best lots that the seat's limits allow.
 * @param {Places} places
 * @param {Bid[]} bids
 */
function trimmed(places, bids) {
  const room = places.goods.map((/** @type {{ most: number }} */ good) => good.most);
  const worth = (/** @type {Offer} */ { place, value }) => value * BigInt(places.goods[place].sign);
  const offers = bids
    .flatMap((bid) => bid.offers)
    .sort((one, other) => Number(worth(other) - worth(one)))
    .map((offer) => {
      const lots = Math.min(offer.lots, room[offer.place]);
      room[offer.place] -= lots;
      return { ...offer, lots };
    });
  return competing(places, Math.min(total(bids.map((bid) => bid.quantity)), places.mostInAll), offers);
}

/**
 * @param {Places} places
 * @param {Bid[]} bids
 * @returns {Demand}
 */
export function listDemand({ all, nothing }, bids) {
  return (prices, scale = 1n) => {
    const point = all.map(() => 0);
    const ties = bids.flatMap(({ quantity, offers, side, sign }) => {
      const ranked = [...offers, { place: nothing, value: 0n, lots: quantity }]
        .map((offer) => ({ ...offer, gain: BigInt(side) * (offer.value * scale - prices[offer.place]) }))
        .sort((one, other) => Number(other.gain - one.gain));
      let left = quantity;
      const margin = ranked.filter(({ lots }) => left > 0 && (left -= lots) < quantity).pop()?.gain ?? 0n;
      const room = all.map(() => 0);
      left = quantity;
      point[nothing] -= sign * side * quantity;
      for (const { place, lots, gain } of ranked) {
        if (gain === margin) room[place] += lots;
        if (gain > margin) left -= lots;
        // A seller's tie is written from the end at which it has parted with all of it.
        if (gain > margin || (gain === margin && side < 0)) point[place] += sign * side * lots;
      }
      const lots = side > 0 ? left : total(room) - left;
      if (room.filter(Boolean).length > 1) return { room, lots, sign };
      point[room.findIndex(Boolean)] += sign * lots;
      return [];
    });
    return { points: [point], ties };
  };
}
