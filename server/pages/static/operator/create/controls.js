// Controls that are bound to a draft. A control's id is the place that a refusal names.

import { field, h, select } from "../../lib/dom.js";
import { echo } from "../../lib/typing.js";
import { count } from "../../lib/words.js";

const MOST_ROWS = 60;

/** The controls for `draft`. `changed()` is called after every edit, and `invalid` is the id to mark. */
export function controlsFor(draft, changed, invalid) {
  /** A spec has `name`, and perhaps `options` (a select), `check` (a checkbox) or attributes of an input. */
  function control(
    holder,
    id,
    { name, options, check, lines, after, label: _label, hint: _hint, ...attributes },
  ) {
    const oninput = ({ target }) => {
      const before = holder[name];
      holder[name] = check ? target.checked : target.value;
      after?.(before, holder[name]);
      changed();
    };
    const common = { id, oninput, "aria-invalid": id === invalid || null, ...attributes };
    if (check) return h("input", { type: "checkbox", checked: holder[name], ...common });
    if (options) return select(options, { value: holder[name], ...common });
    return h(lines ? "textarea" : "input", {
      value: holder[name],
      rows: lines,
      autocomplete: "off",
      ...common,
    });
  }

  function entry({ holder = draft, ...spec }) {
    const input = control(holder, spec.name, spec);
    const labelled = spec.check ? h("label.check", input, spec.label) : field(spec.label, input, spec.hint);
    if (spec.inputmode) input.after(echo(holder[spec.name]) ?? "");
    labelled.dataset.key = spec.name;
    return labelled;
  }

  /** Radio cards. An option is `{ value, title, text, disabled }`. */
  function cards(name, label, options, after) {
    const oninput = ({ target }) => {
      draft[name] = target.value;
      after?.();
      changed();
    };
    const card = ({ value, title, text, disabled }) =>
      h(
        "label.option",
        { key: value },
        h("input", { type: "radio", name, value, checked: draft[name] === value, disabled, oninput }),
        h("span", h("b", title), text),
      );
    return h(".options", { role: "radiogroup", "aria-label": label }, options.map(card));
  }

  /** The list `draft[name]` as rows of controls, with buttons to add and remove. */
  function rows(name, noun, columns, blank, { locked = false } = {}) {
    const list = draft[name];
    if (list.length > MOST_ROWS)
      return h("p.notice", `${count(list.length, noun)}, as in the file. To change so many, edit the file.`);
    const shown = columns.filter(Boolean);
    const edit = (change, focus) => () => {
      change();
      changed();
      document.getElementById(focus()).focus();
    };
    const row = (item, index) => {
      const cells = shown.map(({ heading, ...column }) => {
        const input = control(item, `${name}-${index}-${column.name}`, {
          "aria-label": `${column.label} of ${noun} ${index + 1}`,
          ...column,
        });
        return h(
          "label.cell",
          { key: column.name, class: column.check ? "tick" : !column.inputmode && "wide" },
          h("span", heading ?? column.label),
          input,
          column.inputmode && echo(item[column.name]),
        );
      });
      const onclick = edit(
        () => list.splice(index, 1),
        () => `add-${name}`,
      );
      return h(
        "li",
        cells,
        !locked &&
          h("button.quiet", { type: "button", "aria-label": `Remove ${noun} ${index + 1}`, onclick }, "✕"),
      );
    };
    const onclick = edit(
      () => list.push(blank()),
      () => `${name}-${list.length - 1}-${shown[0].name}`,
    );
    const add = h(
      "button.small",
      { type: "button", id: `add-${name}`, onclick, disabled: list.length === MOST_ROWS },
      `Add a ${noun}`,
    );
    return h(".stack.tight", { key: name }, h("ul.plain.rows", list.map(row)), blank && h(".row", add));
  }

  return { control, entry, cards, rows, changed };
}
