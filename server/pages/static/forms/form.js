// A form drawn from a draft. It is redrawn as the person types, and by nothing else.

import { ApiError } from "../lib/api.js";
import { ask, UNSEEN_MS } from "../lib/dialog.js";
import { h, patch } from "../lib/dom.js";
import { refusalWords } from "../lib/messages.js";
import { Entries } from "./entries.js";

const PAUSE_MS = 350;
const BOX = "[inputmode=decimal]";

/**
 * `{ element, refresh }`. `view(entries)` gives `{ body, action, value }`, and perhaps `more` buttons, a
 * `caution` to confirm, a `doubt` that only `verify`, if given, can settle, and a `drawing` for `chart`. `onEdit`
 * follows each edit, and `submit(shown)` gets what `view` last gave, once there is nothing to mend. A `stake`,
 * a `warning` and a `refusal` stand by the button. A form that arrives `unseen` cannot be sent at once.
 * Enter in the last box leads to the control whose id is `onward`, or else to the button.
 */
export function liveForm(places, { view, submit, onEdit, verify, chart, unseen = false }) {
  const [body, footer] = [h(".stack"), h(".stack.sending")];
  const left = new Set();
  let [tried, busy, problem, verdict] = [false, false, "", null];
  let shown;
  let slips;
  let timer;

  const form = {
    shows: (id, blank) => tried || (left.has(id) && !blank),
    leave(id) {
      left.add(id);
      // Not at once: a message that moved the page now would take a button from under the finger.
      setTimeout(refresh, PAUSE_MS / 2);
    },
    edited(focus) {
      problem = "";
      if (focus) {
        tried = false;
        // Rows may shift, and a box with the focus would keep the text of the row that was there before.
        document.activeElement.blur();
      }
      onEdit();
      refresh();
      if (focus) document.getElementById(focus)?.focus();
    },
  };

  function refresh() {
    const entries = new Entries(places, form);
    shown = view(entries);
    slips = entries.slips;
    patch(body, shown.body);
    const asked = verify && shown.doubt && !slips.length ? JSON.stringify(shown.value) : null;
    if (asked !== verdict?.asked) judge(asked);
    drawFooter();
    if (shown.drawing) chart.draw(shown.drawing);
  }

  function judge(asked) {
    clearTimeout(timer);
    const mine = (verdict = { asked });
    if (!asked) return;
    timer = setTimeout(async () => {
      const error = await verify(JSON.parse(asked)).then(
        () => null,
        (refusal) => refusal,
      );
      Object.assign(mine, {
        valid: !error,
        refusal: error?.status === 422 && refusalWords(error),
      });
      drawFooter();
    }, PAUSE_MS);
  }

  function drawFooter() {
    const trouble = problem || shown.refusal || verdict.refusal;
    if (chart) chart.element.hidden = !shown.drawing || Boolean(shown.refusal || verdict.refusal);
    patch(
      footer,
      h("p.notice.bad", { role: "alert", key: "problem" }, trouble),
      h("p.notice.warn", { role: "status", key: "warning" }, shown.warning),
      h("p.stake", { key: "stake" }, shown.stake),
      verify &&
        shown.doubt &&
        h("p.verdict", { role: "status", key: "verdict" }, !trouble && !shown.warning && verdict.valid && shown.doubt),
      h(
        "button.primary.large",
        { key: "send", "aria-disabled": busy || unseen },
        busy ? "Sending…" : shown.action,
      ),
      shown.more,
    );
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (busy || unseen) return;
    tried = true;
    refresh();
    if (slips.length) return document.getElementById(slips[0].id)?.focus();
    if (shown.refusal || verdict.refusal) return;
    const sending = shown;
    if (sending.caution && !(await ask({ ...sending.caution, danger: true, pause: UNSEEN_MS }))) return;
    [busy, problem] = [true, ""];
    drawFooter();
    try {
      await submit(sending);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      problem = refusalWords(error);
    } finally {
      busy = false;
      drawFooter();
    }
  }

  // People press Enter to get to the next box, and what is sent may be sent for good. So in a box it only moves on.
  function onkeydown(event) {
    const { key, target, repeat, isComposing } = event;
    if (key !== "Enter" || isComposing) return;
    if (repeat || target.matches("input, select")) event.preventDefault();
    if (!target.matches(BOX)) return;
    const boxes = [...element.querySelectorAll(BOX)];
    const next = boxes[boxes.indexOf(target) + 1];
    const slipped = slips.some(({ id }) => id === target.id);
    if (next && !slipped) return next.focus();
    tried = true;
    refresh();
    if (slipped) return;
    (document.getElementById(slips[0]?.id ?? shown.onward) ?? footer.querySelector(".primary")).focus();
  }

  const element = h("form.stack", { onsubmit, onkeydown, novalidate: true }, body, footer, chart?.element);
  refresh();
  const seen = () => {
    unseen = false;
    drawFooter();
  };
  if (unseen) setTimeout(seen, UNSEEN_MS);
  return { element, refresh };
}
