// What a user says about a spreadsheet: the role of each column, and the answers to the reader's questions.

import { field, h, select } from "./dom.js";
import { plainly } from "./messages.js";
import { capitalised } from "./words.js";

/**
 * @typedef {Record<string, any>} Options The reader's options.
 * @typedef {{ meaning: string, options: Options, blank: string }} Answer
 * @typedef {{ cause: string, question: string, answers: Answer[], column: string | null }} Point
 * @typedef {{ header: string, role: string | null, cells: string[] }} Column
 * @typedef {{ shape: string, columns: Column[], doubts: Point[] }} Proposal
 * @typedef {{ target: HTMLSelectElement }} Change
 */

const [SHOWN_COLUMNS, FIT_A_PHONE] = [30, 2];
const FILTER = "where ";

/** @type {Record<string, string>} */
const KEPT = { matrix: "A good", transposed: "A bidder", choices: "A choice" };
const ROLES = [
  ["bidder", "Bidder’s name"],
  ["good", "Good’s name"],
  ["side", "Buy or sell"],
  ["quantity", "Quantity"],
  ["price", "Price or rank"],
  ["reserve", "Reserve price"],
  ["supply", "Good’s supply"],
  ["package", "Package that the row is in"],
  ["package-price", "Price of the whole package"],
  ["min-quantity", "Least quantity"],
  ["all-or-nothing", "All or nothing"],
  ["group", "Group of alternatives"],
  ["capacity", "Bidder’s capacity"],
  ["buy-quantity", "Quantity to buy"],
  ["sell-quantity", "Quantity to sell"],
  ["buy-price", "Price to buy"],
  ["sell-price", "Price to sell"],
];
/** @type {Record<string, string[]>} */
const ROLES_OF_SHAPE = {
  matrix: ["bidder", "side", "quantity", "min-quantity", "group", "capacity"],
  transposed: ["good", "quantity", "reserve"],
  choices: ["bidder", "quantity"],
};

/**
 * The table's first rows, with the role of each column over it.
 * @param {Proposal} proposal
 * @param {Options} options
 * @param {(change: (options: Options) => Options) => void} restate Changes the options as they are by then.
 */
export function rolesTable(proposal, options, restate) {
  const shown = proposal.columns.filter(({ role }, place) => place < SHOWN_COLUMNS || role !== "keep");
  const rest = proposal.columns.length - shown.length;
  const heading = (/** @type {Column} */ column) =>
    h("th", { scope: "col", key: column.header }, roleControl(column, proposal, options, restate), column.header);
  const row = (/** @type {string} */ _, /** @type {number} */ at) =>
    h(
      "tr",
      shown.map(({ role, cells }) => h("td", { class: role === "ignore" ? "muted" : "" }, cells[at])),
    );
  const table = h(
    "table.roles",
    { "aria-label": "The first rows" },
    h("thead", h("tr", shown.map(heading))),
    h("tbody", shown[0].cells.map(row)),
  );
  const sideways = shown.length > FIT_A_PHONE && `There are ${shown.length} columns. Slide the table sideways to check each one.`;
  return [h("p.hint.sideways", sideways), h(".scroll", table), rest > 0 && h("p.hint", `The other ${rest} columns hold values too.`)];
}

/**
 * @param {Column} column
 * @param {Proposal} proposal
 * @param {Options} options
 * @param {(change: (options: Options) => Options) => void} restate Changes the options as they are by then.
 */
function roleControl({ header, role, cells }, { shape, columns, doubts }, options, restate) {
  const prefix = `${header}=`;
  const filtering = (/** @type {string[]} */ given = []) =>
    given.filter((each) => each.startsWith(prefix)).map((each) => each.slice(prefix.length));
  const offered = doubts.flatMap(({ answers }) => answers.flatMap((a) => (a.blank ? [] : filtering(a.options.where))));
  const kept = filtering(options.where);
  const values = role === "keep" ? [] : [...new Set([...kept, ...offered, ...cells.filter(Boolean)])];
  const choices = [
    ...(role ? [] : [["", "Choose…"]]),
    ...(KEPT[shape] ? [["keep", KEPT[shape]]] : []),
    ...ROLES.filter(([each]) => ROLES_OF_SHAPE[shape]?.includes(each) ?? true),
    ...(role === "type" ? [["type", "Type of order"]] : []),
    ["ignore", "Leave out"],
    ...(role === "where" && kept.length !== 1 ? [["where", "Only some rows"]] : []),
    ...values.map((each) => [FILTER + each, `Only “${each}”`]),
  ];
  return select(choices, {
    "aria-label": `Role of ${header}`,
    class: role ? "" : "open",
    value: role === "where" && kept.length === 1 ? FILTER + kept[0] : (role ?? ""),
    onchange: (/** @type {Change} */ { target }) =>
      restate((latest) => withRole(latest, header, target.value, columns)),
  });
}

/**
 * A role leaves the column that had it, but several columns may name the good together.
 * @param {Options} options
 * @param {string} header
 * @param {string} role
 * @param {Column[]} columns
 */
function withRole(options, header, role, columns) {
  const without = (/** @type {string} */ option, /** @type {(given: string) => boolean} */ drops) =>
    (options[option] ?? []).filter((/** @type {string} */ given) => !drops(given));
  const shared = ["good", "keep", "ignore"].includes(role);
  const cleared = {
    ...options,
    column: without("column", (given) => {
      const at = given.indexOf("=");
      return given.slice(at + 1) === header || (!shared && given.slice(0, at) === role);
    }),
    ignore: without("ignore", (given) => given === header),
    keep: without("keep", (given) => given === header),
    where: without("where", (given) => given.startsWith(`${header}=`)),
  };
  if (role.startsWith(FILTER)) return withAnswer(cleared, { where: [`${header}=${role.slice(FILTER.length)}`] });
  const others = columns.filter((each) => role === "good" && each.role === role && each.header !== header);
  return withAnswer(cleared, { column: [...others, { header }].map((each) => `${role}=${each.header}`) });
}

/**
 * An open point, with a button or a box for each answer.
 * @param {Point} point
 * @param {(options: Options) => void} choose
 */
export function askAbout({ cause, question, answers }, choose) {
  const control = (/** @type {Answer} */ { meaning, options, blank }) => {
    const words = capitalised(plainly(meaning).replace(/\.$/, ""));
    if (!blank) return h("button", { type: "button", onclick: () => choose(options) }, words);
    const [[option, value]] = Object.entries(options);
    const onclick = (/** @type {{ target: HTMLElement }} */ { target }) => {
      const typed = target.parentElement?.querySelector("input")?.value.trim();
      const filled = String(value).slice(0, -blank.length) + typed;
      if (typed) choose({ [option]: Array.isArray(value) ? [filled] : filled });
    };
    const box = field(words, h("input", { id: `import-answer-${option}` }));
    return h(".question.row.bottom", box, h("button", { type: "button", onclick }, "Read it so"));
  };
  if (!answers.length) return h("p.notice.bad", plainly(cause));
  return h(
    ".stack.tight",
    { role: "group", "aria-label": question, key: cause },
    h("p.notice.warn", plainly(cause), " ", h("b", question)),
    h(".row.bottom", answers.map(control)),
  );
}

/**
 * `options` with an answer's added: to those that repeat, and in place of the others.
 * @param {Options} options
 * @param {Options} answer
 * @returns {Options}
 */
export function withAnswer(options, answer) {
  const added = Object.entries(answer).map(([option, given]) => [
    option,
    Array.isArray(given) ? [...new Set([...(options[option] ?? []), ...given])] : given,
  ]);
  return { ...options, ...Object.fromEntries(added) };
}
