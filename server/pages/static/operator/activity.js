// What happened in an auction besides the bidding, in words: events, the format's notes, and flagged answers.

import { h } from "../lib/dom.js";
import { count, listed, own, sentence } from "../lib/words.js";

const names = (bidders) => listed(bidders, "and", 6);

const EVENTS = {
  started: ({ bots = [] }) =>
    `The auction started${bots.length ? `, with ${count(bots.length, "bot")}` : ""}.`,
  "bots-added": ({ bots }) => `A bot now bids for ${names(bots)}.`,
  paused: () => "The operator paused the auction.",
  resumed: () => "The auction was resumed.",
  extended: ({ seconds }) => `The operator gave ${count(seconds, "more second")}.`,
  overdue: ({ bidders }) => `Time ran out for ${names(bidders)}. The round waits for them.`,
  withdrawn: ({ bidders, reason }) =>
    `${names(bidders)} ${bidders.length > 1 ? "were" : "was"} withdrawn (${reason}).`,
  "proxy-stopped": ({ bidders }) => `No proxy could answer for ${names(bidders)}, who must now bid by hand.`,
};

/** `{ round, text, flagged }` for each thing that happened, latest first. */
export function happenings({ events = [], notes = [], flags = [] }) {
  const told = [
    ...events.map((event) => ({ round: event.round, text: own(EVENTS, event.event)?.(event) })),
    ...notes,
    ...flags.map(({ round, bidder, text }) => ({
      round,
      text: `${bidder}: ${sentence(text)}`,
      flagged: true,
    })),
  ];
  return told
    .filter(({ text }) => text)
    .reverse()
    .sort((one, other) => other.round - one.round);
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
      h("p.hint", "A flagged answer counts, but contradicts an earlier one by the same bidder."),
  ];
}
