// The blocks of a band in their order, with who has which.

/** @import { Bundle } from "../types.js" */

import { h } from "../lib/dom.js";
import { own } from "../lib/words.js";

const COLOURS = 8;

/**
 * A strip of the whole band, on which the blocks of `run` are marked.
 * @param {{ name: string }[]} blocks
 * @param {Bundle} run
 */
export const bandStrip = (blocks, run) =>
  h(
    ".band",
    { "aria-hidden": true, class: blocks.length > 40 && "fine" },
    blocks.map(({ name }) => h("span", { class: own(run, name) && "held", title: name })),
  );

/**
 * Each block by name, with its holder where `allocation` has one.
 * @param {{ name: string }[]} blocks
 * @param {Record<string, Bundle>} allocation
 * @param {string} [otherwise]
 */
export function bandPlan(blocks, allocation, otherwise = "") {
  const holders = new Map(
    Object.entries(allocation).flatMap(([bidder, run], number) => Object.keys(run).map((name) => [name, { bidder, number }])),
  );
  const block = (/** @type {{ name: string }} */ { name }) => {
    const holder = holders.get(name);
    return h("li", { class: holder && `held colour-${holder.number % COLOURS}` }, h("span", name), " ", h("b", holder?.bidder ?? otherwise));
  };
  return h("ol.plan", { "aria-label": "The band" }, blocks.map(block));
}
