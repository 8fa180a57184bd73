// A format's own options on the create form, from their schema.

/** @import { Field } from "../../lib/schema.js" */

import { traitsOf } from "../../lib/formats.js";
import { schemaFields } from "../../lib/schema.js";
import { asTyped } from "../../lib/typing.js";
import { own } from "../../lib/words.js";

/** @typedef {Record<string, any>} Draft */
/** @typedef {(place: string, typed: string) => any} Reader */

const NUMBERS = ["money", "integer", "number"];
const TEXTS = ["string", "good"];

/** @param {string} format Its options, but for those that the form has a control of its own for. */
function optionsOf(format) {
  const { options, fields } = traitsOf(format);
  return schemaFields(options).filter(({ name }) => !fields[name]);
}

/** @type {(option: Field, value: any) => string | boolean} */
function textOf({ type }, value) {
  if (type === "boolean") return Boolean(value);
  if (value === undefined || value === null) return "";
  if (NUMBERS.includes(type)) return asTyped(value);
  return TEXTS.includes(type) ? value : JSON.stringify(value);
}

/** @param {Record<string, any>} scenario The texts of the options that it sets. */
export const optionsDraft = (scenario) =>
  Object.fromEntries(
    optionsOf(scenario.format)
      .filter(({ name }) => Object.hasOwn(scenario, name))
      .map((option) => [option.name, textOf(option, scenario[option.name])]),
  );

/** @param {Draft} draft The controls, as `entry` takes them. */
export const optionEntries = ({ format, options: holder }) =>
  optionsOf(format).map((option) => {
    const { name, label, hint, type, schema } = option;
    const preset = textOf(option, schema.default);
    const spec = { holder, name, label, hint };
    holder[name] ??= type === "boolean" ? preset : "";
    if (type === "boolean") return { ...spec, check: true };
    if (type === "choice") {
      const choices = schema.enum.map((/** @type {unknown} */ each) => [JSON.stringify(each), String(each)]);
      return { ...spec, options: [["", schema.default ? `${schema.default} (default)` : "Choose…"], ...choices] };
    }
    if (NUMBERS.includes(type)) return { ...spec, placeholder: preset, inputmode: "decimal" };
    return { ...spec, placeholder: preset, label: TEXTS.includes(type) ? label : `${label}, as JSON` };
  });

/**
 * The scenario's fields. An option that is left blank takes its default.
 * @param {Draft} draft
 * @param {{ whole: Reader, amount: Reader, refuse(place: string, message: string): never }} readers
 */
export function optionFields({ format, options }, { whole, amount, refuse }) {
  /** @param {Field} option */
  function read({ name, type }) {
    const typed = own(options, name, "");
    if (typed === "") return undefined;
    if (type === "boolean" || TEXTS.includes(type)) return typed;
    if (type === "integer") return whole(name, typed);
    if (type === "money") return amount(name, typed);
    if (type === "number") return amount(name, typed)?.toNumber();
    try {
      return JSON.parse(typed);
    } catch {
      return refuse(name, "That is not JSON.");
    }
  }
  return Object.fromEntries(optionsOf(format).map((option) => [option.name, read(option)]));
}
