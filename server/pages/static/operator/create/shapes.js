// The form asks for a purchase or a rent in its own terms, and a scenario puts both as a sale. `spelledOut`
// goes one way and `inOwnTerms` the other, so that an edit begins from the form that made the auction.

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Form */
/** @typedef {Record<string, any>} Scenario */

import { h } from "../../lib/dom.js";
import { paymentRule, traitsOf } from "../../lib/formats.js";
import { hasTotal, NAMED_AUCTIONS, onlyBuys } from "../../lib/tenders.js";
import { asTyped } from "../../lib/typing.js";

const NUMBER = { inputmode: "decimal" };

export const plainGood = (name = "", supply = "1") => ({
  name,
  supply,
  reserve: "0",
  ceiling: "",
  start: "",
  complement: false,
  points: "1",
  description: "",
  unit: "",
});

/** @param {string} typed */
const unsigned = (typed) => typed.replace(/^\s*[-−]/, "");

/** @param {string} total */
const tickOfRent = (total) => (/[.,]\d\d?\s*$/.test(total) ? "0.01" : "1");

/** @param {string} shape The prices of the last bids that are accepted. */
const targetAsBid = (shape) => (shape === "buy" ? "lowest" : "highest");

/** @param {Scenario} scenario */
export const shapeOf = ({ goods = [], total }) => (hasTotal({ total }) ? "rent" : onlyBuys(goods) ? "buy" : "sell");

/**
 * A draft of `scenario`, less whatever `spelledOut` or the server would add to it again.
 * @param {Draft} fields
 * @param {Scenario} scenario
 * @returns {Draft}
 */
export function inOwnTerms(fields, scenario) {
  const shape = shapeOf(scenario);
  const total = shape === "rent" ? asTyped(scenario.total) : "";
  const goods = fields.goods.map((/** @type {Draft} */ good) => ({
    ...good,
    supply: shape === "buy" ? unsigned(good.supply) : good.supply,
    start: traitsOf(fields.format).fields.start_required && good.start === (good.ceiling || total) ? "" : good.start,
  }));
  const named = paymentRule(fields.payments).as_bid && fields.target === targetAsBid(shape);
  const draft = { ...fields, shape, total, goods, named, target: named ? "lowest" : fields.target };
  if (shape === "rent") {
    const tick = fields.tick === tickOfRent(total) ? "1" : fields.tick;
    const rooms = goods.map((/** @type {Draft} */ good) => ({ ...good, reserve: "0" }));
    return { ...draft, tick, goods: rooms, limits: [], target: "lowest" };
  }
  return shape === "buy" && allSellAll(scenario) ? { ...draft, sellers: [] } : draft;
}

/** @param {Scenario} scenario */
const allSellAll = ({ goods, bidders = [] }) =>
  bidders.every((/** @type {Scenario} */ { may_sell: offered = {} }) =>
    goods.every((/** @type {Scenario} */ { name, supply }) => Number(offered[name]) === -supply),
  );

/**
 * The draft as it would be typed for a house that sells, which is how a scenario puts it.
 * @param {Draft} draft
 * @param {string[]} seats
 * @returns {Draft}
 */
export function spelledOut(draft, seats) {
  /** @type {{ name: string, supply: string }[]} */
  const goods = draft.goods;
  if (draft.shape === "rent") {
    const none = { sellers: [], trades: [], curve: [], limits: [], round_seconds: "" };
    return {
      ...draft,
      ...none,
      tick: draft.tick === "1" ? tickOfRent(draft.total) : draft.tick,
      payments: "clearing",
      goods: goods.map((good) => plainGood(good.name, good.supply)),
    };
  }
  const target = isNamed(draft) ? targetAsBid(draft.shape) : draft.target;
  if (draft.shape === "sell") return { ...draft, target };
  const wanted = goods.map((good) => ({ ...good, supply: good.supply.trim() && `-${unsigned(good.supply)}` }));
  if (draft.sellers.length) return { ...draft, target, goods: wanted };
  const all = seats.flatMap((bidder) =>
    goods.map(({ name, supply }) => ({ bidder, good: name.trim(), lots: unsigned(supply) })),
  );
  return { ...draft, target, goods: wanted, sellers: all };
}

/**
 * Whether one of the named auctions was chosen. Its prices are then those of the last bids accepted.
 * @param {Draft} draft
 */
export const isNamed = ({ named, payments }) => Boolean(named) && paymentRule(payments).as_bid;

/**
 * Choices that set the format and the payment rule at once.
 * @param {Form} form
 */
export function namedAuctions({ draft, changed }) {
  // Falling prices never learn what a seller's lots cost it.
  const offered = NAMED_AUCTIONS.filter(({ format }) => draft.shape === "sell" || traitsOf(format).sealed);
  const card = (/** @type {(typeof NAMED_AUCTIONS)[number]} */ { title, format, text }) => {
    const oninput = () => {
      Object.assign(draft, { format, payments: "as-bid", named: true });
      changed();
    };
    const checked = draft.format === format && paymentRule(draft.payments).as_bid;
    return h(
      "label.option",
      { key: title },
      h("input", { type: "radio", name: "named", checked, oninput }),
      h("span", h("b", title), text),
    );
  };
  return h(
    ".stack.tight",
    { key: "named" },
    h("h3", "Or pay as bid"),
    h(".options", { role: "radiogroup", "aria-label": "Pay as bid" }, offered.map(card)),
  );
}

/**
 * The content of the section on the rooms.
 * @param {Form} form
 * @param {boolean} locked
 */
export function rooms({ draft, entry, rows }, locked) {
  const columns = [
    { name: "name", label: "Name", heading: "Room", readonly: locked },
    { name: "supply", label: "People", ...NUMBER },
  ];
  return [
    h(
      ".grid",
      entry({ name: "name", label: "Name" }),
      entry({ name: "total", label: "The whole rent", ...NUMBER }),
    ),
    rows("goods", "room", columns, () => plainGood(`Room ${draft.goods.length + 1}`), { locked }),
    h(
      "p.hint",
      "Each person says in private what the rooms are worth to them. Then everyone gets a room and a part of the rent, and nobody would rather swap.",
    ),
  ];
}
