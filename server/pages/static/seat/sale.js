// What a real sale adds to the bidder's page: terms, descriptions, notices, notifications and the statement.

import { address } from "../lib/address.js";
import { fill, h } from "../lib/dom.js";
import { refusalWords } from "../lib/messages.js";
import { useCurrency } from "../lib/money.js";
import { describedGoods, noticeList, openingNotice, termsBox } from "../lib/particulars.js";
import { notificationSwitch, notifyOfNews } from "./notifications.js";
import { earlierSeats } from "./onward.js";

/** @typedef {Record<string, any>} State */

const MOVING = ["bidder", "round", "settlement", "prices", "demand", "deadline", "withdrawals"];

/** @param {State} state */
const rulesOf = ({ auction }) =>
  JSON.stringify(Object.entries(auction).filter(([field]) => !MOVING.includes(field)));

/**
 * Call this with each state before the page draws from it. True if the page is being loaded anew instead.
 * @param {State} state
 * @param {State | undefined} before
 */
export function takeNews(state, before) {
  useCurrency(state.auction.currency);
  // The operator has edited the auction, and every form on the page was made for the old one.
  if (before?.status === "waiting" && rulesOf(before) !== rulesOf(state)) {
    location.reload();
    return true;
  }
  if (before) notifyOfNews(state, before);
  return false;
}

/**
 * Whether the terms belong on the stage. In the lobby the name comes first.
 * @param {State} state
 */
export const mustAccept = ({ seat, status }) =>
  seat.accepted === false && !seat.left && (seat.claimed || status !== "waiting");

/**
 * @param {State} state
 * @param {{ api: import("../lib/api.js").Api, update(state: State): void }} desk
 */
export function termsCard({ auction: { terms } }, { api, update }) {
  const title = "Before you bid";
  const problem = h("p.notice.bad", { role: "alert" });
  const onclick = () =>
    api.post("/seat/terms", { terms }).then(update, (error) => fill(problem, refusalWords(error)));
  const element = h(
    "section.card.stack",
    { "aria-labelledby": "stage-title" },
    h("h2", { id: "stage-title", tabindex: -1 }, title),
    termsBox(terms),
    problem,
    h("button.primary.large", { type: "button", onclick }, "I accept these terms"),
    h("p.hint", "Your acceptance and its time go into the auction’s log."),
  );
  return { title, element };
}

/** @param {State} state */
export const saleNotices = ({ status, auction, notices, seat }) => [
  seat.told && h("p.notice.warn", { key: "told" }, seat.told),
  status === "waiting" && auction.opens_at && openingNotice(auction.opens_at),
  noticeList(notices),
];

/**
 * What stands under the board.
 * @param {State} state
 * @param {() => void} redraw
 */
export function saleBoard(state, redraw) {
  const { auction, result, seat, status } = state;
  const goods = describedGoods(auction);
  return [
    status === "finished" &&
      h("a.button", { key: "statement", href: address(`/seat/statement${location.hash}`) }, "Your statement"),
    goods && h("section.card.stack", { key: "goods", "aria-label": "About the goods" }, h("h2", "About the goods"), goods),
    auction.terms && !mustAccept(state) && h("details", { key: "terms" }, h("summary", "The terms"), termsBox(auction.terms)),
    earlierStatements(),
    !result && !seat.withdrawn && !seat.left && !auction.ranked && notificationSwitch(redraw),
  ];
}

function earlierStatements() {
  const links = earlierSeats().map(({ name, token }) =>
    h("li", h("a", { href: address(`/seat/statement#${encodeURIComponent(token)}`) }, name)),
  );
  return links.length > 0 && h("details", { key: "earlier" }, h("summary", "Your earlier statements"), h("ul", links));
}
