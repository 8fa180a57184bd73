// Create an auction. The server checks the draft as it is typed, so that nothing is a surprise at the end.

import { address, ownPath } from "../../lib/address.js";
import { ApiError } from "../../lib/api.js";
import { $, fill, h, patch } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { refusalWords } from "../../lib/messages.js";
import { count } from "../../lib/words.js";
import { rulesTitle } from "../labels.js";
import { actionButton, auctionPath, operatorPage } from "../session.js";
import { controlsFor } from "./controls.js";
import { creating } from "./creating.js";
import { DraftError, seatNames } from "./draft.js";
import { consequences, editing } from "./editing.js";
import { keptDraft } from "./kept_draft.js";
import { withChanges } from "./rereading.js";
import { RISK, waysOut } from "./risk.js";
import { sections } from "./sections.js";
import { offerSources } from "./sources.js";
import { goodsInWords } from "./units.js";

const CHECK_AFTER_MS = 300;
const isEdit = ownPath().endsWith("/edit");

operatorPage(async (api) => {
  const [{ examples }, { mail }] = await Promise.all([api.get("/examples"), api.get("/operator")]);
  const [kept, keptBase] = [keptDraft(ownPath()), keptDraft(`${ownPath()} as it was`)];
  let target = isEdit ? await editing(api, auctionPath) : creating(api, mail);
  let draft;
  let verdict = {};
  let edits = 0;
  let timer;
  let saving = false;

  function render(fresh = false) {
    const controls = { ...controlsFor(draft, changed, verdict.place), editing: isEdit };
    patch($("#sections"), sections(draft, controls, fresh));
    patch($("#summary"), summary(draft));
    const warnings = (verdict.warnings ?? []).map((warning) => h("p.notice.warn", warning));
    patch($("#verdict"), refused(), consequences(verdict), warnings);
    const [action, hint] = target.words(draft, verdict);
    patch($("#save"), action);
    patch($("#saving"), hint);
    $("#aside").hidden = lacksRanks(draft);
  }

  function refused() {
    if (verdict.place === RISK) return waysOut(draft, changed);
    if (verdict.place !== "opened") return verdict.refusal && h("p.notice.bad", verdict.refusal);
    return h(
      ".notice.bad.stack.tight",
      h("p", "This auction has been changed since you opened this page. Saving would undo that."),
      h(".row", actionButton("button.small", "Take in those changes", catchUp)),
    );
  }

  async function catchUp() {
    const [base, typed] = [keptBase.read(), draft];
    target = await editing(api, auctionPath);
    keptBase.write(target.draft);
    load(withChanges(base, typed, structuredClone(target.draft)));
    tell("The form now has the other changes as well as yours. Where both changed one field, it has the other.");
  }

  function changed(fresh) {
    edits++;
    render(fresh);
    // The form that the page begins with is nobody's work.
    if (edits > 1) kept.write(draft);
    clearTimeout(timer);
    timer = setTimeout(check, CHECK_AFTER_MS);
  }

  async function check() {
    const checked = edits;
    const found = lacksRanks(draft) ? {} : await (async () => target.check(draft))().catch(refusal);
    if (checked !== edits) return;
    verdict = found;
    render();
  }

  // Enter in a box does nothing, since saving may send mail, and the form may be half filled.
  $("#draft").onsubmit = (event) => event.preventDefault();
  $("#save").onclick = async () => {
    if (saving) return;
    saving = true;
    edits++;
    clearTimeout(timer);
    kept.write(draft);
    try {
      const id = await target.save(draft);
      if (id) {
        kept.write(null);
        return location.assign(address(`/auctions/${id}`));
      }
      changed();
    } catch (error) {
      verdict = refusal(error);
      render();
      reveal(document.getElementById(verdict.place));
    }
    saving = false;
  };
  // The Back button may bring this page back just as it was left.
  addEventListener("pageshow", ({ persisted }) => persisted && saving && location.reload());

  function load(next) {
    $("#draft").hidden = !next;
    tell();
    if (!next) return;
    [draft, verdict] = [next, {}];
    fill($("#sections"));
    changed(true);
  }

  function startAfresh() {
    kept.write(null);
    target.forget?.();
    location.reload();
  }

  const restored = kept.read();
  $("#sources").hidden = isEdit;
  if (!isEdit) offerSources(api, examples, load, restored);
  else if (restored) load(restored);
  else {
    keptBase.write(target.draft);
    load(structuredClone(target.draft));
  }
  if (restored) tell("This is the form as you left it.", actionButton("button.small", "Start afresh", startAfresh));
});

const lacksRanks = ({ purpose, ranked }) => purpose === "places" && !ranked;

function tell(text, button) {
  fill($("#news"), text && h("span", text), button).hidden = !text;
}

function summary(draft) {
  const { selling } = traitsOf(draft.format).fields;
  const parts = [
    draft.goods.length && count(draft.goods.length, draft.shape === "rent" ? "room" : "good"),
    selling && draft.trades.length && count(draft.trades.length, "trade"),
    count(seatNames(draft).length, "seat"),
  ];
  return [
    h("h2", draft.name.trim() || "Auction"),
    h("p.muted", parts.filter(Boolean).join(", ")),
    h("p.muted", rulesTitle({ ...draft, total: draft.shape === "rent" ? draft.total : null })),
    draft.shape !== "rent" && goodsInWords(draft).map((text) => h("p", text)),
  ];
}

/** What to say of an error, and the id of the control to mark. */
function refusal(error) {
  if (error instanceof DraftError) {
    const control = document.getElementById(error.place);
    const label = control?.ariaLabel ?? control?.labels[0].textContent;
    return { place: error.place, refusal: label ? `${label}: ${error.message}` : error.message };
  }
  if (!(error instanceof ApiError)) throw error;
  const place = controlAt(error.problem.path ?? []);
  const nameOf = (list, at) => document.getElementById(`${list}-${at}-name`)?.value.trim();
  return { place, refusal: refusalWords(error, nameOf) };
}

/** The id of the control that holds what a path in the scenario leads to. */
function controlAt([field, index, part = "name", step]) {
  if (index === undefined) return field;
  if (field === "rules") return `rules-${index}-${["most", "fewest"].includes(part) ? part : "kind"}`;
  if (part !== "supply_curve") return field === "bidders" && ["name", "email"].includes(part) ? "names" : `${field}-${index}-${part}`;
  const good = document.getElementById(`goods-${index}-name`)?.value.trim();
  const steps = [...document.querySelectorAll("[id^=curve-][id$=-good]")].filter(({ value }) => value === good);
  return steps[step ?? 0]?.id.replace(/good$/, step === undefined ? "quantity" : "price");
}

function reveal(control) {
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}
