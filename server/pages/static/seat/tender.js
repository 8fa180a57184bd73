// A seat in a tender: its list until the close, and then the wait for the award.

import { persist } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { RECEIPT_WORDS } from "../lib/results.js";
import { exactTimeWords, timeWords } from "../lib/times.js";
import { questionCard } from "./question.js";
import { sentBids } from "./sent.js";
import { card } from "./waiting.js";

/** @typedef {Record<string, any>} Desk */
/** @typedef {Record<string, any>} State */

/**
 * As `scene` in page.js, or null where this is no tender's moment.
 * @param {State} state
 * @param {Desk} desk
 */
export function tenderScene({ status, auction, seat }, desk) {
  const isOver = status === "closed" || (auction.closes_at && status !== "waiting" && !auction.deadline);
  if (isOver) return [["closed", status, seat.submitted], () => closedCard(desk)];
  if (!seat.submitted || seat.left) return null;
  // A list that was sent from elsewhere meanwhile ends the amending, since it is not the one being changed.
  if (desk.amending?.amends === seat.submitted.revision) return [["amending", desk.amending], () => amendingCard(desk)];
  return [["sent", seat.submitted, auction.closes_at], () => sentCard(desk)];
}

/** @param {Desk} desk */
function sentCard(desk) {
  const { auction, seat, answered } = desk.state;
  const { revision } = seat.submitted;
  const amend = async () => {
    const { items } = await persist(() => desk.api.get("/seat/answers", { limit: 1 }));
    amending(desk, { ...answered, amends: revision, bids: items[0]?.answer.bids });
  };
  const takeBack = () =>
    ask({
      title: "Take back all your bids?",
      body: "You will get nothing and pay nothing, unless you bid again before the close.",
      action: "Take them back",
      danger: true,
      act: () => desk.answer(answered, { bids: [], revision: revision + 1 }),
    });
  return card(
    "Your list is in.",
    h("p", "You can amend it or take it back until ", h("b", timeWords(auction.closes_at)), "."),
    sentBids(/** @type {any} */ (desk)),
    h(".ways", h("button.primary", { type: "button", onclick: amend }, "Amend"), h("button", { type: "button", onclick: takeBack }, "Take back")),
    listReceipt(seat.submitted),
  );
}

/**
 * @param {Desk} desk
 * @param {object | null} question
 */
function amending(desk, question) {
  Object.assign(desk, { amending: question, trouble: null });
  desk.update(desk.state);
}

/** @param {Desk} desk */
function amendingCard(desk) {
  const made = questionCard(desk.amending, desk);
  const onclick = () => {
    desk.drafts.write(null);
    amending(desk, null);
  };
  made.element.append(h("button.quiet", { type: "button", onclick }, "Keep the list as it was"));
  return made;
}

/** @param {Desk} desk */
function closedCard(desk) {
  const { status, seat } = desk.state;
  return card(
    "Bidding has closed.",
    h("p.pulse", status === "closed" ? "Waiting for the operator’s award." : "Working out the result."),
    seat.left && !seat.submitted ? h("p", "You sent no bids in time, so you get nothing and pay nothing.") : sentBids(/** @type {any} */ (desk)),
    seat.submitted && listReceipt(seat.submitted),
    h("p.hint", "You can close this page, and come back by the same link for the result."),
  );
}

/** @param {{ revision: number, at: string, receipt: { seq: number, hash: string } }} submitted */
const listReceipt = ({ revision, at, receipt }) =>
  h(
    ".receipt",
    h("h3", `Receipt for revision ${revision}`),
    h("p.small", `Received ${exactTimeWords(at)}`),
    h("code", `${receipt.seq}:${receipt.hash}`),
    h("p.hint", RECEIPT_WORDS),
  );
