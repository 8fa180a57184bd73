// A valuation's best bundle within a seat's limits, at each price point of a round.
// Ties are broken as in formats/spectrum_clock/best_bundles.py, so that the page answers as a bot does.

/** @import { Bid } from "../../answers/demand.js" */
/** @import { Choices, Chooser, Row } from "./types.js" */

import { total } from "../../forms/places.js";

/**
 * For sorting lists of numbers, of which the first counts most.
 * @param {(number | bigint)[]} one
 * @param {(number | bigint)[]} other
 */
export function inOrder(one, other) {
  const at = one.findIndex((each, index) => each !== other[index]);
  return at < 0 ? 0 : one[at] < other[at] ? -1 : 1;
}

/**
 * @param {Choices} choices
 * @param {number[]} bundle
 */
export const allows = ({ caps, points, eligibility, maxLots, weighed }, bundle) =>
  bundle.every((lots, place) => lots <= caps[place]) &&
  total(bundle.map((lots, place) => lots * points[place])) <= eligibility &&
  total(bundle) <= maxLots &&
  weighed.every(({ weights, most }) => total(bundle.map((lots, place) => lots * weights[place])) <= most);

/**
 * The price point at which a bundle must be affordable. So a lot goes at the last at which it is.
 * @param {Choices} choices
 * @param {bigint} point
 */
const payingAt = ({ steps }, point) => (point < steps ? point + 1n : steps);

/**
 * @param {Row[]} table
 * @param {Choices} choices
 * @returns {Chooser}
 */
export function fromTable(table, choices) {
  const { steps, posted, rises, holding, budget } = choices;
  const lines = table
    .filter(({ bundle }) => allows(choices, bundle))
    .map(({ bundle, value }) => {
      const [low, slope] = [posted, rises].map((prices) =>
        bundle.reduce((sum, lots, place) => (lots ? sum + BigInt(lots) * prices[place] : sum), 0n),
      );
      const moved = total(bundle.map((lots, place) => Math.abs(lots - holding[place])));
      return { bundle, value, low, slope, moved };
    });
  return (point) =>
    lines
      .flatMap(({ bundle, value, low, slope, moved }) => {
        const [cost, paid] = [point, payingAt(choices, point)].map((at) => low * steps + slope * at);
        return paid <= budget * steps ? { bundle, rank: [cost - value * steps, slope, moved] } : [];
      })
      .reduce((best, each) => (inOrder(each.rank, best.rank) < 0 ? each : best)).bundle;
}

/**
 * Greedily, by gain and by gain for each point of eligibility, whichever does better.
 * @param {Bid[]} bids
 * @param {Choices} choices
 * @returns {Chooser}
 */
export function fromBids(bids, choices) {
  const { steps, posted, rises, holding, points } = choices;
  /** @typedef {{ place: number, lots: number, bid: number, price: bigint, loss: bigint }} Priced */
  // In the order for equal gains, which a stable sort keeps.
  const offers = bids
    .flatMap((each, bid) => each.offers.map((offer) => ({ ...offer, bid })))
    .filter(({ place, value }) => value > posted[place])
    .map((offer) => ({ ...offer, rank: [rises[offer.place], -holding[offer.place], offer.place] }))
    .sort((one, other) => inOrder(one.rank, other.rank));
  const cancelling = bids.some(({ sign }) => sign < 0);
  const unequal = new Set(offers.map(({ place }) => points[place])).size > 1;

  /** @type {(ranked: Priced[], caps: number[]) => { gain: bigint, bundle: number[] }} */
  function fill(ranked, caps) {
    const [bundle, left] = [caps.map(() => 0), bids.map(({ quantity }) => quantity)];
    let [gain, eligible, room, money] = [0n, choices.eligibility, choices.maxLots, choices.budget * steps];
    const weighed = choices.weighed.map((rule) => ({ ...rule }));
    for (const { place, lots: offered, bid, price, loss } of ranked) {
      const fitting = weighed.map(({ weights, most }) => (weights[place] ? Math.floor(most / weights[place]) : Infinity));
      const allowed = Math.min(caps[place] - bundle[place], Math.floor(eligible / points[place]), room, ...fitting);
      const lots = Math.min(offered, left[bid], allowed, price ? Number(money / price) : Infinity);
      if (lots <= 0 || bids[bid].sign < 0) continue;
      bundle[place] += lots;
      left[bid] -= lots;
      eligible -= lots * points[place];
      room -= lots;
      for (const rule of weighed) rule.most -= lots * rule.weights[place];
      money -= BigInt(lots) * price;
      gain -= BigInt(lots) * loss;
    }
    return { gain, bundle };
  }

  /**
   * The caps, cut to what the list asks for once its negative bids are taken away.
   * @param {Priced[]} ranked
   */
  function uncancelled(ranked) {
    const [net, left] = [holding.map(() => 0), bids.map(({ quantity }) => quantity)];
    for (const { place, lots: offered, bid } of ranked) {
      const lots = Math.min(offered, left[bid]);
      left[bid] -= lots;
      net[place] += bids[bid].sign * lots;
    }
    return choices.caps.map((most, place) => Math.min(most, net[place]));
  }

  return (point) => {
    const ranked = offers
      .map(({ place, lots, bid, value }) => {
        const priceAt = (/** @type {bigint} */ at) => posted[place] * steps + rises[place] * at;
        return {
          place,
          lots,
          bid,
          price: priceAt(payingAt(choices, point)),
          loss: priceAt(point) - value * steps,
        };
      })
      .filter(({ loss }) => loss < 0n)
      .sort((one, other) => Number(one.loss - other.loss));
    const caps = cancelling ? uncancelled(ranked) : choices.caps;
    const byGain = fill(ranked, caps);
    if (!unequal) return byGain.bundle;
    const rate = (/** @type {Priced} */ { loss, place }) => Number(loss) / points[place];
    const byRate = fill(
      [...ranked].sort((one, other) => rate(one) - rate(other)),
      caps,
    );
    return (byRate.gain > byGain.gain ? byRate : byGain).bundle;
  };
}
