// Read a user's file through the server, show the reading that it proposes, and ask what is still open.

import { field, h, patch, select } from "./dom.js";
import { askAbout, rolesTable, withAnswer } from "./job.js";
import { plainly, refusalWords } from "./messages.js";
import { listed } from "./words.js";

const NUMBERS = {
  values: "Values: highest wins",
  costs: "Costs: lowest wins",
  ranks: "Ranks: 1 is best",
};
const SHAPES = {
  bids: "A row for each bid",
  matrix: "A column for each good",
  transposed: "A row for each good",
  choices: "Choices in order",
};

// The reader's other options: each one's label, a hint, and its values if they are few.
const OPTIONS = {
  supply: ["Supply", "For every good, such as 100, or for one, such as Room A=2."],
  ceiling: ["Most that the house pays", "For a lot that it buys."],
  total: ["Sum to divide", "Such as a rent."],
  most_each: ["Most of each good", "For one bidder."],
  packages: ["Mark that joins a package", "Such as the + in North + South."],
  most_winners: ["Most winners", ""],
  tick: ["Tick", "The smallest price step."],
  round: ["Round to the tick", "", { true: "Yes" }],
  one_each: ["A bidder wins", "", { true: "One lot at most", false: "Any of its bids" }],
  cumulative: ["Quantities are", "", { false: "Separate bids", true: "Running totals" }],
  where: ["Keep only rows where", "A heading and a value, such as Hour=1."],
  rows: ["Rows of the table", "The first and the last, such as 3:20."],
  header_row: ["Row of the headings", "0 if there are none."],
  row: ["Rows that are no bidders", "Such as supply=Seats or ignore=Average."],
  buy: ["Word for buying", "As it stands in the side column."],
  sell: ["Word for selling", "As it stands in the side column."],
  decimal: ["Decimal mark", "", { point: "Point: 1,250.5", comma: "Comma: 1.250,5" }],
  delimiter: ["Separator", "", { ",": "Comma", ";": "Semicolon", tab: "Tab", "|": "Bar", space: "Space" }],
  encoding: ["Encoding", "Such as cp1251."],
};
const REPEATED = new Set(["supply", "ceiling", "where", "buy", "sell", "row"]);
const OF_THE_AUCTION = new Set(["supply", "ceiling", "total", "most_each", "most_winners", "tick"]);

/**
 * A file field with its preview. `read(file, options)` asks the server and resolves to a reading;
 * `onReading(reading, file)` gets each one, and null while the reading is not complete. With `own`, the file
 * is a bidder's, and the form offers nothing that is the auction's to say.
 */
