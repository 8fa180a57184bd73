// The create form's fields for packages and caps: the house's `rules`, bidders' credits, and the solver's time.
//
// A rule's weights are kept on the goods, under the rule's `key`, so that they follow a good that is renamed.

/** @import { AllocationRule } from "../../types.js" */
/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Scenario */
/** @typedef {{ key: number, kind: string, most: string, fewest: string, bidders: string[], isOpen?: boolean }} Row */

import { field, h } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { count, listed, own } from "../../lib/words.js";

const MOST_LISTED = 200;
const NUMBER = { inputmode: "decimal" };
const KINDS = [
  ["cap", "A cap for each bidder"],
  ["minimum", "A least award, or none"],
  ["winners", "A number of winners"],
];

/** @param {Scenario} scenario Its format, also where only its bids or rules imply that. */
export function formatOf({ format, rules = [], bidders = [] }) {
  const isTied = (/** @type {Scenario} */ bid) => bid.bundle || bid.min_quantity || bid.group;
  const needs = (/** @type {Scenario} */ { credit, valuation }) => credit || valuation?.bids?.some(isTied);
  return format ?? (rules.length || bidders.some(needs) ? "sealed-packages" : undefined);
}

/** @param {Scenario} scenario */
export function houseRulesDraft({ rules = [], bidders = [], solver_seconds: seconds, lot = 1 }) {
  /** @type {(rule: AllocationRule, key: number) => Row} */
  const row = ({ kind, most, least, fewest, bidders: named }, key) => {
    const extent = String(most ?? least ?? "");
    const isPlain = kind === "winners" || !extent || extent.endsWith("%");
    return { key, kind, most: isPlain ? extent : asTyped(money(extent).times(lot)), fewest: String(fewest ?? ""), bidders: named ?? [] };
  };
  return {
    rules: rules.map(row),
    credits: bidders.flatMap((/** @type {Scenario} */ { name, credit }) => (credit ? [{ bidder: name, credit }] : [])),
    solver_seconds: seconds === undefined ? "" : asTyped(seconds),
  };
}

/**
 * @param {{ name: string }} good
 * @param {Scenario} scenario
 */
export const weightsDraft = ({ name }, { rules = [] }) => ({
  weights: rules.map((/** @type {AllocationRule} */ { goods, weights }) => {
    if (!(goods ?? weights) || (goods && !goods.includes(name))) return "";
    return weights ? (own(weights, name) === undefined ? "" : asTyped(weights[name])) : "1";
  }),
});

/**
 * `scenario` with what the draft says of these. Each field is there even if it is unset, so that an edit clears it.
 * @param {Scenario} scenario
 * @param {Draft} draft
 * @param {Record<string, (place: string, typed: string) => any>} readers
 */
export function withHouseRules(scenario, draft, { amount, whole, refuse }) {
  const applies = traitsOf(draft.format).fields;
  const seats = new Set(scenario.bidders.map((/** @type {Scenario} */ { name }) => name));
  const share = (/** @type {string} */ place, /** @type {string} */ typed) =>
    `${amount(place, typed.replace("%", "")) ?? refuse(place, "This must be filled in.")}%`;

  /** @type {(row: Row, index: number) => Scenario} */
  function rule({ key, kind, most, fewest, bidders }, index) {
    const id = `rules-${index}`;
    for (const name of bidders) if (!seats.has(name)) refuse(`${id}-kind`, `It names “${name}”, who has no seat now.`);
    /** @type {[string, any][]} */
    const weights = draft.goods
      .map((/** @type {Draft} */ good, /** @type {number} */ at) => [good.name.trim(), amount(`${id}-weight-${at}`, good.weights?.[key] ?? "")])
      .filter((/** @type {any[]} */ [, weight]) => weight);
    const isWeighted = kind !== "winners" && weights.some(([, weight]) => weight.compare(1));
    const counted = weights.filter(([, weight]) => weight.sign).map(([name]) => name);
    const narrowed = {
      kind,
      bidders: bidders.length ? bidders : undefined,
      goods: weights.length && !isWeighted ? counted : undefined,
      weights: isWeighted ? Object.fromEntries(weights) : undefined,
    };
    if (!most.trim() && (kind !== "winners" || !fewest.trim())) refuse(`${id}-most`, "This must be filled in.");
    if (kind === "winners") return { ...narrowed, most: whole(`${id}-most`, most), fewest: whole(`${id}-fewest`, fewest) };
    const extent = most.includes("%") ? share(`${id}-most`, most) : amount(`${id}-most`, most).over(scenario.lot ?? 1);
    return { ...narrowed, [kind === "cap" ? "most" : "least"]: extent };
  }

  const credits = new Map(
    (applies.credit ? (draft.credits ?? []) : []).map((/** @type {Draft} */ { bidder, credit }, /** @type {number} */ index) => [
      seats.has(bidder) ? bidder : refuse(`credits-${index}-bidder`, "Choose who has this credit."),
      share(`credits-${index}-credit`, credit),
    ]),
  );
  return {
    ...scenario,
    rules: applies.rules && draft.rules?.length ? draft.rules.map(rule) : undefined,
    solver_seconds: applies.solver_seconds ? amount("solver_seconds", draft.solver_seconds ?? "")?.toNumber() : undefined,
    bidders: scenario.bidders.map((/** @type {Scenario} */ bidder) => ({ ...bidder, credit: credits.get(bidder.name) })),
  };
}

/**
 * @param {Record<string, any>} form
 * @param {string[]} seats
 */
