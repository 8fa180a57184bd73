// The open question, of any kind, with a draft that outlives a reload, and with what its answer can cost.

import { liveForm } from "../forms/form.js";
import { kindOf } from "../kinds/index.js";
import { h } from "../lib/dom.js";
import { hasTotal } from "../lib/tenders.js";
import { stakeWords } from "../answers/stake.js";
import { importBox } from "./values/file.js";
import { valuesStrip } from "./values/given.js";
import { suggestedForm } from "./suggested.js";

/** `{ element, title }`. `desk.drafts` is a memory of what is being typed. */
export function questionCard(question, desk) {
  const asked = JSON.stringify(question);
  const kind = kindOf(question);
  const suggested = desk.mode === "device" && Boolean(kind.fromValues);
  const { title, blank, view, verify, fromFile } = (suggested ? suggestedForm : kind.form)(question, desk);
  const kept = desk.drafts.read();
  let draft = kept?.asked === asked && !suggested ? kept.draft : blank();
  const onEdit = () => desk.drafts.write({ asked, draft });

  function weighed(entries) {
    const shown = view(entries, draft);
    if (question.settlement)
      return { ...shown, stake: "This answer costs you nothing. It sets what others pay." };
    if (entries.slips.length) return shown;
    const { places } = desk;
    const valuation = !suggested && !hasTotal(places.rules) && desk.helps && desk.known;
    const warnings = [
      ...(kind.warnings?.(question, shown.value, places) ?? []),
      valuation && kind.regret?.(question, shown.value, places, valuation),
    ];
    const warning = warnings.filter(Boolean).join(" ");
    const caution = warning && { title: "Send this anyway?", body: warning, action: "Send it anyway" };
    const most = kind.stake?.(question, shown.value, places);
    const stake = most && stakeWords(places, most);
    return { ...shown, stake, warning, caution: shown.caution || caution };
  }

  const form = liveForm(desk.places, {
    view: weighed,
    submit: ({ value, sent }) => {
      sent?.();
      return desk.answer(question, value);
    },
    onEdit,
    verify,
    chart: kind.formChart?.(),
    unseen: true,
  });
  const replace = (next) => {
    draft = next;
    form.refresh();
    onEdit();
  };
  const element = h(
    "section.card.stack.question",
    { "aria-labelledby": "stage-title" },
    h("p.eyebrow", `Round ${question.round} · ${question.settlement ? "what if" : "your turn"}`),
    h("h2", { id: "stage-title", tabindex: -1 }, title),
    valuesStrip(desk, !suggested && kind.linesShowValues, suggested),
    form.element,
    fromFile && importBox(desk, (valuation) => replace(fromFile(valuation))),
  );
  return { element, title };
}
