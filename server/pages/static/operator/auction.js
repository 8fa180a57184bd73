// An auction's own page. It is the lobby, then the live monitor, then the results.

import { kindOf } from "../kinds/index.js";
import { address } from "../lib/address.js";
import { keyed, persist } from "../lib/api.js";
import { countdown } from "../lib/countdown.js";
import { $, announce, fill, h, patch } from "../lib/dom.js";
import { follow, hasEnded } from "../lib/events.js";
import { useCurrency } from "../lib/money.js";
import { hasCutOff } from "../lib/notice.js";
import { openingNotice } from "../lib/particulars.js";
import { activityList, happenings } from "./activity.js";
import { awardCard } from "./award.js";
import { awayButtons } from "./departures.js";
import { downloads } from "./downloads.js";
import { drawings } from "./drawings.js";
import { goodsCard } from "./goods.js";
import { heading, statusBadge } from "./labels.js";
import { replaceSeatLinks, seatLinksAreCurrent } from "./links.js";
import { latecomers, lobby } from "./lobby.js";
import { marketView, roundHistory } from "./market.js";
import { standing } from "./monitor.js";
import { resultsView } from "./results.js";
import { saleCards } from "./sale.js";
import { seatsView } from "./seats.js";
import { seriesCard, wasLeft } from "./series/card.js";
import { auctionPath as path, observerToken, operatorPage, showProblem } from "./session.js";
import { controls, extendButton } from "./steering.js";

operatorPage(async (api) => {
  const [state, scenario] = await Promise.all([api.get(path), api.get(`${path}/scenario`)]);
  const desk = { api, state, scenario, command, refresh, render };
  const steering = !observerToken;
  useCurrency(state.currency);
  if (steering && !seatLinksAreCurrent(state)) replaceSeatLinks(state, { seats: {}, reissued: {} });
  const sale = saleCards(desk);
  const series = seriesCard(desk);
  const history = roundHistory(api, path);
  const extras = drawings();
  const [showMarket, seats, results] = [
    marketView($("#market"), extras.elements),
    seatsView(desk),
    resultsView(render),
  ];
  const award = awardCard(desk);
  fill($("#award"), award.element);
  const clock = countdown();
  fill($("#timing"), clock.element, steering && extendButton(desk));
  const projector = address(`${path}/projector${steering ? "" : `#${observerToken}`}`);
  const notice = address(`${path}/notice${steering ? "" : `#${observerToken}`}`);
  let updates = 0;
  let charted = null;

  async function command(route, body, query, key) {
    const sender = key ? keyed(api, key) : api;
    await take(() => sender.post(`${path}/${route}`, body, query));
  }

  function refresh() {
    return take(() => api.get(path));
  }

  async function take(request) {
    const before = updates;
    const reply = await request();
    // Once the stream has spoken meanwhile, the reply may be the older of the two.
    if (updates === before) update(reply);
  }

  function update(next) {
    const previous = desk.state;
    if (next.edited !== previous.edited) return location.reload();
    desk.state = next;
    updates++;
    if (next.status !== previous.status) announce(`The auction is now ${next.status}.`);
    clock.set(next.deadline);
    render();
    persist(chart).catch(showProblem);
  }

  async function chart() {
    const { status, round, result, seats: seated } = desk.state;
    const stage = `${round} ${status}`;
    if (status === "waiting" || stage === charted) return;
    // People who join by the room link rename their seats, up to the start.
    if (seated.some((seat) => seat.name !== desk.scenario.bidders[seat.number].name)) {
      desk.scenario = await api.get(`${path}/scenario`);
    }
    if (desk.state.ranked || !hasPriceChart(desk.state)) return render();
    const rounds = await history.catchUp();
    if (stage !== `${desk.state.round} ${desk.state.status}`) return;
    showMarket({
      scenario: desk.scenario,
      rounds,
      open: desk.state.window && !desk.state.settlement && { round: desk.state.round, question: desk.state.window },
      allocation: status === "finished" ? result.allocation : null,
    });
    // These drawings need the last round in full, which the brief rounds leave out.
    if (kindOf(rounds.at(-1)).drawing) {
      const { items } = await api.get(`${path}/rounds`, { after: rounds.length - 1, limit: 1 });
      if (items[0].round === rounds.length) extras.draw(items[0], desk.scenario);
    }
    charted = stage;
  }

  function render() {
    const { state } = desk;
    const [waiting, ended] = [state.status === "waiting", hasEnded(state)];
    const live = !waiting && !ended;
    const told = happenings(state, desk.scenario);
    document.title = `${state.name} · Walras`;
    patch(
      $("#heading"),
      heading(state, [statusBadge(state.status), !steering && h("span.badge", "Read-only")]),
      h(
        ".row",
        state.acts.edit && h("a.button", { href: address(`${path}/edit`), key: "edit" }, "Edit"),
        steering &&
          state.status === "finished" &&
          h("a.button", { href: address(`${path}/statements`), key: "statements" }, "Statements"),
        state.result?.statistics && h("a.button", { href: notice, key: "notice" }, "Notice of results"),
        h("a.button", { href: projector, target: "_blank", key: "projector" }, "Projector"),
        state.round > (ended ? 0 : 1) &&
          h("a.button", { href: address(`${path}/replay`), class: ended && "primary", key: "replay" }, state.ranked ? "Audit" : "Replay"),
        controls(desk),
      ),
    );
    patch(
      $("#warnings"),
      waiting && state.opens_at && openingNotice(state.opens_at),
      waiting && state.warnings.map((warning) => h("p.notice.warn", warning)),
    );
    show("#lobby", steering && waiting && lobby(desk));
    show("#goods", waiting && goodsCard(desk.scenario, render));
    award.show();
    $("#progress").hidden = !live || Boolean(state.acts.award);
    $("#timing").hidden = !state.deadline;
    patch($("#standing"), live && [standing(state), awayButtons(desk)]);
    show("#results", ended && !wasLeft(state) && results(desk.scenario, state.result));
    show("#series", steering && series());
    $("#market").hidden = !state.round || Boolean(state.ranked) || !hasPriceChart(state);
    show("#seats", [seats(), steering && live && latecomers(desk)]);
    show("#activity", told.length > 0 && activityList(told));
    patch($("#sale"), sale());
    show("#downloads", state.round > 0 && downloads(api, state));
  }

  update(state);
  if (!hasEnded(state))
    follow(api, { stream: `${path}/events`, poll: path, onUpdate: update, onError: showProblem });
});

/** In a tender the price that clears the market may be a rejected bid, and would only mislead. */
const hasPriceChart = (state) => !hasCutOff(state) && state.status !== "closed";

function show(selector, content) {
  patch($(selector), content).hidden = !content;
}
