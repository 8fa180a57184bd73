// The view for a screen that the whole room sees: no names, answers or payments, and demand only if it is disclosed.

import { demandTable } from "../charts/demand.js";
import { priceChart } from "../charts/prices.js";
import { address } from "../lib/address.js";
import { persist } from "../lib/api.js";
import { countdown } from "../lib/countdown.js";
import { $, fill, h, patch, table } from "../lib/dom.js";
import { follow, hasEnded } from "../lib/events.js";
import { hasRunningPrices, traitsOf } from "../lib/formats.js";
import { showMoney, showPrice, useCurrency } from "../lib/money.js";
import { hasCutOff, inRates, noticeTables } from "../lib/notice.js";
import { tallyTable } from "../lib/ranks.js";
import { hasTotal, knownAs, supplyColumn } from "../lib/tenders.js";
import { timeWords } from "../lib/times.js";
import { count, own } from "../lib/words.js";
import { shortCode } from "./code.js";
import { figures, formatTitle } from "./labels.js";
import { knownLinks, newRoomLink, qrCode, reachWarning } from "./links.js";
import { roundHistory } from "./market.js";
import { phaseWords } from "./monitor.js";
import { classView, followClass } from "./series/projected.js";
import { actionButton, auctionPath as path, observerToken, operatorPage, showProblem } from "./session.js";

const [MOST_LISTED, MOST_NOTICED] = [12, 3];
const ENDINGS = {
  finished: "The auction has finished. Your own result is on your screen.",
  cancelled: "The auction was cancelled. Nobody gets or pays anything.",
  failed: "The auction ended without a result. Nobody gets or pays anything.",
};
const RANKED_ENDINGS = {
  finished: "The places are given out.",
  cancelled: "The auction was cancelled. Nobody gets a place.",
  failed: "The auction ended without a result. Nobody gets a place.",
};

operatorPage(async (api) => {
  const history = roundHistory(api, `${path}/projector`);
  const [chart, clock] = [priceChart({ height: 330 }), countdown()];
  let state;
  let followed = null;
  let settled = false;
  fill($("#chart"), chart.element);
  fill($("#timing"), clock.element);

  function render() {
    const home = followed?.home ?? state.id;
    const elsewhere = Boolean(followed) && hasGoneOn(followed, state);
    const waiting = state.status === "waiting" && !elsewhere;
    document.title = `${state.name} · Walras`;
    patch($("#invitation"), waiting && invitation(api, state, home, render)).hidden = !waiting;
    patch($("#class"), elsewhere && classView(followed, latecomers(api, home, render))).hidden = !elsewhere;
    // A class is cancelled as it splits, and the next look will find it.
    $("#live").hidden = waiting || elsewhere || (state.purpose === "class" && state.status === "cancelled" && !settled);
    patch($("#late"), followed && !waiting && !elsewhere && shortCodeOf(home, render, "Late? Open"));
    $("#chart").hidden = !hasRunningPrices(state.format) || Boolean(state.ranked);
    patch(
      $("#heading"),
      h("h1", state.name),
      h("p.lede.muted", hasEnded(state) ? (state.ranked ? RANKED_ENDINGS : ENDINGS)[state.status] : phaseWords(state)),
    );
    patch($("#board"), board(state, history.rounds));
    if (!state.ranked) chart.draw({ rules: state, points: history.rounds.filter((round) => round.prices) });
  }

  function keepUp(next) {
    [followed, settled] = [next, hasEnded(state)];
    const [only, ...others] = next.auctions;
    // One auction has a screen of its own, with its chart, which a read-only link does not open.
    if (only && only.id !== state.id && !others.length && !observerToken)
      return location.replace(address(`/auctions/${only.id}/projector`));
    return render();
  }

  function update(next) {
    state = next;
    useCurrency(state.currency);
    clock.set(state.deadline);
    render();
    if (!state.ranked && history.rounds.length < state.round - (hasEnded(state) ? 0 : 1)) {
      persist(() => history.catchUp().then(render)).catch(showProblem);
    }
  }

  update(await api.get(`${path}/projector`));
  if (state.purpose === "class") await followClass(api, keepUp);
  follow(api, {
    stream: `${path}/projector/events`,
    poll: `${path}/projector`,
    onUpdate: update,
    onError: showProblem,
  });
  // The room link may be replaced in the lobby, in another tab.
  addEventListener("storage", render);
  $("#full-screen").hidden = !document.fullscreenEnabled;
  $("#full-screen").onclick = () => document.documentElement.requestFullscreen();
});

