// The create form for a scenario with ranks. It has no prices or payments to choose, only numbers of places.

import { h } from "../../lib/dom.js";
import { RANKS_RULE } from "../../lib/ranks.js";

/** @typedef {Record<string, any>} Draft */
/** @typedef {(place: string, typed: string) => unknown} Reader */

/** What stands in the form's place until there are ranks, which only a file can give. */
export function ranksWanted() {
  const onclick = () => /** @type {HTMLElement} */ (document.querySelector("#sources [value=file]")).click();
  return [
    h("p", "Collect everyone’s choices in a spreadsheet, with a row for each person. Then choose that file, and say that its numbers are ranks."),
    h("p.hint", RANKS_RULE),
    h(".row", h("button.primary", { type: "button", onclick }, "Choose the file")),
  ];
}

/**
 * The content of the form's one section.
 * @param {Record<string, any>} form
 */
export function placesForm({ entry, rows }) {
  const columns = [
    { name: "name", label: "Name", heading: "Good", readonly: true },
    { name: "supply", label: "Places", inputmode: "numeric" },
  ];
  return [
    entry({ name: "name", label: "Name of the auction" }),
    rows("goods", "good", columns, null, { locked: true }),
    h("p.hint", RANKS_RULE),
    h(".grid", entry({ name: "seed", label: "Seed", hint: "Decides ties, for a repeatable run.", placeholder: "random" })),
  ];
}

/**
 * The scenario that the draft came from, with what the form lets one change.
 * @param {Draft} draft
 * @param {Reader} whole
 * @param {Reader} needed As `whole`, for a box that must be filled in.
 */
export const rankedScenario = ({ ranked, name, seed, goods }, whole, needed) => ({
  ...ranked,
  name: name.trim() || undefined,
  seed: whole("seed", seed),
  goods: ranked.goods.map((/** @type {object} */ good, /** @type {number} */ index) => ({
    ...good,
    supply: needed(`goods-${index}-supply`, goods[index].supply),
  })),
});
