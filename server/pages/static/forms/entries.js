// The controls of a form. Each shows a text kept in a draft, and reads it in the same pass: it gives
// `{ node, value }`, where the value is undefined if the text will not do, and null if it may be blank.

import { field, h, select } from "../lib/dom.js";
import { money, showLots, showMoney } from "../lib/money.js";
import { Ambiguous, asTyped, echo, typedMoney } from "../lib/typing.js";

const MOST_TICKS = 1e12;
export const MOST_GOODS_SHOWN = 8;

export class Entries {
  /** `{ id, message }` for each thing to mend, in the order of the page. */
  slips = [];

  /** `form` has `edited(focus)`, `leave(id)`, and `shows(id, blank)` for whether to show a slip yet. */
  constructor(places, form) {
    this.places = places;
    this.rules = places.rules;
    this.form = form;
  }

  /** Note something to mend at the control `id`. Gives the message to put there, once it is due. */
  slip(id, message, blank = false) {
    this.slips.push({ id, message });
    return this.form.shows(id, blank) && h("p.slip", { id: `${id}-slip`, key: "slip" }, message);
  }

  /** A button that edits the draft, then puts the focus on the control that `edit` names. */
  button(selector, label, edit, attributes = {}) {
    const onclick = () => this.form.edited(edit());
    return h(selector, { type: "button", key: label, onclick, ...attributes }, label);
  }

  /** A button that takes `list[index]` away. */
  remover(list, index, what, focus) {
    const edit = () => list.splice(index, 1) && focus;
    return this.button("button.quiet.small", "Remove", edit, { "aria-label": `Remove ${what}` });
  }

  /** A list to pick from. `chosen()` may follow each pick, and name a control to take the focus. */
  choice(holder, key, { id, label, hint, options, chosen }) {
    const onchange = ({ target }) => {
      holder[key] = target.value;
      this.form.edited(chosen?.());
    };
    return field(label, select(options, { id, value: holder[key], onchange }), hint);
  }

  /**
   * An amount of money, which must be a multiple of `step` if there is one. `check(amount)` may give
   * something to mend. A `signed` one has a button for the minus that a phone's number pad lacks.
   */
  amount(holder, key, { step, check, signed, ...spec }) {
    const read = (amount) => {
      if (amount.abs().compare(money(step ?? 1).times(MOST_TICKS)) > 0) refuse("That is too large.");
      if (step && !amount.over(step).isWhole) refuse(`Use a multiple of ${showMoney(step)}.`);
      refuse(check?.(amount));
      return amount;
    };
    return this.#box(holder, key, spec, read, () => ({ after: signed && this.#sign(holder, key, spec) }));
  }

  /** Whole lots, typed as the quantity that people see. With `steps` it has − and + beside it. */
  lots(holder, key, { fewest, most, steps = true, ...spec }) {
    const { lot } = this.rules;
    const read = (quantity) => {
      const lots = quantity.over(lot);
      if (!lots.isWhole)
        refuse(money(lot).compare(1) ? `Use a multiple of ${showMoney(lot)}.` : "Use a whole number.");
      if (lots.compare(fewest) < 0) refuse(`The least is ${showLots(fewest, lot)}.`);
      if (lots.compare(most) > 0) refuse(`The most is ${showLots(most, lot)}.`);
      return lots.toNumber();
    };
    const around = (lots) => {
      if (!steps) return {};
      const stepper = (sign, word, by) => {
        const next = Math.min(most, Math.max(fewest, (lots ?? fewest - by) + by));
        const edit = () => this.#write(holder, key, spec.id, this.quantity(next));
        const attributes = {
          "aria-label": `${word}: ${spec.name ?? spec.label}`,
          "aria-disabled": next === lots,
        };
        return this.button("button.step", sign, edit, { ...attributes, tabindex: -1 });
      };
      return { before: stepper("−", "Less", -1), after: stepper("+", "More", 1) };
    };
    return this.#box(holder, key, spec, read, around);
  }

  /** Lots as the text of a draft. */
  quantity(lots) {
    return asTyped(money(lots).times(this.rules.lot));
  }

  /**
   * `control(good)` for each good that the seat can hold. Where there are many, only those with an entry in
   * `cells` are shown, and a list offers the others.
   */
  perGood(cells, id, blank, control) {
    const { open } = this.places;
    if (open.length <= MOST_GOODS_SHOWN) for (const good of open) cells[good.place] ??= blank(good);
    const [shown, hidden] = [true, false].map((is) =>
      open.filter((good) => ((cells[good.place] ?? null) !== null) === is),
    );
    const picked = { place: "" };
    const chosen = () => {
      cells[picked.place] = blank(this.places.goods[picked.place]);
      return `${id}-${picked.place}`;
    };
    const options = [["", "Choose…"], ...hidden.map((good) => [good.place, good.name])];
    const entries = shown.map((good) => ({ good, ...control(good) }));
    const adder =
      hidden.length > 0 &&
      this.choice(picked, "place", { id: `${id}-add`, label: "Add a good", options, chosen });
    return { entries, nodes: [...entries.map((each) => each.node), adder] };
  }

  #sign(holder, key, { id, label, name }) {
    const flipped = () =>
      /^\s*[-−]/.test(holder[key]) ? holder[key].trim().slice(1) : `-${holder[key].trim()}`;
    const edit = () => this.#write(holder, key, id, flipped()) ?? id;
    return this.button("button.step", "±", edit, {
      "aria-label": `Change the sign: ${name ?? label}`,
      tabindex: -1,
    });
  }

  // On a phone the box keeps the focus when a button is tapped, and a box with the focus is never patched.
  #write(holder, key, id, text) {
    document.getElementById(id).value = holder[key] = text;
  }

  /** `name` is the label for those who cannot see what stands around the box. */
  #box(holder, key, { id, label, name, hint, optional, placeholder }, read, around) {
    const text = (holder[key] ??= "");
    let value;
    let slip;
    let readings = [];
    try {
      value = optional && !text.trim() ? null : read(typedMoney(text));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      slip = this.slip(id, error.message, !text.trim());
      if (slip && error instanceof Ambiguous) ({ readings } = error);
    }
    const input = h("input", {
      id,
      value: text,
      placeholder,
      inputmode: "decimal",
      autocomplete: "off",
      maxlength: 40,
      "aria-label": name,
      "aria-invalid": Boolean(slip),
      "aria-describedby": [slip && `${id}-slip`, hint && `${id}-hint`].filter(Boolean).join(" ") || null,
      oninput: ({ target }) => {
        holder[key] = target.value;
        this.form.edited();
      },
      onchange: () => this.form.leave(id),
    });
    const { before, after } = around(value);
    const meant = (reading) =>
      this.button("button.small", `I mean ${reading}`, () => this.#write(holder, key, id, reading) ?? id);
    const node = h(
      ".field.entry",
      { key: id, class: before && "counted" },
      h("label", { for: id }, label),
      h(".box", before, input, after),
      slip,
      readings.length > 0 ? h(".row.readings", readings.map(meant)) : !slip && echo(text),
      hint && h("p.hint", { id: `${id}-hint`, key: "hint" }, hint),
    );
    return { node, value };
  }
}

function refuse(message) {
  if (message) throw new RangeError(message);
}
