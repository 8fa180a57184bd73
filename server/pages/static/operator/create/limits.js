// The limits that the house sets for bidders, as rows of the create form.

/** @typedef {{ bidder: string, good: string, most: string }} Limit */
/** @typedef {{ name: string, may_sell?: Record<string, number>, may_buy?: Record<string, number>, max_lots?: number | null, budget?: string | null, eligibility?: number | null, blocks?: number | null }} Bidder */
/** @typedef {(place: string, typed: string) => unknown} Reader */

import { h } from "../../lib/dom.js";
import { asTyped } from "../../lib/typing.js";

// These stand in a row in place of a good. No name is blank, or holds a tab.
const [EVERYONE, ALL_LOTS, BUDGET, ELIGIBILITY, BLOCKS] = ["", "\tlots", "\tbudget", "\teligibility", "\tblocks"];
const COUNTED = [ELIGIBILITY, BLOCKS];

/**
 * A row for each limit, and just one for a limit that all have. Those that the server wrote out are left to it.
 * @param {Bidder[]} bidders
 * @param {{ name: string, supply?: number }[]} goods
 * @param {(lots: number) => string} quantity
 * @returns {Limit[]}
 */
export function limitRows(bidders, goods, quantity) {
  const wanted = new Set(goods.filter(({ supply = 1 }) => supply < 0).map(({ name }) => name));
  const rows = bidders.flatMap(({ name, may_sell: sold = {}, may_buy: bought = {}, max_lots: lots, budget, eligibility, blocks }) => {
    const onlySells = typeof lots === "number" && Object.values(sold).some(Boolean);
    const caps = Object.entries(bought).filter(([good, most]) => most || !(onlySells || wanted.has(good)));
    return [...caps, [ALL_LOTS, lots], [BUDGET, budget], [ELIGIBILITY, eligibility], [BLOCKS, blocks]].flatMap(([good, most]) =>
      most === undefined || most === null
        ? []
        : [{ bidder: name, good: String(good), most: good === BUDGET || COUNTED.includes(String(good)) ? asTyped(most) : quantity(Number(most)) }],
    );
  });
  /** @type {Map<string, Limit[]>} */
  const groups = new Map(rows.map(({ good, most }) => [`${good}\n${most}`, []]));
  for (const row of rows) groups.get(`${row.good}\n${row.most}`)?.push(row);
  return [...groups.values()].flatMap((alike) =>
    alike.length === bidders.length ? [{ ...alike[0], bidder: EVERYONE }] : alike,
  );
}

/**
 * The bidders with their limits. A bidder's own stands over one for everyone.
 * @param {Bidder[]} bidders
 * @param {Limit[]} limits
 * @param {{ whole: Reader, lots: Reader, amount: Reader, refuse(place: string, message: string): never }} read
 * @param {{ eligibility: boolean, blocks: boolean }} applies
 */
export function withLimits(bidders, limits, { whole, lots, amount, refuse }, applies) {
  /** @type {Map<string, [string, unknown][]>} */
  const given = new Map([EVERYONE, ...bidders.map(({ name }) => name)].map((name) => [name, []]));
  limits.forEach(({ bidder, good, most }, index) => {
    const [own, place] = [given.get(bidder.trim()), `limits-${index}`];
    if (!own) return refuse(`${place}-bidder`, "Choose whom this limits.");
    const value = (good === BUDGET ? amount : COUNTED.includes(good) ? whole : lots)(`${place}-most`, most);
    return own.push([good, value ?? refuse(`${place}-most`, "This must be filled in.")]);
  });
  return bidders.map((bidder) => {
    const own = new Map([EVERYONE, bidder.name].flatMap((name) => given.get(name) ?? []));
    const caps = [...own].filter(([good]) => ![ALL_LOTS, BUDGET, ...COUNTED].includes(good));
    return {
      ...bidder,
      may_buy: Object.fromEntries(caps),
      max_lots: own.get(ALL_LOTS),
      budget: own.get(BUDGET),
      eligibility: applies.eligibility ? own.get(ELIGIBILITY) : undefined,
      blocks: applies.blocks ? own.get(BLOCKS) : undefined,
    };
  });
}

/**
 * @param {Record<string, any>} form
 * @param {string[][] | null} seats The options for choosing a seat, after a blank one; null to type its name.
 */
export function limitsFold({ draft, applies, fold, rows }, seats) {
  const goods = draft.goods.map((/** @type {{ name: string }} */ { name }) => [
    name.trim(),
    draft.shape === "buy" ? `Quantity of ${name} that it may buy too` : `Quantity of ${name}`,
  ]);
  const kinds = [[ALL_LOTS, "Quantity in all"], ...goods, [BUDGET, "Budget"]];
  if (applies.eligibility || draft.limits.some((/** @type {Limit} */ { good }) => good === ELIGIBILITY))
    kinds.push([ELIGIBILITY, applies.eligibility ? "Eligibility, in points" : "Eligibility (not in this format)"]);
  if (applies.blocks || draft.limits.some((/** @type {Limit} */ { good }) => good === BLOCKS))
    kinds.push([BLOCKS, applies.blocks ? "Blocks that it gets" : "Blocks (not in this format)"]);
  const columns = [
    {
      name: "bidder",
      label: "Bidder",
      placeholder: "everyone",
      options: seats && [[EVERYONE, "Everyone"], ...seats.slice(1)],
    },
    { name: "good", label: "Kind", options: kinds },
    { name: "most", label: applies.blocks ? "How many" : "Most", inputmode: "decimal" },
  ];
  // No auction of blocks can do without these, so they are not folded away.
  const shown = (/** @type {string} */ title, /** @type {boolean} */ _, /** @type {any[]} */ ...content) => h(".stack", { key: title }, h("h3", title), content);
  return (applies.blocks ? shown : fold)(
    applies.blocks ? "How many blocks each bidder gets" : draft.shape === "buy" ? "Limits on what bidders sell" : "Limits on what bidders buy",
    draft.limits.length > 0,
    h(
      "p.hint",
      applies.blocks
        ? "The goods are the blocks, in their order. Every bidder needs its number of them, and may have a budget."
        : "Each bidder sees only its own limits. An answer that asks for too much is refused, and one that would pass a budget is cut down to it.",
    ),
    rows("limits", "limit", columns, () => ({ bidder: EVERYONE, good: applies.blocks ? BLOCKS : ALL_LOTS, most: "" })),
  );
}
