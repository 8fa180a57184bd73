// The ways to start a draft other than from scratch: an example, or a file with a preview of what it holds.

import { $, fill, h, table } from "../../lib/dom.js";
import { importer } from "../../lib/importer.js";
import { isRanked, rankLines } from "../../lib/ranks.js";
import { count, listed, valuationWords } from "../../lib/words.js";
import { formatTitle } from "../labels.js";
import { showProblem } from "../session.js";
import { blankDraft, draftOf, parseExactly } from "./draft.js";
import { withChanges } from "./rereading.js";

const [PREVIEWED_BIDDERS, PREVIEWED_LINES] = [6, 6];

/** Wire up the three sources. `load(draft)` is called with each new draft, or null while there is none. */
export function offerSources(api, examples, load, restored) {
  const exactly = async (...request) => parseExactly(await (await api.request(...request)).text());
  const drafts = { form: restored ?? blankDraft(), example: null, file: null };
  let source = "form";
  const read = (scenario) => draftOf(scenario, drafts.form.purpose);

  function take(from, scenario) {
    drafts[from] = scenario && read(scenario);
    if (from === source) load(drafts[from]);
  }

  $("#sources").onclick = ({ target }) => {
    if (!target.value) return;
    source = target.value;
    for (const button of $("#sources").children) button.ariaPressed = String(button === target);
    for (const panel of ["example", "file"]) $(`#${panel}`).hidden = panel !== source;
    load(drafts[source]);
  };

  const card = ({ name, title, format, goods, bidders }) => {
    const onchange = ({ target }) =>
      exactly("GET", `/examples/${encodeURIComponent(name)}`).then(
        (scenario) => target.checked && take("example", scenario),
        showProblem,
      );
    const text = [formatTitle(format), h("br"), `${count(goods, "good")}, ${count(bidders, "bidder")}`];
    return h(
      "label.option",
      h("input", { type: "radio", name: "example", onchange }),
      h("span", h("b", title), text),
    );
  };
  fill($("#example"), h(".options", { role: "radiogroup", "aria-label": "Example" }, examples.map(card)));

  let last;
  const reader = importer({
    label: "A spreadsheet or a scenario file",
    hint: "CSV, Excel or OpenDocument, with a row for each bidder and a column for each good, or with a row for each bid. Or a Walras scenario, in JSON, YAML or TOML.",
    read: (file, options) =>
      exactly("POST", "/scenarios/import", { body: file, query: { ...options, name: file.name } }),
    onReading(reading, file) {
      drafts.file = reading && read(reading.scenario);
      if (reading && last?.file === file) drafts.file = withChanges(read(last.scenario), last.draft, drafts.file);
      if (reading) last = { file, scenario: reading.scenario, draft: drafts.file };
      if (source === "file") load(drafts.file);
      fill($("#preview"), reading && preview(reading));
    },
  });
  fill($("#reader"), reader);
  load(drafts.form);
}

function preview({ scenario }) {
  if (!scenario.bidders) return null;
  const ranked = isRanked(scenario);
  const rules = { tick: 1, lot: 1, goods: [], ...scenario };
  const rows = scenario.bidders.slice(0, PREVIEWED_BIDDERS).map(({ name, valuation, ranks }) => {
    const valued = valuation ? valuationWords(valuation, rules) : ["none"];
    const lines = ranks ? rankLines(ranks) : valued;
    const rest = lines.length - PREVIEWED_LINES;
    const shown = rest > 1 ? [...lines.slice(0, PREVIEWED_LINES), `and ${rest} more`] : lines;
    return [name, shown.join("; ")];
  });
  const others = scenario.bidders.slice(PREVIEWED_BIDDERS).map((bidder) => bidder.name);
  return [
    table("What the file holds", ["Bidder", ranked ? "Ranks" : "Values"], rows),
    others.length > 0 && h("p.hint", `Also ${listed(others, "and", 5)}.`),
  ];
}
