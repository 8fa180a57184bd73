// The bidder's page. One card is on the stage at a time, and it is replaced only when there is something
// else to say, so that no update from the server touches what is being typed.

import { kindOf } from "../kinds/index.js";
import { Api, linkToken, SHORT_WAIT_MS } from "../lib/api.js";
import { countdown } from "../lib/countdown.js";
import { $, announce, fill, h, patch } from "../lib/dom.js";
import { follow } from "../lib/events.js";
import { refusalWords } from "../lib/messages.js";
import { board } from "./board.js";
import { Desk } from "./desk.js";
import { followOnward } from "./onward.js";
import { isOut, leftCard, outCard } from "./out.js";
import { questionCard } from "./question.js";
import { rankedBoard, rankedCard } from "./ranked.js";
import { resultCard } from "./result.js";
import { mustAccept, saleBoard, saleNotices, termsCard } from "./sale.js";
import { ownKey } from "./secret.js";
import { tenderScene } from "./tender.js";
import { valuesCard } from "./values/card.js";
import { outdatedWords } from "./values/outdated.js";
import {
  lobbyCard,
  noteCard,
  notices,
  proxyCard,
  unattendedCard,
  waitCard,
  withdrawnCard,
} from "./waiting.js";

const MODES = { device: "From my values", hand: "By hand", hosted: "While I’m away" };

const desk = new Desk(new Api(linkToken(), SHORT_WAIT_MS, { "Walras-Key": ownKey() }), draw);
const clock = countdown();
let staged;
let shown;
let timed;
let closed = false;

/** `[what it depends on, how to make it]` for the card that belongs on the stage. */
function scene(state, question) {
  const { status, seat, result, answered } = state;
  if (state.auction.ranked) return [["ranked", status, seat.withdrawn, result && state.receipt], () => rankedCard(state)];
  if (seat.withdrawn) return [["withdrawn"], () => withdrawnCard(state)];
  if (result) return [["result", state.receipt, desk.known], () => resultCard(state, desk)];
  if (seat.open && !seat.claimed && !seat.left && (state.auction.round <= 1 || seat.proxy))
    return [["lobby", false, false], () => lobbyCard(state, desk)];
  if (mustAccept(state)) return [["terms"], () => termsCard(state, desk)];
  const inTender = tenderScene(state, desk);
  if (inTender) return inTender;
  if (desk.hasLeft) return [["left", seat, state.auction.settlement], () => leftCard(desk)];
  const { mode, editing, known } = desk;
  const values = [["values", mode, !desk.entered.read() && known], () => valuesCard(desk)];
  const way = [mode, desk.kept.read().unattended];
  if (editing === mode) return values;
  if (seat.proxy) return [["proxy", status === "waiting", desk.delegated], () => proxyCard(state, desk)];
  if (!state.question && isOut(desk)) return [["out", state.auction.settlement, way], () => outCard(desk)];
  if (desk.entering && (seat.claimed || status !== "waiting")) return values;
  if (status === "waiting" || !state.auction.round)
    return [["lobby", seat.claimed, seat.claimed && way], () => lobbyCard(state, desk)];
  if (question) return [[question, way, known], () => questionCard(question, desk)];
  if (desk.unattended) return [["unattended"], () => unattendedCard(desk)];
  const why = answered || state.question ? "answered" : "unasked";
  return [["wait", why, status, way], () => waitCard(why, status, desk)];
}

function draw() {
  if (closed) return;
  const { state, question } = desk;
  const { auction, seat, result } = state;
  followOnward(desk.api, state);
  if (state.next) return;
  const [parts, make] = scene(state, question);
  const outdated = outdatedWords(desk.kept.read());
  const playing = !result && !seat.withdrawn && !auction.ranked;
  document.title = `${question ? "● Your turn · " : ""}${auction.name} · Walras`;
  patch($("#bidder"), seat.called ?? seat.name);
  patch($("#auction"), auction.name);
  patch($("#progress"), progress(state));
  // The time left is as of when the state came, so an old state must not wind the clock back.
  if (timed !== state) clock.set(playing ? auction.deadline : null);
  timed = state;
  if (["out", "left"].includes(parts[0])) clock.set(null);
  patch(
    $("#notices"),
    saleNotices(state),
    parts[0] === "values" && outdated && h("p.notice.warn", { key: "outdated" }, outdated),
    !auction.ranked && notices(state, desk),
    kindOf(state.last_round).lastRound?.(state.last_round, desk.places),
    desk.trouble && playing && h("p.notice.warn", { key: "trouble" }, refusalWords(desk.trouble)),
    parts[0] === "values" && h("p.notice", { key: "open" }, waitingWords(state, question)),
  );
  $("#modes").hidden = !playing || seat.accepted === false || desk.hasLeft || desk.modes.length < 2 || Boolean(seat.submitted) || state.status === "closed";
  const modeButton = (mode) =>
    h(
      "button",
      { type: "button", "aria-pressed": mode === desk.mode, onclick: () => desk.choose(mode) },
      MODES[mode],
    );
  patch($("#modes"), desk.modes.map(modeButton));
  patch($("#board"), auction.ranked ? rankedBoard(state) : board(state, desk, parts[0] === "values"), saleBoard(state, draw));
  $("#page").hidden = false;
  $("#loading").hidden = true;

  const key = JSON.stringify(parts);
  // Once values are being typed, the form stays, whatever the operator deals.
  const typing =
    parts[0] === "values" && staged?.startsWith(`["values","${desk.mode}"`) && desk.entered.read();
  if (key !== staged && !typing) stage((shown = make()), staged === undefined);
  staged = key;
  shown.refresh?.();
}

function waitingWords({ status }, question) {
  if (status === "waiting") return "You have a seat. The auction has not started.";
  return question && `Round ${question.round} is waiting for you.`;
}

function progress({ status, auction, result }) {
  if (result) return { finished: "Finished", failed: "Failed", cancelled: "Cancelled" }[status];
  if (status === "waiting") return "Not started";
  if (auction.ranked) return "Under way";
  if (!auction.round) return "Starting";
  if (status === "closed") return "Closed";
  if (auction.closes_at) return "Open for bids";
  return `Round ${auction.round}${status === "paused" ? " · paused" : auction.settlement ? " · what if" : ""}`;
}

/** The focus follows to the new card only if it was on the old one. */
function stage({ element, title }, first) {
  const follows = $("#stage").contains(document.activeElement) || document.activeElement === document.body;
  fill($("#stage"), element);
  if (first) return;
  if (!follows) return announce(title);
  $("#stage-title").focus({ preventScroll: true });
  if (element.getBoundingClientRect().top < 0) scrollTo(0, 0);
}

function refused(error) {
  let text = error ? refusalWords(error) : "It is cut short. Copy the whole of it again.";
  if (error?.status === 403) text = "It is not a bidder’s link. Ask the operator for a link to a seat.";
  closed = true;
  $("#loading").hidden = true;
  fill($("#page"), noteCard("This link does not open a seat.", text).element).hidden = false;
}

$("#timing").append(clock.element);
addEventListener("hashchange", () => location.reload());
if (desk.api.token)
  follow(desk.api, { stream: "/seat/events", poll: "/seat", onUpdate: desk.update, onError: refused });
else refused();
