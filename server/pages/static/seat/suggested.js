// The open question, answered from the values on this device: one sentence to confirm.

/** @import { Desk, Form } from "../types.js" */

import { kindOf } from "../kinds/index.js";
import { h } from "../lib/dom.js";

/**
 * @param {any} question
 * @param {Desk} desk
 * @returns {Form}
 */
export function suggestedForm(question, desk) {
  const { form, retell } = kindOf(question);
  const { title = "", setting = "" } = form?.(question, desk) ?? {};
  const { answer, remark, lines, caution } = desk.kept.suggest(question, desk) ?? {};
  /** @type {(label: string, onclick: () => void) => Element} */
  const button = (label, onclick) => h("button", { type: "button", key: label, onclick }, label);
  const view = () => ({
    body: [
      h("p.hint", setting),
      h("p.lede.suggestion", retell?.(question, answer, desk.places)),
      h("p.notice.warn", remark),
      lines &&
        h(
          "details",
          h("summary", "The whole answer"),
          h(
            "ul.plain.lines",
            lines.map((line) => h("li", line)),
          ),
        ),
    ],
    action: "Confirm",
    value: answer,
    caution,
    more: h(
      ".ways",
      { key: "more" },
      button("Change my values", desk.editValues),
      !desk.kept.read().unattended && button("Go on by itself", () => desk.setUnattended(true)),
    ),
  });
  return { title, blank: () => ({}), view };
}
