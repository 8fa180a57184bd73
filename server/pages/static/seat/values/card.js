// Enter values once: to keep on this device, or to hand to the hosted proxy.

import { bidsChart } from "../../charts/bids.js";
import { liveForm } from "../../forms/form.js";
import { alternativesIn } from "../../forms/packages/listed.js";
import { valuesDraft, valuesView } from "../../forms/values/editor.js";
import { draftOf } from "../../forms/values/kinds.js";
import { h } from "../../lib/dom.js";
import { paymentRule, traitsOf } from "../../lib/formats.js";
import { faultOf } from "../../answers/faults.js";
import { importBox } from "./file.js";

const namesNothing = ({ values, bids, entries, quality, curves }) =>
  !Object.keys(values ?? bids ?? entries?.slice(1) ?? quality ?? curves[0].prices).length;

const unlisted = (valuation, rules) =>
  traitsOf(rules.format).packages &&
  !alternativesIn(valuation, rules) &&
  "This page can bid only from a list of packages of which you want one. Give such a list, or choose “While I’m away”.";

function promise({ places: { rules } }, hosted) {
  if (hosted && traitsOf(rules.format).sealed)
    return "These are sent to the server, which hands them in as your bids, even with this page closed. The operator sees them as it sees any bids.";
  if (hosted)
    return "These are sent to the server, which answers every round from them, even with this page closed. The operator sees the answers, but never this form.";
  const shown = traitsOf(rules.format).off_grid
    ? " In this kind of auction the answers tell much about them."
    : "";
  return `They stay on this device. The page works out each answer from them, and sends only that.${shown}`;
}

/** `desk.entered` is a memory of the draft. Nothing typed leaves the page before the person agrees to that. */
export function valuesCard(desk) {
  const { places, values, entered, state: seen } = desk;
  const hosted = desk.mode === "hosted";
  const own = desk.kept.read().valuation;
  const asBid = paymentRule(places.rules.payments).as_bid;
  const first =
    ((hosted && seen.seat.proxy) || !own ? desk.delegated : null) ?? own ?? (asBid ? null : values);
  const state = entered.read() ?? valuesDraft(places, first);
  const onEdit = () => entered.write({ ...state, open: desk.editing });

  function load(valuation) {
    state.kind = valuation.kind;
    state.drafts[state.kind] = draftOf(places, valuation);
    return "stage-title";
  }

  function view(entries) {
    const shown = valuesView(entries, state);
    const given =
      values &&
      !asBid &&
      entered.read() &&
      entries.button("button.quiet", "Go back to the values I was given", () => load(values));
    return {
      ...shown,
      action: hosted ? "Let the server bid" : "Use these values",
      refusal: !entries.slips.length && (faultOf(places, shown.value) || (!hosted && unlisted(shown.value, places.rules))),
      more: given,
      caution: namesNothing(shown.value) && {
        title: "Bid for nothing?",
        body: "You have entered no values, so you will not ask for anything.",
        action: "Bid for nothing",
      },
    };
  }

  const form = liveForm(places, {
    view,
    onEdit,
    submit: ({ value }) => (hosted ? desk.delegate(value) : desk.keep(value)),
    chart: bidsChart(),
  });
  const use = (valuation) => {
    load(valuation);
    onEdit();
    form.refresh();
  };
  const title = asBid ? "What do you bid?" : "What are the goods worth to you?";
  const element = h(
    "section.card.stack",
    { "aria-labelledby": "stage-title" },
    h("h2", { id: "stage-title", tabindex: -1 }, title),
    h(
      "p.hint",
      first && first === values && "This starts from the values that you were given. ",
      promise(desk, hosted),
    ),
    asBid &&
      h(
        "p.notice.warn",
        "Winners pay what they bid, and the server bids all that you enter. So enter your bids here, and not what the goods are really worth to you.",
      ),
    seen.auction.round > 1 && h("p.notice", "Your earlier answers stand. These count from the next one on."),
    form.element,
    // The server reads spreadsheets, so one would not stay on the device.
    hosted && importBox(desk, use),
  );
  return { element, title };
}
