// The open question, of any kind, with a draft that outlives a reload.

import { bidsChart } from "../../charts/bids.js";
import { liveForm } from "../../forms/form.js";
import { h } from "../../lib/dom.js";
import { bidsQuestion } from "./bids.js";
import { bundleQuestion } from "./bundle.js";
import { demandQuestion } from "./demand.js";
import { indifferenceQuestion } from "./indifference.js";
import { legQuestion } from "./leg.js";

const KINDS = {
  demand: demandQuestion,
  leg: legQuestion,
  bundle: bundleQuestion,
  indifference: indifferenceQuestion,
  bids: bidsQuestion,
};

/** `{ element, title }`. `desk.drafts` is a memory of what is being typed. */
export function questionCard(question, desk) {
  const asked = JSON.stringify(question);
  const { title, blank, view, verify, aside } = KINDS[question.kind](question, desk);
  const kept = desk.drafts.read();
  let draft = kept?.asked === asked ? kept.draft : blank();
  const onEdit = () => desk.drafts.write({ asked, draft });
  const form = liveForm(desk.places, {
    view: (entries) => view(entries, draft),
    submit: ({ value }) => desk.answer(question, value),
    onEdit,
    verify,
    chart: question.kind === "bids" ? bidsChart() : null,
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
    form.element,
    aside?.(replace),
  );
  return { element, title };
}
