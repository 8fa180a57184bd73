// A valuation of any kind that suits a seat: the bidder's for its proxy, or the operator's to play with.

import { h } from "../../lib/dom.js";
import { blankDraft, draftOf, editorOf, kindsFor } from "./kinds.js";

/** What is being entered: the chosen `kind`, and a draft for each kind tried, so that a look at another loses nothing. */
export function valuesDraft(places, valuation) {
  const first = valuation ? draftOf(places, valuation) : blankDraft(places, kindsFor(places)[0][0]);
  return { kind: first.kind, drafts: { [first.kind]: first } };
}

/** The view of a `valuesDraft` for `liveForm`, but for its `action`. */
export function valuesView(entries, state) {
  const { places } = entries;
  const draft = (state.drafts[state.kind] ??= blankDraft(places, state.kind));
  const editor = editorOf(draft);
  const { body, ...shown } = editor.view(entries, draft);
  const options = kindsFor(places).map(([name, { title }]) => [name, title]);
  if (!options.some(([name]) => name === state.kind)) options.push([state.kind, editor.title ?? "As given"]);
  const kind =
    options.length > 1
      ? entries.choice(state, "kind", { id: "kind", label: "How to give them", hint: editor.hint, options })
      : h("p.hint", editor.hint);
  return { ...shown, body: [kind, h(".stack", { key: state.kind }, body)] };
}
