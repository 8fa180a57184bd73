// A dialog that lists who holds a link, makes new ones and revokes them: for observers and for operators.

import { ask } from "../lib/dialog.js";
import { field, fill, h } from "../lib/dom.js";
import { refusalWords } from "../lib/messages.js";
import { linkBox } from "./links.js";

/** @typedef {() => Promise<{ link?: string } | boolean>} Act */
/** @typedef {{ name: string, hint: string, actions: Record<string, Act> }} Holder */

/**
 * @param {object} kind
 * @param {string} kind.title
 * @param {string} kind.text
 * @param {string} kind.nameLabel
 * @param {(name: string) => Record<string, Act>} kind.makers The buttons that make a link for `name`.
 * @param {() => Promise<Holder[]>} kind.holders
 */
export async function linkHolders({ title, text, nameLabel, makers, holders }) {
  const name = h("input", { maxlength: 200, autocomplete: "off" });
  const [made, list] = [h(".stack.tight"), h("ul.plain.holders")];
  const problem = h("p.notice.bad", { role: "alert" });
  let busy = false;

  /** @param {Act} act */
  async function run(act) {
    if (busy) return;
    busy = true;
    try {
      const reply = await act();
      const link = typeof reply === "object" && reply.link;
      fill(problem);
      fill(made, link && [linkBox("New link", link), h("p.hint", "Copy it now: it cannot be shown again.")]);
      if (link) name.value = "";
      await refresh();
    } catch (error) {
      fill(problem, refusalWords(/** @type {Error} */ (error)));
    }
    busy = false;
  }

  /** @param {Holder} holder */
  function row({ name, hint, actions }) {
    const buttons = Object.entries(actions).map(([label, act]) =>
      h("button.small", { type: "button", "aria-label": `${label}: ${name}`, onclick: () => run(act) }, label),
    );
    return h("li", h("div", h("b", name), h("p.hint", hint)), h(".row", buttons));
  }

  const refresh = async () => fill(list, (await holders()).map(row));
  const buttons = Object.keys(makers("")).map((label) =>
    h("button", { type: "button", onclick: () => run(makers(name.value.trim())[label]) }, label),
  );
  await refresh();
  const body = [h("p", text), field(nameLabel, name), h(".row", buttons), problem, made, list];
  await ask({ title, body, action: null, dismiss: "Close" });
}
