// An auction by ranks, for its operator: who got which choice, and what everyone asked for.

/** @import { Ranks } from "../lib/ranks.js" */

import { h, table } from "../lib/dom.js";
import { money } from "../lib/money.js";
import { placesIn, rankLines, RANKS_RULE, tallyTable } from "../lib/ranks.js";
import { listed, own } from "../lib/words.js";

/** @typedef {{ name: string, ranks: Ranks }} Bidder */
/** @typedef {{ bidders: Bidder[], goods: { name: string, supply: number }[] }} Scenario */
/** @typedef {{ allocation: Record<string, Record<string, number>>, unsold: Record<string, number>, withdrawn: string[] }} Result */
/** @typedef {ReturnType<typeof import("../lib/shelf.js").shelf>} Shelf */

/**
 * The cards for a finished auction.
 * @param {Scenario} scenario
 * @param {Result} result
 * @param {Shelf} paged
 */
export const placeCards = (scenario, result, paged) =>
  h(".columns", whoGetsWhat(scenario, result, paged), outcome(scenario, result));

/**
 * @param {Scenario} scenario
 * @param {Result} result
 * @param {Shelf} paged
 */
function whoGetsWhat({ bidders }, { allocation, withdrawn }, paged) {
  const { search, shown, more } = paged(bidders, (/** @type {Bidder} */ { name }) => name);
  const rows = shown.flatMap((/** @type {Bidder} */ { name, ranks }) => {
    const won = placesIn(own(allocation, name, {}), ranks).map(({ place, choice }) => [name, place, choice]);
    return won.length ? won : [[name, withdrawn.includes(name) ? "Withdrawn" : "No place", ""]];
  });
  return h(
    "section.card.stack",
    { "aria-label": "Who gets what" },
    h(".row.spread", h("h2", "Who gets what"), search),
    table("Places", ["Who", "Gets", "Their"], rows),
    more,
    h("p.hint", RANKS_RULE),
  );
}

/**
 * @param {Scenario} scenario
 * @param {Result} result
 */
function outcome({ bidders, goods }, { allocation, unsold }) {
  /** @type {Record<string, number>} */
  const places = {};
  for (const { name, ranks } of bidders) {
    for (const [good, lots] of Object.entries(own(allocation, name, {}))) {
      const rank = String(money(ranks[good]));
      places[rank] = (places[rank] ?? 0) + Number(lots);
    }
  }
  const unplaced = Object.values(allocation).filter((bundle) => !Object.keys(bundle).length).length;
  const left = goods.filter(({ name }) => own(unsold, name)).map(({ name }) => `${unsold[name]} × ${name}`);
  return h(
    "section.card.stack",
    { "aria-label": "Outcome" },
    h("h2", "Choices met"),
    tallyTable({ places, unplaced }),
    h("p.small", left.length ? `Left over: ${listed(left, "and", 30)}.` : "Every place is taken."),
  );
}

/**
 * The content of a card with everyone's ranks.
 * @param {Scenario} scenario
 * @param {Shelf} paged
 */
export function everyonesRanks({ bidders }, paged) {
  const { search, shown, more } = paged(bidders, (/** @type {Bidder} */ { name }) => name);
  const rows = shown.map((/** @type {Bidder} */ { name, ranks }) => [name, rankLines(ranks).join("; ") || "none"]);
  return [h(".row.spread", h("h2", "What everyone asked for"), search), table("Ranks", ["Who", "Ranks"], rows), more];
}
