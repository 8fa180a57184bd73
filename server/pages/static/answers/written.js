// From bids or a table in ticks back to a valuation as the API writes it.

/** @import { Places } from "../forms/places.js" */
/** @import { Valuation } from "../types.js" */
/** @import { Bid, Offer, Row } from "./demand.js" */

import { money } from "../lib/money.js";

/** @param {Bid} bid */
const repeatsAGood = ({ offers }) => new Set(offers.map(({ place }) => place)).size < offers.length;

/**
 * Only `marginal` values can have several for one good that compete with others for a bid's lots.
 * Otherwise such a bid is several that share the seat's limit in all, and is written as those.
 * @param {Places} places
 * @param {Bid[]} bids
 * @param {boolean} marginal
 * @returns {Valuation}
 */
export function writeBids({ goods, rules }, bids, marginal) {
  const name = (/** @type {Offer} */ { place }) => goods[place].name;
  const price = (/** @type {Offer} */ { place, value }) =>
    String(money(value).times(goods[place].sign).times(rules.tick));
  if (marginal && bids.length === 1 && repeatsAGood(bids[0])) {
    const [{ offers, side, quantity }] = bids;
    /** @type {Map<string, string[]>} */
    const values = new Map();
    for (const offer of [...offers].sort((one, other) => side * Number(other.value - one.value)))
      values.set(name(offer), [...(values.get(name(offer)) ?? []), ...Array(offer.lots).fill(price(offer))]);
    return { kind: "marginal", values: Object.fromEntries(values), limit: quantity };
  }
  const parts = bids.flatMap((bid) =>
    repeatsAGood(bid) ? bid.offers.map((offer) => ({ ...bid, quantity: offer.lots, offers: [offer] })) : bid,
  );
  return {
    kind: "bids",
    bids: parts.map(({ quantity, offers, side, sign }) => {
      const caps = offers.filter(({ lots }) => lots < quantity).map((offer) => [name(offer), offer.lots]);
      return {
        quantity: sign * quantity,
        values: Object.fromEntries(offers.map((offer) => [name(offer), price(offer)])),
        caps: caps.length ? Object.fromEntries(caps) : undefined,
        side: side === goods[offers[0].place].sign ? undefined : "sell",
      };
    }),
  };
}

/**
 * @param {Places} places
 * @param {Row[]} table
 * @returns {Valuation}
 */
export const writeTable = (places, table) => ({
  kind: "table",
  entries: table.map(({ point, value }) => ({
    bundle: places.write(point),
    value: String(money(value).times(places.rules.tick).times(places.rules.lot)),
  })),
});
