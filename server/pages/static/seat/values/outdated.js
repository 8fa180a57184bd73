// Values on this device were given for the goods as they then stood. The server cannot tell a bidder that an edit
// has outdated them, since it does not know of them.

import { memory } from "../../lib/memory.js";
import { money } from "../../lib/money.js";

/** @typedef {{ goods: string[], tick: string, rest: string }} Basis */

/**
 * @param {Record<string, any>} state
 * @returns {Basis}
 */
const basisOf = ({ auction: { goods, tick, lot, currency, format, payments, total }, seat }) => ({
  goods: goods.map((/** @type {any} */ { name, unit, supply }) => JSON.stringify([name, unit, supply < 0])),
  tick,
  rest: JSON.stringify([lot, currency, format, payments, total, seat.invited]),
});

/** @type {(was: Basis, now: Basis) => boolean} */
const stillHolds = (was, now) =>
  was.rest === now.rest && was.goods.every((good, at) => good === now.goods[at]) && money(was.tick).over(now.tick).isWhole;

/**
 * Drop the values that no longer mean what they did, so that the page asks for them and does not bid from them.
 * @param {string} name The seat's, in this browser's storage.
 * @param {Record<string, any>} state
 * @param {{ kept: import("./kept.js").KeptValues, entered: { write(draft: null): void } }} desk
 */
export function dropOutdated(name, state, { kept, entered }) {
  const [lasting, ofTab] = [true, false].map((each) => memory(`basis ${name}`, { lasting: each }));
  const now = basisOf(state);
  const isOutdated = (/** @type {typeof lasting} */ stored) => stored.read() && !stillHolds(stored.read(), now);
  if (isOutdated(lasting) && kept.read().valuation) kept.write({ valuation: null, unattended: false, outdated: true });
  if (isOutdated(ofTab)) entered.write(null);
  for (const stored of [lasting, ofTab]) stored.write(now);
}

/** @param {import("./kept.js").Kept} kept */
export const outdatedWords = ({ outdated, valuation }) =>
  outdated &&
  !valuation &&
  "The operator has changed the auction, and the values on this device no longer fit it. Give them again.";
