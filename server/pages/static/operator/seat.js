// One seat, in a dialog: its link, its play values, a bot for it, and withdrawal.

import { liveForm } from "../forms/form.js";
import { Places } from "../forms/places.js";
import { valuesDraft, valuesView } from "../forms/values/editor.js";
import { valuationList } from "../forms/values/kinds.js";
import { ask, modal } from "../lib/dialog.js";
import { fill, h, patch } from "../lib/dom.js";
import { hasEnded } from "../lib/events.js";
import { refusalWords } from "../lib/messages.js";
import { rankLines } from "../lib/ranks.js";
import { leavingWords, withdrawalWords } from "./activity.js";
import { bidsStand, hold, strike } from "./departures.js";
import { keepLinks, knownLinks, linkBox, qrCode, seatLink } from "./links.js";
import { addBots } from "./lobby.js";
import { allGoods } from "./market.js";

export const formerName = ({ open, invited }) => (open ? invited : `Invited as ${invited}`);

export async function openSeat(desk, number) {
  const { api, state } = desk;
  const path = `/auctions/${state.id}/seats/${number}`;
  const seat = () => desk.state.seats[number];
  const body = h(".stack");
  const problem = h("p.notice.bad", { role: "alert" });
  let valuation = null;

  const button = (selector, label, act) => {
    const onclick = () =>
      Promise.resolve(fill(problem))
        .then(act)
        .then(render, (error) => fill(problem, refusalWords(error)));
    return h(selector, { type: "button", key: label, onclick }, label);
  };

  async function reissue() {
    const { link } = await api.post(`${path}/link`);
    keepLinks(state.id, { [seat().claimed ? "reissued" : "seats"]: { [number]: link } });
  }

  function newLink() {
    if (seat().free && seat().open) return reissue();
    const warning =
      "The present link stops working, also for whoever has it open. The seat keeps its answers, and gets no mail until it is invited again.";
    return ask({ title: "Make a new link?", body: warning, action: "Make a new link", act: reissue });
  }

  async function loadValues() {
    valuation = seat().has_values ? (await api.get(`${path}/values`)).valuation : null;
  }

  async function setValues() {
    await loaded;
    const save = (entered) => api.put(`${path}/values`, entered).then(() => (valuation = entered));
    return editValues(`Values for ${seat().name}`, briefOf(desk.scenario, number), valuation, save);
  }

  function render() {
    const { free, left, withdrawn } = seat();
    const { ranks } = desk.scenario.bidders[number];
    const bot = seat().bot && !ranks;
    const link = seatLink(knownLinks(state.id), seat());
    const running = !withdrawn && !hasEnded(desk.state);
    const open = running && !left && !ranks;
    patch(
      body,
      withdrawn && h("p.notice", withdrawalWords([seat().name], withdrawn)),
      left && h("p.notice", leavingWords([seat().name], left)),
      seat().invited !== seat().name && h("p.hint", `${formerName(seat())}.`),
      bot && h("p.hint", "A bot bids for this seat."),
      ranks && h("p", rankLines(ranks).join("; ")),
      !bot &&
        link &&
        h(
          ".room",
          { key: "link" },
          qrCode(api, link, render),
          h(
            ".stack.tight",
            h("p.hint", `Whoever has this link ${ranks ? "sees this seat’s choices and place" : "bids from this seat"}.`),
            linkBox("Personal link", link),
          ),
        ),
      !bot &&
        !link &&
        h(
          "p.hint",
          `${seat().claimed ? "This seat is taken." : "A link shows only in the browser that made it."} If its link is lost, make a new one.`,
        ),
      valuation &&
        h(
          ".notice",
          { key: "values" },
          h("b", "Values to play with"),
          valuationList(valuation, desk.scenario),
        ),
      h(
        ".row",
        { key: "actions" },
        !bot && button("button", "New link", newLink),
        open && !bot && button("button", "Set values", setValues),
        open && free && button("button", "Add a bot", () => addBots(desk, [number]).then(loadValues)),
        open && bidsStand(desk) && button("button", "Hold to its bids", () => hold(desk, [seat()])),
        running && button("button.danger", "Withdraw", () => strike(desk, seat())),
      ),
    );
  }

  render();
  const loaded = loadValues();
  loaded.then(render, (error) => fill(problem, refusalWords(error)));
  await ask({ title: seat().name, body: [body, problem], action: null, dismiss: "Close" });
}

/** The rules as this seat is told them, where each trade is a good that its seller may sell. */
function briefOf(scenario, number) {
  const { name, may_sell: own } = scenario.bidders[number];
  const sold = scenario.trades
    .filter(({ seller }) => seller === name)
    .map((trade) => [trade.name, trade.lots]);
  return {
    ...scenario,
    goods: allGoods(scenario),
    bidder: name,
    may_sell: { ...own, ...Object.fromEntries(sold) },
  };
}

function editValues(title, rules, valuation, save) {
  const places = new Places(rules);
  const draft = valuesDraft(places, valuation);
  const back = h("button.quiet", { type: "button", key: "back", onclick: () => close(false) }, "Go back");
  const form = liveForm(places, {
    view: (entries) => ({ ...valuesView(entries, draft), action: "Save", more: back, drawing: null }),
    onEdit() {},
    submit: ({ value }) => save(value).then(() => close(true)),
  });
  const { close, closed } = modal(title, [h("p.hint", "Fill this in as the bidder would."), form.element]);
  return closed;
}
