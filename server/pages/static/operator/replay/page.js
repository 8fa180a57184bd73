// Step through a stored auction. The charts need every round in brief; a round in full is fetched when it is shown.

import { address } from "../../lib/address.js";
import { $, fill, h, patch } from "../../lib/dom.js";
import { hasEnded } from "../../lib/events.js";
import { traitsOf } from "../../lib/formats.js";
import { plainly } from "../../lib/messages.js";
import { showMoney, useCurrency } from "../../lib/money.js";
import { count } from "../../lib/words.js";
import { happenings } from "../activity.js";
import { drawings } from "../drawings.js";
import { heading } from "../labels.js";
import { marketView, roundHistory } from "../market.js";
import { everyonesRanks } from "../places.js";
import { resultsView } from "../results.js";
import { auctionPath as path, operatorPage, showProblem } from "../session.js";
import { shelf } from "../../lib/shelf.js";
import { answersView } from "./answers.js";
import { story } from "./story.js";

const MOST_KEPT = 50;
const [SLOWEST_MS, FASTEST_MS, WHOLE_MS] = [1200, 60, 30_000];

operatorPage(async (api) => {
  const [state, scenario, rounds] = await Promise.all([
    api.get(path),
    api.get(`${path}/scenario`),
    roundHistory(api, path).catchUp(),
  ]);
  useCurrency(state.currency);
  document.title = `Replay of ${state.name} · Walras`;
  fill(
    $("#heading"),
    heading(state, h("span.badge", state.ranked ? "Audit" : "Replay")),
    h("a.button", { href: address(path) }, "Back to the auction"),
  );
  if (!rounds.length)
    return fill($("#story"), h("p.lede", "No round has closed, so there is nothing to replay."));
  audit(api, state, scenario);
  if (state.ranked) return showPlaces(state, scenario);

  const fullRound = roundStore(api);
  const extras = drawings();
  const showMarket = marketView($("#market"), extras.elements, $("#answers"));
  const [answers, results] = [answersView(() => render()), resultsView(() => render())];
  let render;

  async function show(number) {
    const last = number === rounds.length;
    const allocation = last && state.status === "finished" ? state.result.allocation : null;
    showMarket({ scenario, rounds, cursor: number, allocation });
    // Settlement rounds leave the ledger as the clearing left it.
    const cleared = rounds.slice(0, number).findLast((round) => !round.settlement).round;
    const [round, { report: books }] = await Promise.all([fullRound(number), fullRound(cleared)]);
    if (number !== Number($("#slider").value)) return;
    const { lede, details } = story(round, rounds[number - 2]?.report, scenario);
    const events = state.events.filter((event) => event.round === number);
    // The first notes are one for each departure, which an event tells already.
    const byTheHouse = { ...round.report.struck, ...round.report.held };
    const notes = (round.legs ?? [round]).flatMap(({ withdrawn, left, report }) => {
      const gone = Object.keys({ ...withdrawn, ...left });
      const news = report.notes?.filter((_, at) => at >= gone.length || Object.hasOwn(byTheHouse, gone[at]));
      return (news ?? []).map((text) => ({ round: number, text }));
    });
    const told = happenings({ events, notes }, scenario).reverse();
    patch(
      $("#story"),
      h("p.lede", lede),
      h("p.muted", [...details, ...told.map(({ text }) => text)].join(" ")),
    );
    extras.draw(round, scenario);
    render = () => {
      patch($("#answers"), answers(round, books, scenario));
      patch($("#results"), last && state.result && results(scenario, state.result));
    };
    render();
  }

  await player(rounds.length, show);
});

/** The rounds of an auction by ranks hold only points, so what went in and what came out stand for them. */
function showPlaces(state, scenario) {
  const [paged, results] = [shelf(30, render), resultsView(render)];
  function render() {
    patch($("#answers"), everyonesRanks(scenario, paged));
    patch($("#results"), state.result && results(scenario, state.result));
  }
  render();
}

/** Wire up the slider and its buttons to `show(round)`, and show the round that the address names. */
function player(total, show) {
  const [slider, play] = [$("#slider"), $("#play")];
  const pace = Math.max(FASTEST_MS, Math.min(SLOWEST_MS, WHOLE_MS / total));
  const at = () => Number(slider.value);
  let playing = null;
  let bookmark;

  function go(number) {
    slider.value = number;
    const position = `Round ${showMoney(at())} of ${showMoney(total)}`;
    slider.ariaValueText = position;
    patch($("#position"), position);
    // Browsers throttle a page that changes its address many times a second.
    clearTimeout(bookmark);
    bookmark = setTimeout(() => history.replaceState(null, "", `?round=${at()}`), 400);
    return show(at()).catch((error) => {
      pause();
      showProblem(error);
    });
  }

  function pause() {
    playing = null;
    play.textContent = "Play";
    $("#story").ariaLive = "polite";
  }

  async function run() {
    const mine = (playing = {});
    play.textContent = "Pause";
    $("#story").ariaLive = "off";
    for (let number = at() === total ? 1 : at() + 1; playing === mine; number++) {
      await go(number);
      if (number === total && playing === mine) pause();
      else await new Promise((resolve) => setTimeout(resolve, pace));
    }
  }

  const jump = (to) => () => {
    pause();
    go(to());
  };
  slider.max = total;
  slider.oninput = jump(at);
  $("#back").onclick = jump(() => at() - 1);
  $("#forward").onclick = jump(() => at() + 1);
  play.onclick = () => (playing ? pause() : run());
  $("#player").hidden = total === 1;
  pause();
  return go(Number(new URLSearchParams(location.search).get("round")) || 1);
}

/** A function from a round's number to the round in full, which keeps the latest few. */
function roundStore(api) {
  const kept = new Map();
  return async (number) => {
    const page = kept.get(number) ?? api.get(`${path}/rounds`, { after: number - 1, limit: 1 });
    kept.delete(number);
    kept.set(number, page);
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
    page.catch(() => kept.delete(number));
    return (await page).items[0];
  };
}

async function audit(api, state, scenario) {
  const show = (...content) => fill($("#verdict"), content);
  show(h("p.notice", "Auditing the log…"));
  try {
    const { ok, problems, reservations, flags, rerun } = await api.get(`${path}/audit`);
    const list = (findings) => h("ul", findings.map((finding) => h("li", plainly(finding))));
    if (!ok) return show(h(".notice.bad", h("b", "The audit failed."), list(problems)));
    if (reservations.length)
      return show(
        h(
          ".notice.warn",
          h("b", "The audit passes with reservations. "),
          traitsOf(scenario.format).packages
            ? "It found no fault, but could not confirm everything:"
            : "The log says that an earlier release of Walras wrote it. These findings would fail a log of this release:",
          list(reservations),
        ),
      );
    const follows = traitsOf(scenario.format).priced
      ? "the market clears, and every payment follows from the answers"
      : "and the result follows from the answers";
    const found = [
      state.status === "finished"
        ? `The log is unaltered, ${state.ranked ? "and the places follow from it" : follows}.`
        : "The log is unaltered and every answer in it is valid.",
      rerun === "same" && `Run again, the auction ${state.ranked ? "ends the same way" : "asks the same questions"}.`,
      flags.length &&
        `${count(flags.length, "answer contradicts", "answers contradict")} an earlier one, first in round ${flags[0].round}.`,
    ];
    show(
      h(
        "p.notice.good",
        h("b", hasEnded(state) ? "The audit passed. " : "The audit passes so far. "),
        found.filter(Boolean).join(" "),
      ),
    );
  } catch (error) {
    show(h("p.notice.warn", `The audit could not be run. ${error.message}`));
  }
}