export function houseRulesSection(form, seats) {
  const { draft, applies, entry, rows, fold, changed } = form;
  const [rules, credits] = [(draft.rules ??= []), (draft.credits ??= [])];
  const lost = [!applies.rules && rules.length > 0 && "rules", !applies.credit && credits.length > 0 && "credits"].filter(Boolean);
  if (!applies.rules && !applies.solver_seconds && !lost.length) return null;
  const onclick = () => {
    const key = Math.max(-1, ...rules.map((/** @type {Row} */ each) => each.key)) + 1;
    for (const good of draft.goods) (good.weights ??= [])[key] = "";
    rules.push({ key, kind: "cap", most: "", fewest: "", bidders: [] });
    changed();
    document.getElementById(`rules-${rules.length - 1}-kind`)?.focus();
  };
  const creditColumns = [
    { name: "bidder", label: "Bidder", options: seats.length > MOST_LISTED ? null : [["", "Choose…"], ...seats.map((name) => [name, name])] },
    { name: "credit", label: "Credit", placeholder: "5%", inputmode: "text" },
  ];
  return h(
    "section.card.stack",
    { "aria-label": "Who may win what", key: "house rules" },
    h("h2", "Who may win what"),
    lost.length > 0 && h("p.notice.warn", `This format cannot keep your ${listed(lost)}, so they are left out.`),
    applies.rules && [
      h("p.hint", "Your own conditions on the result. Each bidder is told those that hold for it, and no other’s name."),
      rules.length > MOST_LISTED
        ? h("p.notice", `${count(rules.length, "rule")}, as in the file. To change so many, edit the file.`)
        : rules.map((/** @type {Row} */ _, /** @type {number} */ index) => rulePart(form, index, seats)),
      h(".row", { key: "add" }, h("button.small", { type: "button", id: "add-rules", onclick }, "Add a rule")),
    ],
    applies.credit &&
      fold(
        "Credits for some bidders",
        credits.length > 0,
        h("p.hint", "A bidder’s bids count as that much better when the winners are chosen. It goes only with paying as bid."),
        rows("credits", "credit", creditColumns, () => ({ bidder: "", credit: "" })),
      ),
    applies.solver_seconds &&
      h(
        ".grid",
        entry({
          name: "solver_seconds",
          label: "Seconds to choose the winners",
          hint: "After that the best found stands, and the result says how far off it may be.",
          placeholder: "300",
          ...NUMBER,
        }),
      ),
  );
}

/**
 * @param {Record<string, any>} form
 * @param {number} index
 * @param {string[]} seats
 */
function rulePart({ draft, control, changed }, index, seats) {
  /** @type {Row} */
  const row = draft.rules[index];
  const [id, title, counts] = [`rules-${index}`, `Rule ${index + 1}`, row.kind === "winners"];
  const box = (/** @type {string} */ name, /** @type {string} */ label, /** @type {object} */ spec) =>
    field(label, control(row, `${id}-${name}`, { name, ...spec }));
  const press = (/** @type {string} */ label, /** @type {() => unknown} */ edit, attributes = {}) => {
    const onclick = () => {
      edit();
      changed();
    };
    return h("button.quiet.small", { type: "button", onclick, ...attributes }, label);
  };
  const kinds = KINDS.filter(([kind]) => traitsOf(draft.format).sealed || kind === "cap" || kind === row.kind);
  const weighed = draft.goods.filter((/** @type {Draft} */ good) => good.weights?.[row.key]?.trim());
  const whom = row.bidders.length ? listed(row.bidders, "and", 4) : "every bidder";
  const what = weighed.length ? listed(weighed.map((/** @type {Draft} */ good) => good.name), "and", 4) : "all goods";
  return h(
    ".stack.tight.rule",
    { key: `rule ${row.key}`, role: "group", "aria-label": title },
    h(
      ".grid",
      box("kind", title, { options: kinds }),
      counts && box("fewest", "Fewest winners", { placeholder: "any", ...NUMBER }),
      counts
        ? box("most", "Most winners", { placeholder: "any", ...NUMBER })
        : box("most", row.kind === "cap" ? "Most" : "Least", { placeholder: "a quantity, or 40%", inputmode: "text" }),
    ),
    h(
      ".row",
      h("span.hint", `For ${whom}, and ${what}.`),
      press(row.isOpen ? "Done" : "Narrow it", () => (row.isOpen = !row.isOpen), { "aria-expanded": Boolean(row.isOpen) }),
      press("Remove", () => draft.rules.splice(index, 1), { "aria-label": `Remove rule ${index + 1}` }),
    ),
    row.isOpen && narrowing({ draft, control, changed }, row, id, seats),
  );
}

/**
 * @param {Record<string, any>} form
 * @param {Row} row
 * @param {string} id
 * @param {string[]} seats
 */
function narrowing({ draft, control, changed }, row, id, seats) {
  const bidder = (/** @type {string} */ name) => {
    const onchange = (/** @type {any} */ { target }) => {
      row.bidders = [...row.bidders.filter((each) => each !== name), ...(target.checked ? [name] : [])];
      changed();
    };
    return h("label.check", { key: name }, h("input", { type: "checkbox", checked: row.bidders.includes(name), onchange }), name);
  };
  const weight = (/** @type {Draft} */ good, /** @type {number} */ at) => {
    (good.weights ??= [])[row.key] ??= "";
    return field(`Weight of ${good.name}`, control(good.weights, `${id}-weight-${at}`, { name: row.key, ...NUMBER }));
  };
  return [
    h("p.hint", "Tick the bidders that it holds for, or none for all."),
    h(".row", [...new Set([...seats.slice(0, MOST_LISTED), ...row.bidders])].map(bidder)),
    h("p.hint", "Leave all the weights empty for every unit to count 1. Or give 1 to the goods that count, or a weight such as their MHz."),
    h(".grid", draft.goods.slice(0, MOST_LISTED).map(weight)),
  ];
}
