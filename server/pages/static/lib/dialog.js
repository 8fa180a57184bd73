// Modal questions, on the browser's own dialog, which traps the focus and gives it back.

import { fill, h } from "./dom.js";
import { refusalWords } from "./messages.js";

/**
 * Ask before doing something, and resolve to whether it was done. `act` runs when the person agrees;
 * if it throws, the dialog stays open and shows why. With `action: null` there is only a way to close.
 * For `pause` milliseconds nobody can agree.
 */
export function ask({ title, body, action, dismiss = "Go back", danger = false, act = () => {}, pause = 0 }) {
  const problem = h("p.notice.bad", { role: "alert" });
  const agree = action && h("button.primary", { class: danger && "danger" }, action);
  if (pause) {
    agree.ariaDisabled = "true";
    setTimeout(() => (agree.ariaDisabled = "false"), pause);
  }
  const onsubmit = async (event) => {
    event.preventDefault();
    if (!agree || agree.ariaDisabled === "true") return;
    agree.ariaDisabled = "true";
    try {
      await act();
      close(true);
    } catch (error) {
      fill(problem, refusalWords(error));
    }
    agree.ariaDisabled = "false";
  };
  const leave = h("button", { type: "button", onclick: () => close(false) }, dismiss);
  const content = typeof body === "string" ? h("p", body) : body;
  const form = h("form.stack", { onsubmit }, content, problem, h(".row.actions", leave, agree));
  const { close, closed } = modal(title, form);
  return closed;
}

/** Show `content` under a title. `close(done)` takes it away, as Escape does, and `closed` resolves to `done`. */
export function modal(title, content) {
  const dialog = h("dialog", { "aria-label": title }, h(".stack", h("h2", title), content));
  document.body.append(dialog);
  dialog.showModal();
  const closed = new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
  return { close: (done) => dialog.close(done ? "done" : ""), closed };
}
