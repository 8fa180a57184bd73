// Create an auction. The server checks the draft as it is typed, so that nothing is a surprise at the end.

import { address, ownPath } from "../../lib/address.js";
import { ApiError } from "../../lib/api.js";
import { $, fill, h, patch } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { refusalWords } from "../../lib/messages.js";
import { count } from "../../lib/words.js";
import { rulesTitle } from "../labels.js";
import { keepLinks } from "../links.js";
import { auctionPath, operatorPage } from "../session.js";
import { controlsFor } from "./controls.js";
import { DraftError, keepsValues, scenarioOf, seatNames } from "./draft.js";
import { editing } from "./editing.js";
import { RISK, waysOut } from "./risk.js";
import { sections } from "./sections.js";
import { offerSources } from "./sources.js";

const CHECK_AFTER_MS = 300;

operatorPage(async (api) => {
  const { examples } = await api.get("/examples");
  const edited = ownPath().endsWith("/edit") && (await editing(api));
  let draft;
  let verdict = {};
  let edits = 0;
  let timer;
  let creating = false;

  function render(fresh = false) {
    patch($("#sections"), sections(draft, controlsFor(draft, changed, verdict.place), fresh));
    patch($("#summary"), summary(draft));
    const warnings = (verdict.warnings ?? []).map((warning) => h("p.notice.warn", warning));
    const refused =
      verdict.place === RISK ? waysOut(draft, changed) : verdict.refusal && h("p.notice.bad", verdict.refusal);
    patch($("#verdict"), refused, warnings);
  }

  function changed(fresh) {
    edits++;
    render(fresh);
    clearTimeout(timer);
    timer = setTimeout(check, CHECK_AFTER_MS);
  }

  async function check() {
    const checked = edits;
    const found = await (async () => api.post("/scenarios/check", scenarioOf(draft)))().catch(refusal);
    if (checked !== edits) return;
    verdict = found;
    render();
  }

  $("#draft").onsubmit = async (event) => {
    event.preventDefault();
    if (creating) return;
    creating = true;
    edits++;
    clearTimeout(timer);
    try {
      if (edited) return await edited.save(scenarioOf(draft)).then(() => location.assign(address(auctionPath)));
      const query = { valuations: keepsValues(draft) && draft.values === "play" ? "play" : null };
      const { id, room, bidders } = await api.post("/auctions", scenarioOf(draft), query);
      keepLinks(id, { room: room.link, seats: { ...bidders.map((bidder) => bidder.link) } });
      location.assign(address(`/auctions/${id}`));
    } catch (error) {
      creating = false;
      verdict = refusal(error);
      render();
      reveal(document.getElementById(verdict.place));
    }
  };
  // The Back button may bring this page back just as it was left.
  addEventListener("pageshow", () => (creating = false));

  function load(next) {
    $("#draft").hidden = !next;
    if (!next) return;
    [draft, verdict] = [next, {}];
    fill($("#sections"));
    changed(true);
  }

  $("#sources").hidden = Boolean(edited);
  if (edited) load(edited.draft);
  else offerSources(api, examples, load);
});

function summary(draft) {
  const { selling } = traitsOf(draft.format).fields;
  const parts = [
    draft.goods.length && count(draft.goods.length, draft.purpose === "rent" ? "room" : "good"),
    selling && draft.trades.length && count(draft.trades.length, "trade"),
    count(seatNames(draft).length, "seat"),
  ];
  return [
    h("h2", draft.name.trim() || "Auction"),
    h("p.muted", parts.filter(Boolean).join(", ")),
    h("p.muted", rulesTitle({ ...draft, total: draft.purpose === "rent" ? draft.total : null })),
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
  const [field, index, part = "name"] = error.problem.path ?? [];
  const place = index === undefined ? field : `${field}-${index}-${part === "valuation" ? "name" : part}`;
  const nameOf = (list, at) => document.getElementById(`${list}-${at}-name`)?.value.trim();
  return { place, refusal: refusalWords(error, nameOf) };
}

function reveal(control) {
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}
