// The form for a kind of question that has no module of its own, made from the schema of its answer.
// It checks only that each box can be read. The server judges the answer.

/** @import { Field, Schema } from "../lib/schema.js" */
/** @import { Desk, Form, Good } from "../types.js" */

import { field as labelled, h } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { plainLines } from "../lib/plain_words.js";
import { schemaField, schemaFields } from "../lib/schema.js";

/** @typedef {{ entries: any, root: Schema, holder: any, key: string | number, id: string }} Spot Where a field's text is kept. */
/** @typedef {(field: Field, spot: Spot) => { node: any, value: any }} Control */

/**
 * @param {any} question
 * @param {Desk} desk
 * @returns {Form}
 */
export function plainQuestion(question, { places: { rules } }) {
  const root = traitsOf(rules.format).questions[question.kind];
  /** @type {Form["view"]} */
  const view = (entries, draft) => {
    const { node, value } = properties(root, { entries, root, holder: draft, key: "answer", id: "answer" });
    const asked = plainLines(question, rules).map((line) => h("p", line));
    return { body: [h("p.hint", root.description), asked, node], action: "Send", value };
  };
  return { title: "What is your answer?", blank: () => ({}), view };
}

/** @type {Control} */
const control = (field, spot) => CONTROLS[field.type](field, spot);

/** @type {(spot: Spot, key: string | number) => Spot} */
const within = (spot, key) => ({ ...spot, holder: spot.holder[spot.key], key, id: `${spot.id}-${key}` });

/** @type {(field: Field, spot: Spot, ...content: unknown[]) => Element} */
const group = ({ label, hint }, { id }, ...content) =>
  h(".part", { key: id, role: "group", "aria-label": label }, h("h3", label), hint && h("p.hint", hint), content);

/** @type {(schema: Schema, spot: Spot) => ReturnType<Control>} */
function properties(schema, spot) {
  spot.holder[spot.key] ??= {};
  const parts = schemaFields(schema, spot.root).map((field) => ({
    name: field.name,
    ...control(field, within(spot, field.name)),
  }));
  return { node: parts.map((part) => part.node), value: byName(parts) };
}

/** @param {{ name: string, value: unknown }[]} parts Those left blank are left out. */
const byName = (parts) =>
  Object.fromEntries(parts.flatMap(({ name, value }) => (value === null ? [] : [[name, value]])));

/** @type {Control} */
function number({ type, label, hint, optional, schema }, { entries, holder, key, id }) {
  const signed = entries.places.sells || schema.minimum < 0;
  const step = type === "integer" ? 1 : null;
  const spec = { id, label, hint, optional, signed, step, placeholder: schema.default };
  const { node, value } = entries.amount(holder, key, spec);
  return { node, value: value && (type === "money" ? String(value) : value.toNumber()) };
}

/** @type {Control} */
function choice({ type, label, hint, optional, schema }, { entries, holder, key, id }) {
  /** @type {unknown[]} */
  const all = type === "good" ? entries.places.open.map((/** @type {Good} */ good) => good.name) : schema.enum;
  const options = [["", "Choose…"], ...all.map((each, index) => [String(index), String(each)])];
  const picked = (holder[key] ??= "");
  const slip = !picked && !optional && entries.slip(id, "Choose one.", true);
  return { node: [entries.choice(holder, key, { id, label, hint, options }), slip], value: all[picked] ?? null };
}

/** @type {Control} */
function text({ type, label, hint, optional }, { entries, holder, key, id }) {
  const typed = (holder[key] ??= "");
  const oninput = (/** @type {any} */ { target }) => {
    holder[key] = target.value;
    entries.form.edited();
  };
  const input = h("input", { id, value: typed, autocomplete: "off", oninput });
  const node = labelled(type === "json" ? `${label}, as JSON` : label, input, hint);
  try {
    return { node, value: optional && !typed ? null : type === "json" ? JSON.parse(typed) : typed };
  } catch {
    return { node: [node, entries.slip(id, "That is not JSON.", !typed)], value: null };
  }
}

/** @type {Control} */
function boolean({ label, hint, schema }, { entries, holder, key, id }) {
  const checked = (holder[key] ??= schema.default ?? false);
  const onchange = () => {
    holder[key] = !checked;
    entries.form.edited();
  };
  const box = h("label.check", h("input", { id, type: "checkbox", checked, onchange }), label);
  return { node: [box, hint && h("p.hint", hint)], value: checked };
}

/** @type {Control} Something for each good. As everywhere in the API, a whole number there is a number of lots. */
function goods(field, spot) {
  const { entries, root, id } = spot;
  const cells = (spot.holder[spot.key] ??= []);
  const each = schemaField("", field.schema.additionalProperties, root);
  const one = (/** @type {Good} */ { name, place, fewest, most }) => {
    const cell = { ...within(spot, place), holder: cells[place], key: "typed" };
    if (each.type !== "integer") return { name, ...control({ ...each, label: name, optional: true }, cell) };
    const spec = { id: cell.id, label: name, fewest, most, optional: true, placeholder: "0" };
    const { node, value } = entries.lots(cell.holder, cell.key, spec);
    return { name, node, value: value || null };
  };
  const { entries: parts, nodes } = entries.perGood(cells, id, () => ({}), one);
  return { node: group(field, spot, nodes), value: byName(parts) };
}

/** @type {Control} */
function array(field, spot) {
  const { entries, root, id } = spot;
  /** @type {unknown[]} */
  const rows = (spot.holder[spot.key] ??= field.optional ? [] : [null]);
  const each = schemaField("", field.schema.items, root);
  const parts = rows.map((_, index) => {
    const label = `${field.label} ${index + 1}`;
    const { node, value } = control({ ...each, label }, within(spot, index));
    return { node: [node, h(".row", entries.remover(rows, index, label, `${id}-add`))], value };
  });
  const add = entries.button("button", "Add one", () => rows.push(null) && `${id}-add`, { id: `${id}-add` });
  const nodes = parts.map((part) => part.node);
  return { node: group(field, spot, nodes, h(".row", add)), value: parts.map((part) => part.value) };
}

/** @type {Control} */
function object(field, spot) {
  const { node, value } = properties(field.schema, spot);
  return { node: group(field, spot, node), value };
}

/** @type {Record<Field["type"], Control>} */
const CONTROLS = {
  money: number,
  integer: number,
  number,
  choice,
  good: choice,
  string: text,
  json: text,
  boolean,
  goods,
  array,
  object,
};
