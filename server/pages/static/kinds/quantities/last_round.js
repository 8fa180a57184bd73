// What came of a seat's bids in the last round.

/** @import { Places } from "../../forms/places.js" */
/** @import { Rules } from "../../types.js" */
/** @import { News, Processed } from "./types.js" */

import { h } from "../../lib/dom.js";
import { showLots, showMoney } from "../../lib/money.js";
import { count } from "../../lib/words.js";

const [MOST_IN_SIGHT, MOST_LISTED] = [4, 500];
const CAUSES = {
  supply: "demand would have fallen below the supply",
  eligibility: "too little eligibility was free, since a cut did not apply in full",
  max_lots: "your limit in all left no room, since a cut did not apply in full",
  cap: "a cap left no room, since a cut did not apply in full",
};

/**
 * @param {Processed} bid
 * @param {Rules} rules
 */
export function fateWords({ change, applied, stopped_by: cause }, { lot }) {
  if (!cause) return "applied in full";
  const part = `applied in part, ${showLots(applied, lot)} of ${showLots(Math.abs(change), lot)}`;
  return `${applied ? part : "not applied"}: ${CAUSES[cause]}`;
}

/**
 * @param {News} news
 * @param {Places} places
 */
export function lastRoundNotice({ round, bids }, { rules }) {
  if (!bids.length) return null;
  const line = (/** @type {Processed} */ bid) =>
    h(
      "li",
      h("b", `${bid.change < 0 ? "Cut" : "Raise"} ${bid.good} to ${showLots(bid.lots, rules.lot)}`),
      ` at ${showMoney(bid.price, rules.tick)} – ${fateWords(bid, rules)}.`,
    );
  const list = (/** @type {Processed[]} */ some) =>
    some.length > 0 && h("ul.plain.lines", some.slice(0, MOST_LISTED).map(line));
  const stopped = bids.filter((bid) => bid.stopped_by).sort((one, other) => one.change - other.change);
  const inSight = stopped.slice(0, MOST_IN_SIGHT);
  const rest = [...stopped.slice(MOST_IN_SIGHT), ...bids.filter((bid) => !bid.stopped_by)];
  const all = bids.length > 1 ? `your ${count(bids.length, "bid")}` : "your bid";
  const those = stopped.length < bids.length ? `${showMoney(stopped.length)} of ${all}` : all;
  return h(
    ".notice.last-round",
    { key: `round ${round}`, class: stopped.length > 0 && "warn" },
    stopped.length > 0 && [h("p", `Round ${round}: ${those} did not apply in full.`), list(inSight)],
    rest.length > 0 &&
      h(
        "details",
        h(
          "summary",
          stopped.length ? count(rest.length, "other bid") : `Round ${round}: ${all} applied in full.`,
        ),
        list(rest),
      ),
  );
}
