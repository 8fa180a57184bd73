// As much of JSON Schema as a plain form needs: that of a format's options, or of an answer.

import { capitalised } from "./words.js";

/** @typedef {Record<string, any>} Schema */

/**
 * One thing to fill in. What no control fits has the type `json`, and is typed as that.
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {"money" | "integer" | "number" | "boolean" | "choice" | "good" | "string" | "goods" | "array" | "object" | "json"} type
 * @property {boolean} optional
 * @property {Schema} schema
 */

/** "most_winners" as "Most winners". */
export const labelOf = (/** @type {string} */ name) => capitalised(name.replaceAll("_", " "));

/**
 * The properties of an object's schema.
 * @param {Schema | null} schema
 * @param {Schema | null} root The schema that holds the `$defs`.
 * @returns {Field[]}
 */
export const schemaFields = (schema, root = schema) =>
  Object.entries(schema?.properties ?? {}).map(([name, each]) =>
    schemaField(name, each, root, !schema?.required?.includes(name)),
  );

/**
 * @param {string} name
 * @param {Schema} given
 * @param {Schema | null} root
 * @returns {Field}
 */
export function schemaField(name, given, root, optional = false) {
  const resolved = (/** @type {Schema} */ each) => ({ ...root?.$defs?.[each.$ref?.split("/").at(-1)], ...each });
  const { anyOf = [], ...outer } = resolved(given);
  const others = anyOf.filter((/** @type {Schema} */ each) => each.type !== "null").map(resolved);
  const schema = { ...(others.length === 1 && others[0]), ...outer };
  const type = typeOf(schema);
  return {
    name,
    label: labelOf(name),
    hint: given.description,
    // A form could not tell an object that is left out from one that is left blank.
    type: type === "object" && optional ? "json" : type,
    optional,
    schema,
  };
}

/**
 * @param {Schema} schema
 * @returns {Field["type"]}
 */
function typeOf({ type, format, enum: choices, properties, propertyNames, items }) {
  if (["money", "good"].includes(format)) return format;
  if (choices) return "choice";
  if (propertyNames?.format === "good") return "goods";
  if (properties || items || ["integer", "number", "boolean", "string"].includes(type)) return type;
  return "json";
}
