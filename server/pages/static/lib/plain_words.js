// A question or an answer of a kind that the pages do not know, in words.

/** @import { Rules } from "../types.js" */

import { showMoney } from "./money.js";
import { labelOf } from "./schema.js";
import { bundleWords } from "./words.js";

const SHOWN_ELSEWHERE = ["kind", "round", "settlement"];
const AMOUNT = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/**
 * "Bundle: 2 × desk", "Amount: 30".
 * @param {object} document
 * @param {Rules} rules
 */
export const plainLines = (document, rules) =>
  Object.entries(document)
    .filter(([name, value]) => !SHOWN_ELSEWHERE.includes(name) && value !== null)
    .map(([name, value]) => `${labelOf(name)}: ${words(value, rules)}`);

/**
 * @param {any} value
 * @param {Rules} rules
 * @returns {string}
 */
function words(value, rules) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string" && AMOUNT.test(value)) return showMoney(value, rules.tick);
  if (!value || typeof value !== "object") return String(value ?? "none");
  if (Array.isArray(value)) return value.map((each) => words(each, rules)).join("; ") || "none";
  const parts = Object.entries(value);
  const goods = new Set(rules.goods.map((good) => good.name));
  if (parts.every(([name, lots]) => goods.has(name) && Number.isInteger(lots))) return bundleWords(value, rules);
  return parts.map(([name, each]) => `${name} ${words(each, rules)}`).join(", ");
}
