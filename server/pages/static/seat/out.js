// A bidder who has nothing more to say: out of a rising auction, or held to its bids after leaving.

/** @import { Desk, Good } from "../types.js" */

import { kindOf } from "../kinds/index.js";
import { askCurrent } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { money } from "../lib/money.js";
import { own } from "../lib/words.js";
import { wantedAt } from "../answers/standing.js";
import { past, ranges } from "../sets/best.js";
import { readBest } from "../sets/best_wire.js";
import { ticksAt } from "../sets/known_ties.js";
import { sentBids } from "./sent.js";
import { card, deviceButtons, LEAVINGS } from "./waiting.js";

const COME_BACK = "You can close this page, and come back by the same link for the result.";
const STRUCK =
  "All your answers are struck out. You will get nothing and pay nothing, and lose whatever you had won so far.";

/**
 * Whether a seat that wants nothing can never want anything again: it only buys, and prices only rise.
 * @param {Desk["places"]} places
 */
export const canDropOut = ({ rules, open }) =>
  traitsOf(rules.format).only_rises &&
  open.every(
    (/** @type {Good} */ { sign, fewest, start, reserve }) =>
      sign > 0 && !fewest && reserve !== null && !money(start ?? reserve).compare(reserve),
  );

/**
 * Whether the seat's last answer leaves it wanting nothing at the prices now.
 * @param {Desk} desk
 */
export function isOut({ places, history, state }) {
  if (kindOf(state.last_round).isOut?.(state.last_round, places)) return true;
  const last = canDropOut(places) && history.items.findLast(({ question }) => !question.settlement);
  if (!last) return false;
  const { question, answer } = last;
  // The house erases an answer to a window, so only the page that sent it can tell.
  if (question.kind === "window")
    return Boolean(answer.valuation) && wantsNone(places, wantedAt(places, answer.valuation, question, state.auction.prices));
  const [start, now] = [question, state.auction].map(({ prices }) =>
    ticksAt(places, { ...question, prices }, 0),
  );
  const risen = now.map((ticks, place) => ticks - start[place]);
  if (risen.some((ticks) => ticks < 0)) return false;
  // The house left the leg where the first of its goods stopped. Others may have gone on, unasked.
  const moved = risen.filter((_, place) => own(question.direction, places.goods[place]?.name));
  const reached = moved.length ? Math.min(...moved) : 0;
  const change = answer.changes?.findLast((/** @type {{ after: number }} */ { after }) => after <= reached);
  const best = readBest(places, change?.demand ?? answer.demand ?? question.standing);
  const since = ticksAt(places, question, change?.after ?? 0);
  return wantsNone(
    places,
    past(
      best,
      now.map((ticks, place) => ticks > since[place]),
    ),
  );
}

/** @type {(places: Desk["places"], best: import("../sets/best.js").Best) => boolean} */
function wantsNone({ goods }, best) {
  const { high } = ranges(best);
  return goods.every((/** @type {Good} */ { place }) => !high[place]);
}

/** @param {Desk} desk */
export function outCard(desk) {
  const { binding, format, payments, goods, settlement } = desk.state.auction;
  const { by_path: byPath, truthful } = paymentRule(payments);
  const held = binding || settlement;
  // With one good, any price that the house goes back to is one that this seat has answered for.
  const whatIf = truthful && goods.length > 1 && !traitsOf(format).explained.length;
  const needed = whatIf || (!held && goods.length > 1);
  const could = [
    whatIf && "Once prices are final you may be asked a few “what if” questions. They set only what the winners pay.",
    !settlement &&
      `If ${binding ? "the operator strikes out another bidder" : "another bidder leaves"}, prices may go back. You could then still get something, at a price that you agreed to.`,
  ].filter(Boolean);
  return card(
    "You are out.",
    h(
      "p",
      `The prices have passed what you would pay. As things stand you get nothing${byPath ? ", though this auction’s payment rule may still bill or pay you" : " and pay nothing"}.`,
    ),
    needed ? h("p.notice.warn", h("b", "Please keep this page open. "), awayWords(desk)) : h("p", COME_BACK),
    could.length > 0 &&
      h(
        ".outcome",
        h("b", "What could still happen"),
        h(
          "ul",
          could.map((text) => h("li", text)),
        ),
      ),
    needed && deviceButtons(desk),
    needed && h(".row", h("button", { type: "button", onclick: desk.leave }, "Ask me nothing more")),
  );
}

/**
 * What becomes of questions that nobody is there to answer.
 * @param {Desk} desk
 */
function awayWords({ state }) {
  const { round_seconds: seconds, on_timeout: late } = state.auction;
  const wait = seconds && late === "withdraw" ? "until the round’s time runs out" : "for your answer";
  return `You may be asked again, and then everyone waits ${wait}. If you have to go, choose “Ask me nothing more” first.`;
}

/** @param {Desk} desk */
export function leftCard(desk) {
  const { seat, auction } = desk.state;
  return card(
    seat.at_budget ? "You have reached your budget." : own(LEAVINGS, seat.left, "You have left."),
    h("p", `You will be asked nothing more. ${heldWords(auction)}`),
    traitsOf(auction.format).sealed && sentBids(desk),
    h("p.hint", COME_BACK),
  );
}

/** @param {Desk["state"]["auction"]} auction */
function heldWords({ settlement, format, may_sell: selling }) {
  const { packages, sealed, fields } = traitsOf(format);
  if (fields.blocks) return "You still get your blocks side by side. Whatever you have bid for their place stands.";
  if (packages && !sealed)
    return `Your bids so far stand, and one of them may ${settlement ? "have won" : "still win"}. You never pay more than you bid.`;
  if (settlement)
    return "The prices and who gets what are final, so you still get and pay for whatever you have won.";
  if (sealed)
    return "Whatever you have sent stands, and can still win and be charged. If you have sent nothing, you get nothing.";
  if (Object.values(selling).some(Boolean))
    return "Your bids and offers so far stand, so you may still buy or sell, at prices no worse than you agreed to.";
  return "Your bids so far stand. You let go of whatever rises further, but keep and pay for what nobody else wants. You never pay more than you said.";
}

/**
 * Ask whether to leave, saying what the server says that it would do.
 * @param {Desk} desk
 */
export function askToLeave(desk) {
  function describe() {
    const { auction, leaving } = desk.state;
    const held = leaving !== "struck";
    return (
      leaving && {
        title: held ? "Stop bidding?" : "Leave the auction?",
        body: `${held ? heldWords(auction) : STRUCK} You cannot come back.`,
        action: held ? "Stop for good" : "Leave for good",
        dismiss: "Stay",
        danger: true,
        act: async () => desk.update(await desk.api.post("/seat/withdraw", undefined, { expect: leaving })),
      }
    );
  }
  return askCurrent(describe, async () => desk.update(await desk.api.get("/seat")));
}
