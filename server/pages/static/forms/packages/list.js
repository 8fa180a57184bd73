// A list of packages and ordinary bids, as a kind of valuation. A bid that is done stands as one line, so that
// a list of thousands among a thousand goods is as quick to type in as a short one.

/** @import { Entries, ListedBid, Valuation } from "../../types.js" */
/** @import { Places } from "../places.js" */
/** @import { Row } from "./row.js" */
/** @typedef {{ packages: true, rows: (Row | { done: ListedBid })[], onlyOne: boolean, shown: number }} Draft */

import { seatRulesWords } from "../../lib/allocation_rules.js";
import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { bidWords, count, groupsOf } from "../../lib/words.js";
import { bidList } from "../values/bids.js";
import { unitHint } from "../values/lots.js";
import { blankRow, rowEditor, rowOf } from "./row.js";

const [MOST_OPEN, FIRST_SHOWN] = [2, 50];
const ALL = "all";

/** @type {(bid: ListedBid, groups: string[]) => ListedBid} */
const inGroups = (bid, groups) => ({ ...bid, group: groups.length > 1 ? groups : groups[0] });

export const packageList = {
  title: "A list of packages",
  hint: "A package wins whole or not at all.",
  /** @type {(places: Places) => Draft} */
  blank: (places) => ({ packages: true, rows: [blankRow(places, true)], onlyOne: false, shown: FIRST_SHOWN }),

  /** @type {(places: Places, valuation: { bids: ListedBid[] }) => Draft} */
  read(places, { bids }) {
    const onlyOne = bids.length > 1 && bids.every((bid) => groupsOf(bid).includes(ALL));
    const own = onlyOne ? bids.map((bid) => inGroups(bid, groupsOf(bid).filter((each) => each !== ALL))) : bids;
    const rows = own.map((done) => (bids.length > MOST_OPEN ? { done } : rowOf(places, done)));
    return { packages: true, rows, onlyOne, shown: FIRST_SHOWN };
  },

  /** @param {Valuation} valuation The same values as a list of bids, where that is simple; else null. */
  from(valuation) {
    const { entries } = valuation;
    if (!entries) return bidList.from(valuation);
    if (entries.some(({ bundle }) => Object.values(bundle).some((lots) => lots < 0))) return null;
    const isEmpty = (/** @type {{ bundle: object }} */ { bundle }) => !Object.values(bundle).some(Boolean);
    const nothing = entries.find(isEmpty)?.value ?? 0;
    const bids = entries.filter((each) => !isEmpty(each));
    return { kind: "bids", bids: bids.map(({ bundle, value }) => ({ bundle, value: String(money(value).minus(nothing)), group: ALL })) };
  },

  /** @type {(entries: Entries, draft: Draft) => Record<string, any>} */
  view(entries, draft) {
    const { places, rules } = entries;
    const { rows } = draft;
    const groups = rows.length > 1 && !draft.onlyOne ? groupsOnOffer(rows) : [];
    const parts = rows.map((_, index) => part(entries, draft, index, groups));
    const add = (/** @type {boolean} */ isPackage) => () => {
      if (rows.length >= MOST_OPEN) parts.forEach(({ bid }, index) => bid && (rows[index] = { done: JSON.parse(JSON.stringify(bid)) }));
      return `bid-${rows.push(blankRow(places, isPackage)) - 1}${isPackage ? "" : "-amount"}`;
    };
    const onchange = (/** @type {any} */ { target }) => {
      draft.onlyOne = target.checked;
      entries.form.edited();
    };
    const showMore = () => `bid-${(draft.shown += 10 * FIRST_SHOWN) - 10 * FIRST_SHOWN}-change`;
    const unseen = parts.filter(({ node }) => !node).length;
    const houseRules = seatRulesWords(rules);
    const bids = parts.flatMap(({ bid }) => (bid ? [draft.onlyOne ? inGroups(bid, [...groupsOf(bid), ALL]) : bid] : []));
    const body = [
      houseRules.length > 0 && h(".notice", { key: "rules" }, h("b", "The house’s rules"), h("ul", houseRules.map((text) => h("li", text)))),
      parts.map(({ node }) => node),
      unseen > 0 && h(".row", { key: "unseen" }, h("span.hint", `${count(unseen, "more bid counts", "more bids count")} too.`), entries.button("button.small", "Show more", showMore)),
      h(
        ".row",
        { key: "add" },
        entries.button("button", "Add a package", add(true), { id: "add-bid" }),
        entries.button("button", "Add a bid by the unit", add(false)),
      ),
      rows.length > 1 && [
        h("label.check", { key: "one" }, h("input", { type: "checkbox", checked: draft.onlyOne, onchange }), "At most one of all my bids may win"),
        !draft.onlyOne && h("p.hint", { key: "groups" }, "Of the bids in one group, at most one wins. The others can all win together."),
      ],
      unitHint(rules),
    ];
    return { body, value: { kind: "bids", bids }, onward: "add-bid", doubt: "These bids are valid." };
  },
};

/** @param {Draft["rows"]} rows Those in use, and one more. */
function groupsOnOffer(rows) {
  const used = new Set(rows.flatMap((row) => ("done" in row ? groupsOf(row.done) : JSON.parse(row.groups))));
  let number = 1;
  while (used.has(String(number))) number++;
  return [...used, String(number)];
}

/**
 * @param {Entries} entries
 * @param {Draft} draft
 * @param {number} index
 * @param {string[]} groups
 */
function part(entries, { rows, shown }, index, groups) {
  const [row, id, title] = [rows[index], `bid-${index}`, `Bid ${index + 1}`];
  if ("done" in row && index >= shown && index < rows.length - FIRST_SHOWN) return { node: null, bid: row.done };
  const remover = entries.remover(rows, index, `bid ${index + 1}`, "add-bid");
  const framed = (/** @type {any} */ change, /** @type {any[]} */ ...content) =>
    h(".part.bid", { key: id, role: "group", "aria-label": title }, h(".row.spread", h("h3", title), h(".row", change, remover)), content);
  if ("done" in row) {
    const open = () => (rows[index] = rowOf(entries.places, row.done)) && `${id}-amount`;
    const change = entries.button("button.quiet.small", "Change", open, { id: `${id}-change`, "aria-label": `Change bid ${index + 1}` });
    return { node: framed(change, h("p", { key: "line" }, bidWords(row.done, entries.rules))), bid: row.done };
  }
  const { nodes, bid } = rowEditor(entries, row, { id, title, groups });
  return { node: framed(null, nodes, bid && h("p.hint", { key: "words" }, bidWords(bid, entries.rules))), bid };
}
