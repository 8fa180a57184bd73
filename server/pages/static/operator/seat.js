// One seat, in a dialog: its link, its play values, and the acts that the server offers for it.

import { liveForm } from "../forms/form.js";
import { Places } from "../forms/places.js";
import { valuesDraft, valuesView } from "../forms/values/editor.js";
import { valuationList } from "../forms/values/kinds.js";
import { ask, modal } from "../lib/dialog.js";
import { fill, h, patch } from "../lib/dom.js";
import { refusalWords } from "../lib/messages.js";
import { rankLines } from "../lib/ranks.js";
import { confirmAct } from "./acts.js";
import { leavingWords, withdrawalWords } from "./activity.js";
import { keepLinks, knownLinks, linkBox, qrCode, seatLink } from "./links.js";
import { allGoods } from "./market.js";
import { dealingFields } from "./series/dealing.js";

export const formerName = ({ open, invited }) => (open ? invited : `Invited as ${invited}`);

export async function openSeat(desk, number) {
  const { api, state } = desk;
  const path = `/auctions/${state.id}/seats/${number}`;
  const seat = () => desk.state.seats[number];
  const body = h(".stack");
  const problem = h("p.notice.bad", { role: "alert" });
  let valuation = null;
  let acts = {};
  const name = () => seat().called ?? seat().name;
  const loadActs = async () => ({ acts } = await api.get(`${path}/acts`));

  const button = (selector, label, act) => {
    const onclick = () =>
      Promise.resolve(fill(problem))
        .then(act)
        .then(() => Promise.all([loadActs(), loadValues()]))
        .then(render, (error) => fill(problem, refusalWords(error)));
    return h(selector, { type: "button", key: label, onclick }, label);
  };

  async function reissue(expect) {
    const { link } = await api.post(`${path}/link`, undefined, { expect });
    keepLinks(state.id, { [seat().claimed ? "reissued" : "seats"]: { [number]: link } });
  }

  const confirm = (act, dialog) => confirmAct({ ...desk, refresh: loadActs }, () => acts[act], dialog);
  const offer = (act, selector, label, dialog) => acts[act] && button(selector, label, () => confirm(act, dialog));
  const route = (act) => `seats/${number}/${act}`;

  function newLink() {
    if (acts["new-link"]?.final === false) return reissue(acts["new-link"].key);
    return confirm("new-link", { title: "Make a new link?", action: "Make a new link", send: reissue });
  }

  async function vacate(expect, key) {
    await desk.command(route("vacate"), undefined, { expect }, key);
    keepLinks(state.id, { seats: { [number]: null }, reissued: { [number]: null } });
  }

  async function loadValues() {
    ({ valuation } = await api.get(`${path}/values`));
  }

  async function setValues() {
    await loaded;
    const save = (entered) => api.put(`${path}/values`, entered).then(() => (valuation = entered));
    return editValues(`Values for ${seat().name}`, briefOf(desk.scenario, number), valuation, save);
  }

  function render() {
    const { left, withdrawn } = seat();
    const { ranks } = desk.scenario.bidders[number];
    const bot = seat().bot && !ranks;
    // In a class, someone can take a bot's seat over by its link.
    const hasLink = !bot || (desk.state.purpose === "class" && !hasEnded(desk.state));
    const link = seatLink(knownLinks(state.id), seat());
    patch(
      body,
      withdrawn && h("p.notice", withdrawalWords([seat().name], withdrawn)),
      left && h("p.notice", leavingWords([seat().name], left)),
      seat().invited !== seat().name && h("p.hint", `${formerName(seat())}.`),
      seat().called && h("p.hint", `Took over from ${seat().name}, under whose name the log has this seat’s bids.`),
      bot && h("p.hint", desk.state.purpose === "class" ? "A bot bids for this seat." : "The server bids what you gave for this seat."),
      ranks && h("p", rankLines(ranks).join("; ")),
      hasLink &&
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
        hasLink && acts["new-link"] && button("button", "New link", newLink),
        acts["give-values"] && button("button", "Set values", setValues),
        offer("seat-a-bot", "button", "Add a bot", {
          title: "Put a bot in this seat",
          action: "Add the bot",
          route: "bots",
          fields: seat().has_values ? undefined : dealingFields,
          body: (range) => ({ seats: [number], ...range }),
        }),
        offer("vacate", "button", "Free the seat", { title: `Free the seat of ${name()}?`, action: "Free the seat", send: vacate }),
        offer("hold", "button", "Hold to its bids", { title: `Go on without ${name()}?`, action: "Go on without them", route: route("hold") }),
        offer("withdraw", "button.danger", "Withdraw", { title: `Withdraw ${name()}?`, action: "Withdraw", route: route("withdraw") }),
      ),
    );
  }

  render();
  const loaded = Promise.all([loadValues(), loadActs()]);
  loaded.then(render, (error) => fill(problem, refusalWords(error)));
  await ask({ title: name(), body: [body, problem], action: null, dismiss: "Close" });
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
