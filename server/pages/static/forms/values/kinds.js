// The kinds of valuation that a person can enter. Each has a `title`, a `hint`, a `blank(places)` draft,
// `read(places, valuation)` for the draft of a valuation, and `view(entries, draft)`.

import { h } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { count, valuationWords } from "../../lib/words.js";
import { alternativesIn } from "../packages/listed.js";
import { packageValues } from "../packages/alternatives.js";
import { packageList } from "../packages/list.js";
import { bidList } from "./bids.js";
import { curves, income } from "./budgets.js";
import { marginal, table, unitDemand } from "./lots.js";

const MOST_ROWS = 60;
const MOST_LINES = 12;
const MANY_LOTS = 12;

const KINDS = {
  "unit-demand": unitDemand,
  marginal,
  bids: bidList,
  table,
  income,
  "indifference-curves": curves,
};

/** The kinds that suit this seat, as `[name, kind]`, the likeliest first. */
export function kindsFor(places) {
  const { rules, open } = places;
  const named = (...names) => [...new Set(names)].map((name) => [name, editorFor(places, name)]);
  const { valuations, sealed } = traitsOf(rules.format);
  if (valuations) return named(...valuations);
  if (places.oneLot) return named("unit-demand");
  let likeliest = "marginal";
  if (open.every((good) => good.supply === 1) || open.every((good) => good.most === 1))
    likeliest = "unit-demand";
  if (places.sells || sealed || open.some((good) => good.supply > MANY_LOTS)) likeliest = "bids";
  const trader = rules.trades.length > 0 && places.sells && places.buys;
  if (trader || new Set(open.map((good) => good.sign)).size > 1) likeliest = "table";
  return named(likeliest, ...(places.buys ? ["unit-demand", "marginal"] : []), "bids", "table");
}

/** What edits a list of bids in this auction. */
export const listOf = ({ rules }) => (traitsOf(rules.format).packages ? packageList : bidList);

function editorFor(places, kind) {
  if (kind === "table" && traitsOf(places.rules.format).valuations?.includes(kind)) return packageValues;
  return kind === "bids" ? listOf(places) : KINDS[kind];
}

export const blankDraft = (places, kind) => ({ kind, ...editorFor(places, kind).blank(places) });

/** A valuation too long to edit here is kept `whole`, and only shown. */
export function draftOf(places, valuation) {
  const { kind, bids, entries, curves: drawn, values = {} } = valuation;
  const alternatives = editorFor(places, "table") === packageValues && alternativesIn(valuation, places.rules);
  if (alternatives && alternatives.length <= MOST_ROWS) return { kind: "table", ...packageValues.read(places, valuation) };
  if (kind === "bids" && listOf(places) === packageList) return { kind, ...packageList.read(places, valuation) };
  // Goods are shown a few at a time, so only the longest list of values counts.
  const lists = [bids, entries, drawn, ...Object.values(values)].filter(Array.isArray);
  return !KINDS[kind] || lists.some((rows) => rows.length > MOST_ROWS)
    ? { kind, whole: valuation }
    : { kind, ...KINDS[kind].read(places, valuation) };
}

export const editorOf = (draft) => (draft.whole ? { view: wholeView } : draft.packages ? packageList : draft.alternatives ? packageValues : KINDS[draft.kind]);

function wholeView(entries, draft) {
  const { places, rules } = entries;
  if (!KINDS[draft.kind]) return { body: valuationList(draft.whole, rules), value: draft.whole };
  const clear = () => {
    Object.assign(draft, { whole: null }, blankDraft(places, draft.kind));
    return "kind";
  };
  const body = [
    valuationList(draft.whole, rules),
    h("p.hint", "That is too many to change here. Edit the file and read it again, or start afresh."),
    h(".row", entries.button("button", "Start afresh", clear)),
  ];
  return { body, value: draft.whole, drawing: draft.whole.bids && bidList.drawing(places, draft.whole.bids) };
}

/** A valuation in words, cut short if it is long. */
export function valuationList(valuation, rules) {
  const lines = valuationWords(valuation, rules);
  const list = (some) =>
    h(
      "ul.plain.lines",
      some.map((line) => h("li", line)),
    );
  const rest = lines.slice(MOST_LINES, 100 * MOST_LINES);
  return h(
    "div",
    list(lines.slice(0, MOST_LINES)),
    rest.length > 0 &&
      h("details", h("summary", `${count(lines.length - MOST_LINES, "more line")}`), list(rest)),
  );
}
