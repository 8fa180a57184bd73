// For the operator: each bidder's points and eligibility after a round, and what came of its bids.

/** @import { Chart, Report } from "../../types.js" */
/** @import { Processed } from "./types.js" */

import { h, patch, table } from "../../lib/dom.js";
import { showMoney } from "../../lib/money.js";
import { own } from "../../lib/words.js";
import { shelf } from "../../lib/shelf.js";

const NUMBERS = ["Points held", "Eligibility", "Bids", "Not applied in full"];

/** @returns {Chart} */
export function standingsChart({ withBids = true } = {}) {
  const columns = NUMBERS.slice(0, withBids ? undefined : 2);
  const element = h(".stack.tight");
  /** @type {Report} */
  let last;
  const paged = shelf(12, () => draw(last));

  function draw(/** @type {Report} */ report) {
    last = report;
    const bidders = Object.entries(report.eligibility ?? {});
    const { search, shown, more } = paged(bidders, (/** @type {[string]} */ [name]) => name);
    const rows = shown.map((/** @type {[string, [number, number | null]]} */ [name, [points, eligibility]]) => {
      /** @type {Processed[]} */
      const bids = own(report.private, name)?.bids ?? [];
      const numbers = [points, eligibility, bids.length, bids.filter((bid) => bid.stopped_by).length];
      return [name, ...numbers.slice(0, columns.length).map((number) => (number === null ? "–" : showMoney(number)))];
    });
    patch(element, search, table("Eligibility", ["Bidder", ...columns.map((number) => ({ number }))], rows), more);
  }

  return { element, draw };
}
