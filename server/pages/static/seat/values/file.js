// Values from a spreadsheet. What was understood is shown, and nothing is used until the person agrees.

import { valuationList } from "../../forms/values/kinds.js";
import { h, patch } from "../../lib/dom.js";
import { importer } from "../../lib/importer.js";

/** `use(valuation)` puts what was read into the form. */
export function importBox({ api, places }, use) {
  const preview = h(".stack");
  const agree = (valuation) => () => {
    use(valuation);
    element.open = false;
    document.getElementById("stage-title").focus();
  };
  const onReading = (reading) =>
    patch(
      preview,
      reading && [
        h(".outcome", valuationList(reading.valuation, places.rules)),
        h(
          ".row",
          h("button", { type: "button", onclick: agree(reading.valuation) }, "Put these in the form"),
        ),
      ],
    );
  const box = importer({
    label: "Your spreadsheet",
    hint: "CSV or Excel, with a row for each good or each bid.",
    own: true,
    read: (file, options) => api.post("/seat/valuation/import", file, options),
    onReading,
  });
  const element = h("details", h("summary", "Read them from a spreadsheet"), h(".stack", box, preview));
  return element;
}