export function importer({ label, hint, read, onReading, own = false }) {
  const [overview, outcome, settings] = [h(".stack"), h(".stack", { "aria-live": "polite" }), h(".stack")];
  let file;
  let options;
  let shown;
  let latest = 0;

  async function restate(next) {
    options = next;
    const mine = ++latest;
    const reading = await read(file, options).catch((error) => error);
    if (mine !== latest) return;
    const failed = reading instanceof Error;
    const found = failed ? (reading.problem?.sheet ?? {}) : reading;
    const points = found.doubts?.filter((point) => point.about === "numbers" || !point.numbers.length) ?? [];
    // After an option that does not fit, the last table stays, so that the option can be taken back.
    if (found.columns?.length || !failed || !shown) shown = { sheets: [], columns: [], doubts: [], ...found };
    const isSheet = !["scenario", "bidlists", "cats", "valuation"].includes(failed ? "" : found.shape);
    const focused = element.contains(document.activeElement);
    const unsaid = points.find((point) => point.about === "numbers");
    patch(overview, isSheet && [basics(unsaid), shown.columns.length > 0 && rolesTable(shown, options, (change) => restate(change(options)))]);
    patch(outcome, points.length ? questions(points) : failed ? h("p.notice.bad", refusalWords(reading)) : notes(found));
    patch(settings, isSheet && adjustments());
    if (focused && !element.contains(document.activeElement))
      (outcome.querySelector("input, button") ?? input).focus();
    onReading(failed ? null : reading, file);
  }

  function basics(unsaid) {
    const choice = (title, option, choices, value, kept, help) => {
      const onchange = ({ target }) => restate({ ...kept(), [option]: target.value || null });
      const open = !value && (option !== "numbers" || unsaid);
      const all = [...(value ? [] : [["", open ? "Choose…" : "Bids to buy and to sell"]]), ...choices];
      return field(title, select(all, { id: `import-${option}`, class: open ? "open" : "", value: value ?? "", onchange }), help);
    };
    const { sheets, sheet, shape, columns } = shown;
    const shapes = Object.entries(SHAPES).slice(0, own ? 2 : undefined);
    const numbers = options.numbers ?? (options.total ? "values" : null);
    return h(
      ".grid",
      sheets.length > 1 &&
        choice("Sheet", "sheet", sheets.map((name) => [name, name]), options.sheet ?? sheet, () => ({ numbers })),
      !own && shape && choice("The numbers are", "numbers", Object.entries(NUMBERS), numbers, () => options),
      shape &&
        columns.length > 0 &&
        choice("Layout", "shape", shapes, options.shape ?? shape, () => ({ ...options, column: [], keep: [] })),
    );
  }

  function questions(points) {
    const answer = (given) => restate(withAnswer(options, given));
    const open = points.filter((point) => point.about === "role").map(({ column }) => `“${column}”`);
    const unsaid = points.some((point) => point.about === "numbers");
    const wanted = [unsaid && "what the numbers are", open.length && `a role for ${listed(open, "and", 6)}`];
    const leaveOut = { type: "button", onclick: () => answer({ ignore_rest: true }) };
    return [
      (unsaid || open.length > 0) && h("p.notice.warn", `Choose ${wanted.filter(Boolean).join(", and ")}.`),
      open.length > 0 && h(".row", h("button", leaveOut, open.length > 1 ? "Leave these columns out" : "Leave it out")),
      points.filter((point) => point.about === "other").map((point) => askAbout(point, answer)),
    ];
  }

  function adjustments() {
    const offered = Object.entries(OPTIONS).filter(([option]) => !own || !OF_THE_AUCTION.has(option));
    const controls = offered.map(([option, [title, help, values]]) => {
      const onchange = ({ target: { value } }) => {
        const entries = value.split(";").map((each) => each.trim());
        const given = REPEATED.has(option) ? entries.filter(Boolean) : value || null;
        // A box that Enter applied reports the same change again when it is left.
        if (String(given ?? "") !== String(options[option] ?? "")) restate({ ...options, [option]: given });
      };
      const attributes = { id: `import-${option}`, value: [options[option] ?? []].flat().join("; "), onchange };
      const control = values
        ? select([["", "Automatic"], ...Object.entries(values)], attributes)
        : h("input", attributes);
      return field(title, control, help);
    });
    return h(
      "details",
      h("summary", "Read it another way"),
      h(
        ".stack",
        h(".grid", controls),
        h("p.hint", "Separate several entries in one box with semicolons."),
        h(".row", h("button", { type: "button", onclick: () => restate({}) }, "Forget my answers")),
      ),
    );
  }

  const onchange = ({ target }) => {
    if (!target.files.length) return;
    [file, shown] = [target.files[0], null];
    restate({});
  };
  const accept = ".csv,.tsv,.txt,.xlsx,.xls,.ods,.json,.yaml,.yml,.toml";
  const input = h("input", { type: "file", accept, onchange });
  // Enter in one of these boxes applies it, and must not submit a form around them.
  const onkeydown = (event) => {
    if (event.key !== "Enter" || event.target.type !== "text") return;
    event.preventDefault();
    event.target.dispatchEvent(new Event("change"));
    event.target.closest(".question")?.querySelector("button").click();
  };
  const element = h(".stack", { onkeydown }, field(label, input, hint), overview, outcome, settings);
  return element;
}

function notes({ notes = [] }) {
  const items = notes.map((note) => h("li", plainly(note)));
  return items.length > 0 && h(".notice.good", h("b", "How the file was read"), h("ul", items));
}