function hasGoneOn({ auctions, figures }, state) {
  const isHere = auctions.some(({ id }) => id === state.id);
  return Boolean(figures) || !isHere || (auctions.length > 1 && hasEnded(state));
}

// The room link takes seats, so a read-only link does not bring it.
const roomOf = (home) => (observerToken ? null : knownLinks(home).room);

const shortCodeOf = (home, render, opening) => roomOf(home) && shortCode(roomOf(home), render, opening);

const roomButton = (api, home, render) =>
  !observerToken && actionButton("button.primary.large", "Make a room link", () => newRoomLink(api, home).then(render));

function latecomers(api, home, render) {
  if (!roomOf(home)) return roomButton(api, home, render);
  return h("aside.latecomers.stack.tight", h("h2", "Late?"), qrCode(api, roomOf(home), render), shortCodeOf(home, render));
}

function invitation(api, state, home, render) {
  if (state.ranked) return h(".stack.tight", h("p.eyebrow", knownAs(state)), h("h1", state.name));
  const inviting = !observerToken && (state.open_seats > 0 || home !== state.id);
  const room = inviting && roomOf(home);
  return [
    h(
      ".stack.loose",
      h(".stack.tight", h("p.eyebrow", knownAs(state) ?? formatTitle(state.format)), h("h1", state.name)),
      state.opens_at && h("p.lede", `Opens on ${timeWords(state.opens_at)}.`),
      inviting && h("p.lede", "Scan the code, type your name, and take a seat."),
      room && shortCode(room, render),
      figures(["Seats taken", `${showMoney(state.taken)} of ${showMoney(state.seats)}`]),
      room && reachWarning(room),
    ),
    room ? qrCode(api, room, render) : inviting && roomButton(api, home, render),
  ];
}

function board(state, rounds) {
  if (state.ranked)
    return state.tally ? tallyTable(state.tally) : figures(["Taking part", showMoney(state.seats)]);
  if (hasTotal(state) && state.status === "finished")
    return h("p.lede", "Everyone sees the whole division on their own screen.");
  if (state.statistics && hasCutOff(state)) return noticeTables(state.statistics, state, MOST_NOTICED);
  const goods = state.goods.slice(0, MOST_LISTED);
  const supply = supplyColumn(state, "Supply");
  const price = ({ name }) =>
    own(state.prices, name) === undefined ? "–" : showPrice(state.prices[name], state);
  const priced = (traitsOf(state.format).priced && !inRates(state)) || Object.keys(state.prices ?? {}).length > 0;
  const rows = goods.map((good) => [good.name, supply.cell(good), ...(priced ? [h("b", price(good))] : [])]);
  const disclosed = state.demand && rounds.findLast((round) => round.report.demand)?.report;
  return h(
    ".stack.loose",
    hasEnded(state)
      ? figures(["Rounds", showMoney(state.round)])
      : figures(
          ["Round", showMoney(state.round)],
          state.asked !== null && ["Answered", `${showMoney(state.answered)} of ${showMoney(state.asked)}`],
        ),
    disclosed && !traitsOf(state.format).sealed && !hasEnded(state)
      ? demandTable(goods, disclosed, state)
      : table(
          priced ? "Prices" : "Goods",
          [
            "Good",
            { number: supply.heading },
            ...(priced ? [{ number: state.status === "finished" ? "Final price" : "Price" }] : []),
          ],
          rows,
        ),
    state.goods.length > goods.length &&
      h("p.hint", `And ${count(state.goods.length - goods.length, "other good")}.`),
  );
}
