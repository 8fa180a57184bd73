// What the page says while it asks nothing: the lobby, a wait for the others, answers from values, a withdrawal.

import { valuationList } from "../forms/values/kinds.js";
import { kindOf } from "../kinds/index.js";
import { field, fill, h, patch } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { refusalWords } from "../lib/messages.js";
import { SILENT } from "../lib/notice.js";
import { own } from "../lib/words.js";
import { stakeWords } from "../answers/stake.js";
import { elsewhere, sentBids } from "./sent.js";

export const LEAVINGS = {
  "by its own choice": "You have stopped bidding.",
  "by the operator": "The operator went on without you.",
  "no answer by the deadline": "Time ran out.",
  "its answer to the window contradicts its earlier bids": "Your last answer contradicted your earlier bids.",
};

const WITHDRAWALS = {
  "by its own choice": "You left the auction.",
  "by the operator": "The operator withdrew you.",
  "no answer by the deadline": "Time ran out, so you were withdrawn.",
  [SILENT]: "Bidding closed before you had sent any bids.",
  "nobody took the seat": "The auction started without this seat.",
};

export function card(title, ...body) {
  const heading = h("h2", { id: "stage-title", tabindex: -1 }, title);
  return { title, element: h("section.card.stack", { "aria-labelledby": "stage-title" }, heading, body) };
}

export const noteCard = (title, text) => card(title, h("p", text));

const pulse = (text) => h("p.pulse", text);

export function lobbyCard({ seat, auction }, desk) {
  if (seat.claimed) {
    return card(
      "You have a seat.",
      pulse("Waiting for the operator to start."),
      h("p.hint", "Keep this page open, and the first question will appear here."),
      deviceButtons(desk),
    );
  }
  const isFixed = auction.binding && !seat.open;
  const name = h("input", {
    id: "name",
    value: seat.open ? "" : seat.name,
    required: true,
    readonly: isFixed,
    maxlength: 200,
    autocomplete: "nickname",
  });
  const problem = h("p.notice.bad", { role: "alert" });
  const onsubmit = (event) => {
    event.preventDefault();
    desk.claim(name.value.trim() || seat.name).catch((error) => fill(problem, refusalWords(error)));
  };
  return card(
    "This seat is for you.",
    h(
      "form.stack",
      { onsubmit },
      field("Your name", name, isFixed ? "You bid under this name." : "The operator sees it."),
      problem,
      h("button.primary.large", "Take the seat"),
    ),
  );
}

const WAITS = {
  answered: ["Your answer is in.", "The next question will appear here."],
  unasked: ["Nothing to answer just now.", "Keep this page open: your turn may come again."],
};

export function deviceButtons(desk) {
  const { unattended } = desk.kept.read();
  const onclick = () => desk.setUnattended(!unattended);
  return (
    desk.mode === "device" &&
    h(
      ".ways",
      h("button", { type: "button", onclick: desk.editValues }, "Change my values"),
      h("button", { type: "button", onclick }, unattended ? "Ask me each round" : "Go on by itself"),
    )
  );
}

/** The card stays while rounds go by, so that its buttons can be pressed. `refresh` brings it up to date. */
export function unattendedCard(desk) {
  const last = h(".outcome");
  const refresh = () => {
    const { places, latest } = desk;
    if (!latest) return;
    const { question, answer } = latest;
    const { retell, stake } = kindOf(question);
    patch(
      last,
      h(
        "p",
        h("b", `Round ${question.round}${question.settlement ? ", what if" : ""}: `),
        retell(question, answer, places),
      ),
      !question.settlement && h("p.stake", stakeWords(places, stake(question, answer, places))),
    );
  };
  const made = card(
    "This page is bidding for you.",
    pulse("It answers each round from your values."),
    last,
    deviceButtons(desk),
    h("p.hint", "Keep it open, with the screen on. If you cannot stay, choose “While I’m away”."),
  );
  return { ...made, refresh };
}

export function waitCard(why, status, desk) {
  const [title, hint] = WAITS[why];
  return card(
    title,
    pulse(`Waiting for the ${status === "paused" ? "operator to resume" : "other bidders"}.`),
    why === "answered" && traitsOf(desk.state.auction.format).sealed ? sentBids(desk) : h("p.hint", hint),
    deviceButtons(desk),
  );
}

export function proxyCard({ status }, desk) {
  return card(
    status === "waiting" ? "The server will bid for you." : "The server is bidding for you.",
    pulse(
      status === "waiting" ? "Waiting for the operator to start." : "It answers each round from your values.",
    ),
    desk.delegated ? h(".outcome", valuationList(desk.delegated, desk.places.rules)) : elsewhere("values"),
    h(".row", h("button", { type: "button", onclick: desk.editValues }, "Change my values")),
    h("p.hint", "You can close this page, and come back by the same link for the result."),
  );
}

export function withdrawnCard({ seat }) {
  return card(
    own(WITHDRAWALS, seat.withdrawn, "You were withdrawn."),
    h("p", "You get nothing and pay nothing. For the others, the auction ends as it would have without you."),
  );
}

/** What holds for the whole auction just now. */
export function notices({ status, auction, seat, result }, { question, departure, hasLeft }) {
  if (result || seat.withdrawn || hasLeft) return [];
  const { settlement, round, deadline, on_timeout: late, binding } = auction;
  return [
    status === "paused" &&
      h(
        "p.notice.warn",
        { key: "paused" },
        h("b", "Paused by the operator. "),
        "You can still answer, but no round closes",
        deadline && (auction.closes_at ? ", and bidding still ends on time" : " and the clock stands still"),
        ".",
      ),
    settlement &&
      h(
        "p.notice.good",
        { key: "settlement" },
        traitsOf(auction.format).packages
          ? [h("b", "Who gets what is final. "), "Bids in these last rounds cannot win. They set what the others pay."]
          : [h("b", "The prices and who gets what are final. "), "These last rounds ask what you would want at other prices."],
      ),
    departure !== null &&
      round <= departure + 1 &&
      h(
        "p.notice",
        { key: "departure" },
        "A bidder has left. The auction goes on as if they had never come, so prices may go back.",
      ),
    question &&
      deadline &&
      !auction.closes_at &&
      late === "withdraw" &&
      h(
        "p.hint",
        { key: "deadline" },
        `If time runs out before you answer, you are ${binding || settlement ? "asked no more, and your bids so far stand" : "struck out"}.`,
      ),
  ];
}
