// What happened in an auction besides the bidding, in words: events, the format's notes, and flagged answers.

import { h } from "../lib/dom.js";
import { plainly } from "../lib/messages.js";
import { SILENT } from "../lib/notice.js";
import { isRanked } from "../lib/ranks.js";
import { durationWords } from "../lib/times.js";
import { count, listed, own } from "../lib/words.js";

const names = (bidders) => listed(bidders, "and", 6);

export function withdrawalWords(bidders, reason, operator = "The operator") {
  const who = names(bidders);
  if (reason === "by its own choice") return `${who} left the auction.`;
  if (reason === "by the operator") return `${operator} withdrew ${who}.`;
  return `${who} ${bidders.length > 1 ? "were" : "was"} withdrawn: ${reason}.`;
}

export function leavingWords(bidders, reason, operator = "The operator") {
  const who = names(bidders);
  if (reason === SILENT) return `${who} sent no bids by the close.`;
  if (reason === "by the operator") return `${operator} went on without ${who}, whose bids stand.`;
  return `${who} left${reason === "by its own choice" ? "" : ` (${reason})`}. The bids made so far stand.`;
}

const EVENTS = {
  started: ({ bots = [] }) =>
    `The auction started${bots.length ? `, with ${count(bots.length, "bot")}` : ""}.`,
  "bots-added": ({ bots }) => `A bot now bids for ${names(bots)}.`,
  "taken-over": ({ bidders, after }) =>
    after ? `${after} took the seat of ${names(bidders)} over from its bot.` : `A person took the seat of ${names(bidders)} over from its bot.`,
  paused: (_, operator) => `${operator} paused the auction.`,
  resumed: () => "The auction was resumed.",
  extended: ({ seconds, by }, operator) =>
    by === "house"
      ? `No server could take answers for ${durationWords(seconds)}, so the deadline moved by as much.`
      : `${operator} gave ${durationWords(seconds)} more.`,
  overdue: ({ bidders }) => `Time ran out for ${names(bidders)}. The round waits for them.`,
  withdrawn: ({ bidders, reason }, operator) => withdrawalWords(bidders, reason, operator),
  left: ({ bidders, reason }, operator) => leavingWords(bidders, reason, operator),
  "link-replaced": ({ bidders }, operator) => `${operator} made a new link for ${names(bidders)}.`,
  renamed: ({ before, after, through, round }) =>
    through === "room" || round > 0 ? `${after} took an open seat (${before}).` : `${before} took the name ${after}.`,
  edited: ({ bidders }, operator) =>
    `${operator} edited the auction.${bidders.length ? ` No proxy bids any longer for ${names(bidders)}.` : ""}`,
  "terms-accepted": ({ bidders }) => `${names(bidders)} accepted the terms.`,
  notice: (_, operator) => `${operator} posted a notice.`,
  "observer-added": ({ observer }, operator) => `${operator} made a read-only link (${observer}).`,
  "observer-revoked": ({ observer }, operator) => `${operator} revoked a read-only link (${observer}).`,
  "bids-received": ({ bidders, revision }) => `${names(bidders)} ${revision > 1 ? `sent revision ${revision} of its list` : "sent its list"}.`,
  closed: () => "Bidding closed.",
  awarded: ({ award: { supply = {}, reject = [], reason } }, operator) =>
    [
      `${operator} made the award.`,
      Object.keys(supply).length > 0 && `The quantity of ${names(Object.keys(supply))} was lowered.`,
      reject.length > 0 && `Rejected: ${names(reject.map(({ bidder, bid }) => `bid ${bid + 1} of ${bidder}`))}.`,
      reason && `The reason given: ${reason}`,
    ]
      .filter(Boolean)
      .join(" "),
  cancelled: (_, operator) => `${operator} cancelled the auction.`,
  "proxy-stopped": ({ bidders }) => `No proxy could answer for ${names(bidders)}, who must now bid by hand.`,
};

function eventWords(event) {
  const name = /^operator:(.*)/s.exec(event.by)?.[1];
  const text = own(EVENTS, event.event)?.(event, name ?? "The operator");
  return text && name && ["started", "resumed", "bots-added"].includes(event.event) ? `${text} (${name})` : text;
}

/** `{ round, text, flagged }` for each thing that happened, latest first. */
export function happenings({ events = [], notes = [], flags = [] }, rules) {
  // The bots, notes and flags of an auction by ranks deal in points.
  if (isRanked(rules)) [events, notes, flags] = [events.map((event) => ({ ...event, bots: [] })), [], []];
  const told = [
    ...events.map((event) => ({ round: event.round, text: eventWords(event) })),
    ...notes.map(({ round, text }) => ({ round, text: plainly(text) })),
    ...[...new Set(flags.map((flag) => flag.bidder))].map((bidder) =>
      flagged(flags.filter((flag) => flag.bidder === bidder)),
    ),
  ];
  return told
    .filter(({ text }) => text)
    .reverse()
    .sort((one, other) => other.round - one.round);
}

/** One slip can be flagged in every later round, so a bidder's flags make one entry, which tells the first. */
function flagged([{ round, bidder, text }, ...later]) {
  const again = later.length
    ? ` ${count(later.length, "more flag")}, up to round ${later.at(-1).round}.`
    : "";
  return { round, text: `${bidder}: ${plainly(text)}${again}`, flagged: true };
}

export function activityList(told) {
  const item = ({ round, text, flagged }) =>
    h(
      "li",
      h("span.eyebrow", round ? `Round ${round}` : "Lobby"),
      h("p", flagged && [h("span.badge.warn", "Flagged"), " "], text),
    );
  return [
    h("h2", "What happened"),
    h(
      ".tall",
      { tabindex: 0, role: "group", "aria-label": "Latest first" },
      h("ol.plain.activity", told.map(item)),
    ),
    told.some(({ flagged }) => flagged) &&
      h("p.hint", "A flagged answer contradicts an earlier one by the same bidder, or asks for more than exists."),
  ];
}
