// Modal questions, on the browser's own dialog, which traps the focus and gives it back.

import { fill, h } from "./dom.js";
import { refusalWords } from "./messages.js";

/** Longer than the gap between two hasty taps, of which the second would land on what the first brought up. */
export const UNSEEN_MS = 600;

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
  const form = h("form.stack", { onsubmit }, paragraph(body), problem, h(".row.actions", leave, agree));
  const { close, closed } = modal(title, form);
  return closed;
}

/**
 * As `ask`, for an act whose consequence may change while the person reads. `describe()` gives `ask`'s options
 * as things stand, or null if the act is no longer open. Its `act` tells the server what was promised. If the
 * server says that this has changed, `refresh()` fetches the state, and the person is asked again.
 */
export async function askCurrent(describe, refresh) {
  for (let again = false; ; again = true) {
    const options = describe();
    if (!options) {
      const body = "Things changed while you were deciding, and this is no longer possible.";
      return ask({ title: "Nothing was done.", body, action: null, dismiss: "Close" });
    }
    let changed = false;
    const act = async () => {
      try {
        await options.act();
      } catch (error) {
        if (error.problem?.code !== "changed") throw error;
        await refresh();
        changed = true;
      }
    };
    const news = "Things changed while you were deciding, so nothing was done. This is what would happen now.";
    const body = [again && h("p.notice.warn", { role: "alert" }, news), paragraph(options.body)];
    const agreed = await ask({ ...options, body, act, pause: again ? UNSEEN_MS : options.pause });
    if (!changed) return agreed;
  }
}

const paragraph = (body) => (typeof body === "string" ? h("p", body) : body);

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
