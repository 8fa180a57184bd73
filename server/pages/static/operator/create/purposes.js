// What an auction is for. A draft's `purpose` is the card that was chosen, and its `shape` says which way
// the goods go: the house sells, the house buys, or people share a rent. A class can play any shape.

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Form */
/** @typedef {Record<string, any>} Scenario */
/** @typedef {"sell" | "buy" | "rent"} Shape */
/** @typedef {{ name: string, goods: string[], quantity: string, seats: string }} Beginning */

/**
 * @typedef {object} Purpose
 * @property {string} title
 * @property {string} text
 * @property {Shape[]} shapes With more than one, the form asks which.
 * @property {string} [stored] What the server is told. By default that goes by the shape.
 * @property {Partial<Beginning>} [begins] What a blank form holds, where that is not as for its shape.
 * @property {(scenario: Scenario) => boolean} [claims] Whether a scenario that is read in is of this kind.
 * @property {(draft: Draft) => void} [chosen] Sets whatever else follows from choosing it.
 * @property {(draft: Draft) => void} [left] Takes that back when another card is chosen.
 */

import { h } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { isRanked } from "../../lib/ranks.js";
import { settingAside } from "./set_aside.js";
import { plainGood, shapeOf } from "./shapes.js";
import { TENDER } from "./tender.js";

/** @type {Record<Shape, Beginning & { title: string, stored: string }>} */
const SHAPES = {
  sell: { title: "The house sells", stored: "sale", name: "Ticket sale", goods: ["Ticket"], quantity: "3", seats: "6" },
  buy: { title: "The house buys", stored: "purchase", name: "Purchase", goods: ["Supplies"], quantity: "10", seats: "4" },
  rent: { title: "A rent is shared", stored: "rent", name: "Our rent", goods: ["Room 1", "Room 2", "Room 3"], quantity: "1", seats: "3" },
};

/** @type {Record<string, Purpose>} */
const PURPOSES = {
  sale: { title: "The house sells", text: "Bidders compete for what you offer.", shapes: ["sell"] },
  purchase: { title: "The house buys", text: "Suppliers compete to sell to you, up to a ceiling.", shapes: ["buy"] },
  tender: TENDER,
  rent: { title: "Share a rent", text: "Who gets which room and pays what, with no envy.", shapes: ["rent"] },
  places: {
    title: "Give out places",
    text: "By people’s ranked choices, with no money.",
    shapes: ["sell"],
    stored: "places",
    claims: isRanked,
  },
  class: {
    title: "A class",
    text: "A game with dealt values, bots, groups and a debrief.",
    shapes: ["sell", "buy", "rent"],
    stored: "class",
    begins: { name: "Class auction", seats: "40" },
    left(draft) {
      if (draft.values === "play") Object.assign(draft, { values: "bots", roles: false });
    },
  },
};

/** @param {Draft} draft What the server is told that it is for. */
export const storedPurpose = ({ purpose, shape }) => PURPOSES[purpose].stored ?? SHAPES[/** @type {Shape} */ (shape)].stored;

/**
 * The card for a scenario. `stored` is its auction's purpose, if there is an auction.
 * @param {Scenario} scenario
 * @param {string} [stored]
 */
export function purposeOf(scenario, stored) {
  if (stored === "class" && !isRanked(scenario)) return stored;
  return Object.keys(PURPOSES).find((name) => PURPOSES[name].claims?.(scenario)) ?? SHAPES[shapeOf(scenario)].stored;
}

/**
 * What a blank form holds for this draft's purpose.
 * @param {Draft} draft
 * @returns {Beginning}
 */
export const beginning = ({ purpose, shape }) => ({ ...SHAPES[/** @type {Shape} */ (shape)], ...PURPOSES[purpose].begins });

/**
 * The content of the form's first section. `editing` leaves out what only a new auction can be.
 * @param {Form} form
 */
export function purposeCards({ draft, cards, entry, editing }) {
  const before = { purpose: draft.purpose, shape: draft.shape };
  const after = () => settingAside(draft, before, () => repurpose(draft, before));
  const options = Object.entries(PURPOSES)
    .filter(([value]) => value !== "places" || !editing)
    .map(([value, { title, text }]) => ({ value, title, text }));
  const { shapes } = PURPOSES[draft.purpose];
  return [
    cards("purpose", "What the auction is for", options, after),
    shapes.length > 1 &&
      h(".grid", entry({ name: "shape", label: "Who sells", options: shapes.map((each) => [each, SHAPES[each].title]), after })),
  ];
}

/**
 * Whatever still stands as the last purpose began it is begun anew. What was typed stays.
 * @param {Draft} draft
 * @param {Draft} last Its purpose and shape until now.
 */
function repurpose(draft, last) {
  const { shapes, chosen } = PURPOSES[draft.purpose];
  if (!shapes.includes(draft.shape)) [draft.shape] = shapes;
  const [before, now] = [beginning(last), beginning(draft)];
  /** @type {{ name: string, supply: string }[]} */
  const typed = draft.goods;
  if (draft.name === before.name) draft.name = now.name;
  if (draft.seats === before.seats && !draft.names.trim()) draft.seats = now.seats;
  const isAsBegun =
    String(typed.map((good) => [good.name, good.supply])) === String(before.goods.map((each) => [each, before.quantity]));
  if (draft.shape !== last.shape && isAsBegun && !draft.valuations.size)
    draft.goods = now.goods.map((each) => plainGood(each, now.quantity));
  if (draft.shape === "buy" && last.shape !== "buy") for (const good of draft.goods) good.reserve = "0";
  if (draft.shape !== "buy" && last.shape === "buy" && !draft.sellers.length) for (const good of draft.goods) good.ceiling = "";
  const { only_rises: onlyRises, fields } = traitsOf(draft.format);
  const misfits = draft.shape === "rent" || (draft.shape === "buy" && (onlyRises || !fields.selling));
  if (draft.shape !== last.shape && misfits) {
    draft.format = "product-mix";
    const offered = traitsOf(draft.format).payments;
    if (!offered.includes(draft.payments)) [draft.payments] = offered;
  }
  const wasGiven = last.shape !== "sell" && draft.format === "product-mix" && !draft.isTender;
  if (draft.shape === "sell" && wasGiven && traitsOf("ausubel").payments.includes(draft.payments)) draft.format = "ausubel";
  if (draft.purpose !== last.purpose) PURPOSES[last.purpose].left?.(draft);
  chosen?.(draft);
}
