// What an auction is for: the house sells, the house buys, or people share a rent.

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Form */

import { h } from "../../lib/dom.js";
import { paymentRule, traitsOf } from "../../lib/formats.js";
import { hasTotal, NAMED_AUCTIONS, onlyBuys } from "../../lib/tenders.js";
import { asTyped } from "../../lib/typing.js";

const NUMBER = { inputmode: "decimal" };

/** @type {Record<string, { title: string, text: string, name: string, goods: string[], lots: string, seats: string }>} */
const PURPOSES = {
  sell: {
    title: "The house sells",
    text: "Bidders compete for what you offer.",
    name: "Class auction",
    goods: ["Ticket"],
    lots: "3",
    seats: "6",
  },
  buy: {
    title: "The house buys",
    text: "Suppliers compete to sell to you, up to a ceiling.",
    name: "Tender",
    goods: ["Supplies"],
    lots: "10",
    seats: "4",
  },
  rent: {
    title: "Share a rent",
    text: "Who gets which room and pays what, with no envy.",
    name: "Our rent",
    goods: ["Room 1", "Room 2", "Room 3"],
    lots: "1",
    seats: "3",
  },
};

const room = (name = "", supply = "1") => ({
  name,
  supply,
  reserve: "0",
  ceiling: "",
  start: "",
  complement: false,
});

/** @param {string} typed */
const unsigned = (typed) => typed.replace(/^\s*[-−]/, "");

/**
 * A draft of `scenario` with its purpose. Where the house buys, it shows the lots wanted, without a sign.
 * @param {Draft} draft
 * @param {{ goods?: { supply?: number }[], total?: string | null }} scenario
 * @returns {Draft}
 */
export function withPurpose(draft, { goods = [], total }) {
  if (hasTotal({ total })) return { ...draft, purpose: "rent", total: asTyped(total ?? 0) };
  if (!onlyBuys(goods)) return { ...draft, purpose: "sell", total: "" };
  const wanted = draft.goods.map((/** @type {any} */ good) => ({ ...good, supply: unsigned(good.supply) }));
  return { ...draft, purpose: "buy", total: "", goods: wanted };
}

/**
 * The draft as it would be typed for a house that sells, which is how a scenario puts it.
 * @param {Draft} draft
 * @param {string[]} seats
 * @returns {Draft}
 */
export function spelledOut(draft, seats) {
  /** @type {{ name: string, supply: string }[]} */
  const goods = draft.goods;
  if (draft.purpose === "rent") {
    const none = { sellers: [], trades: [], curve: [], limits: [], round_seconds: "" };
    const tick = draft.tick === "1" && /[.,]\d\d?\s*$/.test(draft.total) ? "0.01" : draft.tick;
    return {
      ...draft,
      ...none,
      tick,
      payments: "clearing",
      goods: goods.map((good) => room(good.name, good.supply)),
    };
  }
  const target = isNamed(draft) ? (draft.purpose === "buy" ? "lowest" : "highest") : draft.target;
  if (draft.purpose === "sell") return { ...draft, target };
  const wanted = goods.map((good) => ({
    ...good,
    supply: good.supply.trim() && `-${unsigned(good.supply)}`,
  }));
  if (draft.sellers.length) return { ...draft, target, goods: wanted };
  const all = seats.flatMap((bidder) =>
    goods.map(({ name, supply }) => ({ bidder, good: name.trim(), lots: unsigned(supply) })),
  );
  return { ...draft, target, goods: wanted, sellers: all };
}

/** @param {Form} form */
export function purposeCards({ draft, cards }) {
  const before = PURPOSES[draft.purpose];
  const options = Object.entries(PURPOSES).map(([value, { title, text }]) => ({ value, title, text }));
  return cards("purpose", "What the auction is for", options, () => repurpose(draft, before));
}

/**
 * Whatever still stands as the last purpose began it is begun anew. What was typed stays.
 * @param {Draft} draft
 * @param {(typeof PURPOSES)[string]} before
 */
function repurpose(draft, before) {
  const { name, goods, lots, seats } = PURPOSES[draft.purpose];
  /** @type {{ name: string, supply: string, reserve: string }[]} */
  const typed = draft.goods;
  if (draft.name === before.name) draft.name = name;
  if (draft.seats === before.seats && !draft.names.trim()) draft.seats = seats;
  if (
    String(typed.map((good) => [good.name, good.supply])) ===
    String(before.goods.map((each) => [each, before.lots]))
  )
    draft.goods = goods.map((each) => room(each, lots));
  if (draft.purpose === "buy") for (const good of draft.goods) good.reserve = "0";
  const { only_rises: onlyRises, fields } = traitsOf(draft.format);
  if (draft.purpose === "rent" || (draft.purpose === "buy" && (onlyRises || !fields.selling))) {
    draft.format = "product-mix";
    const offered = traitsOf(draft.format).payments;
    if (!offered.includes(draft.payments)) draft.payments = offered[0];
  }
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
  const offered = NAMED_AUCTIONS.filter(({ format }) => draft.purpose === "sell" || traitsOf(format).sealed);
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
    rows("goods", "room", columns, () => room(`Room ${draft.goods.length + 1}`), { locked }),
    h(
      "p.hint",
      "Each person says in private what the rooms are worth to them. Then everyone gets a room and a part of the rent, and nobody would rather swap.",
    ),
  ];
}
