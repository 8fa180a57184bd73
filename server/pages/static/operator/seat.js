// One seat, in a dialog: its link, its play values, a bot for it, and withdrawal.

import { ask } from "../lib/dialog.js";
import { field, fill, h, patch } from "../lib/dom.js";
import { hasEnded } from "../lib/events.js";
import { takesOneLot } from "../lib/formats.js";
import { typedMoney } from "../lib/money.js";
import { own, valuationWords } from "../lib/words.js";
import { keepLinks, knownLinks, linkBox, qrCode, seatLink } from "./links.js";
import { addBots } from "./lobby.js";

const MOST_LINES = 12;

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
        .then(render, (error) => fill(problem, error.message));
    return h(selector, { type: "button", key: label, onclick }, label);
  };

  async function reissue() {
    const { link } = await api.post(`${path}/link`);
    keepLinks(state.id, { [seat().claimed ? "reissued" : "seats"]: { [number]: link } });
  }

  function newLink() {
    if (seat().free) return reissue();
    const warning =
      "The present link stops working, also for whoever has it open. The seat keeps its answers.";
    return ask({ title: "Make a new link?", body: warning, action: "Make a new link", act: reissue });
  }

  function withdraw() {
    const warning =
      "This cannot be undone. The auction goes on, and ends as it would have without this bidder.";
    const act = () => desk.command(`seats/${number}/withdraw`);
    return ask({ title: `Withdraw ${seat().name}?`, body: warning, action: "Withdraw", danger: true, act });
  }

  async function loadValues() {
    valuation = seat().has_values ? (await api.get(`${path}/values`)).valuation : null;
  }

  function setValues() {
    const save = async (entered) => {
      await api.put(`${path}/values`, entered);
      valuation = entered;
    };
    return editValues(desk.scenario, valuation, save);
  }

  function render() {
    const { bot, free, withdrawn } = seat();
    const link = seatLink(knownLinks(state.id), seat());
    const open = !withdrawn && !hasEnded(desk.state);
    const lines = valuation ? valuationWords(valuation, desk.scenario) : [];
    patch(
      body,
      withdrawn && h("p.notice", `Withdrawn (${withdrawn}).`),
      bot && h("p.hint", "A bot bids for this seat."),
      !bot &&
        link &&
        h(
          ".room",
          { key: "link" },
          qrCode(api, link, render),
          h(
            ".stack.tight",
            h("p.hint", "Whoever has this link bids from this seat."),
            linkBox("Personal link", link),
          ),
        ),
      !bot &&
        !link &&
        h(
          "p.hint",
          `${seat().claimed ? "This seat is taken." : "A link shows only in the browser that made it."} If its link is lost, make a new one.`,
        ),
      lines.length > 0 &&
        h(
          ".notice",
          { key: "values" },
          h("b", "Values to play with"),
          h(
            "ul",
            lines.slice(0, MOST_LINES).map((line) => h("li", line)),
            lines.length > MOST_LINES && h("li", "…"),
          ),
        ),
      h(
        ".row",
        { key: "actions" },
        !bot && button("button", "New link", newLink),
        open && !bot && isPlainBuyer(desk.scenario, number) && button("button", "Set values", setValues),
        open && free && button("button", "Add a bot", () => addBots(desk, [number]).then(loadValues)),
        open && button("button.danger", "Withdraw", withdraw),
      ),
    );
  }

  render();
  loadValues().then(render, (error) => fill(problem, error.message));
  await ask({ title: seat().name, body: [body, problem], action: null, dismiss: "Close" });
}

function isPlainBuyer(scenario, number) {
  const sells = Object.keys(scenario.bidders[number].may_sell).length > 0;
  return !sells && !scenario.trades.length && scenario.goods.length <= 50;
}

function editValues(scenario, valuation, save) {
  const single = takesOneLot(scenario.format);
  const inputs = scenario.goods.map(({ name }) => {
    const given = ["marginal", "unit-demand"].includes(valuation?.kind)
      ? own(valuation.values, name, [])
      : [];
    return [name, h("input", { value: [given].flat().join(" "), placeholder: "not wanted" })];
  });
  const limit = h("input", {
    type: "number",
    min: 0,
    value: valuation?.limit ?? "",
    placeholder: "no limit",
  });
  const act = () => {
    const read = (text) => (single ? typedMoney(text) : text.split(/[,;]?\s+|;/).map(typedMoney));
    const entered = inputs
      .filter(([, input]) => input.value.trim())
      .map(([name, input]) => [name, read(input.value.trim())]);
    const values = Object.fromEntries(entered);
    return save(
      single
        ? { kind: "unit-demand", values }
        : { kind: "marginal", values, limit: limit.value ? Number(limit.value) : null },
    );
  };
  const hint = single
    ? "What each good is worth to this seat."
    : "What the first, second and further lots are worth to this seat, such as 90 60 25.";
  const body = [
    h("p.hint", hint),
    inputs.map(([name, input]) => field(name, input)),
    !single && field("Most lots in all", limit),
  ];
  return ask({ title: "Set values", body, action: "Save", act });
}
