// The create form's fields for a real sale: currency, descriptions, terms, the opening time and addresses.

import { field, h } from "../../lib/dom.js";
import { durationWords, splitDuration, timeWords } from "../../lib/times.js";
import { typedMoney } from "../../lib/typing.js";

/** @typedef {Record<string, any>} Draft */
/** @typedef {{ name: string, email?: string }} Bidder */

const MOST_DESCRIBED = 60;
const ADDRESSED = /^(.*?[^\s,;])(?:[\s,;]*<([^<>]*@[^<>]*)>|[\s,;]+([^\s<>,;]+@\S+\.\S+))$/;
const BARE = /^<?[^\s<>@,;]+@[^\s<>@,;.]+(\.[^\s<>@,;.]+)+>?$/;
const LIKE_AN_ADDRESS = /\S@|@\s*\S+\.\S|<[^<>/]*\.[^<>/]*>?$/;
const AS_SHOWN = "Write each on a line of its own, as: North Ltd <bids@north.example>";

/**
 * A line of the box of names: "North Ltd <bids@north.example>", or the same without the brackets.
 * @param {string} line
 * @returns {Bidder}
 */
export function bidderOnLine(line) {
  const [, name = line.trim(), bracketed, bare] = ADDRESSED.exec(line.trim()) ?? [];
  return { name, email: (bracketed ?? bare)?.trim() };
}

/** @param {Bidder} bidder */
export const lineOfBidder = ({ name, email }) => (email ? `${name} <${email}>` : name);

/**
 * A moment as the reader's own clock shows it, which is what a datetime-local box holds.
 * @param {string} moment
 */
export function wallTime(moment) {
  const at = new Date(moment);
  return new Date(at.getTime() - at.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace(/:00$/, "");
}

/** @param {string} wall */
export function withOffset(wall) {
  const ahead = -new Date(wall).getTimezoneOffset();
  const parts = [Math.floor(Math.abs(ahead) / 60), Math.abs(ahead) % 60];
  return `${wall}${ahead < 0 ? "-" : "+"}${parts.map((part) => String(part).padStart(2, "0")).join(":")}`;
}

/** @param {{ currency?: string, terms?: string, opens_at?: string }} scenario */
export const particularsDraft = ({ currency = "", terms = "", opens_at: opens }) => ({
  currency,
  terms,
  opens_at: opens ? wallTime(opens) : "",
});

/**
 * `scenario` with what the draft says of these.
 * @param {Record<string, any>} scenario
 * @param {Draft} draft
 * @param {(place: string, message: string) => never} refuse
 */
export function withParticulars(scenario, draft, refuse) {
  const given = (text = "") => (text.trim() ? text : undefined);
  if (draft.opens_at && !(new Date(draft.opens_at).getTime() > Date.now()))
    refuse("opens_at", "That time has passed. Leave it empty to start the auction yourself.");
  /** @type {Bidder[]} */
  const lines = draft.names.split("\n").map(bidderOnLine);
  const known = new Set(draft.knownNames);
  for (const { name, email } of lines) {
    // It would become the seat's name, which the log and its observers show, and no invitation would go out.
    if (LIKE_AN_ADDRESS.test(name) && !known.has(name))
      refuse("names", !email && BARE.test(name) ? `Write a name before ${name}.` : `“${name}” has a broken address in it. ${AS_SHOWN}`);
    if (email && !BARE.test(email)) refuse("names", `“${email}” is not a whole address. ${AS_SHOWN}`);
  }
  const emails = new Map(lines.map(({ name, email }) => [name, email]));
  return {
    ...scenario,
    currency: given(draft.currency.trim()),
    terms: given(draft.terms),
    opens_at: draft.opens_at ? withOffset(draft.opens_at) : undefined,
    goods: scenario.goods.map((/** @type {object} */ good, /** @type {number} */ index) => ({
      ...good,
      description: given(draft.goods[index].description),
      unit: given(draft.goods[index].unit?.trim()),
    })),
    bidders: scenario.bidders.map((/** @type {Bidder} */ each) => ({ ...each, email: emails.get(each.name) })),
  };
}

/**
 * What the box for a round's time says, in words.
 * @param {string} typed
 */
export function roundTimeHint(typed) {
  try {
    const [number, size] = splitDuration(typed);
    const seconds = typedMoney(number).times(size).toNumber();
    if (seconds > 0) return `That is ${durationWords(seconds)}.`;
  } catch {
    // The form's own check says what is wrong with it.
  }
  return "Or with a unit, such as 4 hours.";
}

/** @param {Record<string, any>} form */
export function particularsSection({ draft, entry, control, fold }) {
  /** @type {(good: Draft, index: number) => unknown} */
  const describe = (good, index) => {
    const box = (/** @type {Draft} */ spec) => control(good, `goods-${index}-${spec.name}`, spec);
    const name = good.name.trim() || `good ${index + 1}`;
    return h(
      ".describing",
      field(`Description of ${name}`, box({ name: "description", lines: 2, maxlength: 2000 })),
      field("Unit", box({ name: "unit", placeholder: "such as MWh", maxlength: 40 })),
    );
  };
  const opening = Number.isNaN(Date.parse(draft.opens_at))
    ? "In your own time zone. Without it, you start the auction."
    : `${timeWords(draft.opens_at)}. Each bidder sees it in their own zone.`;
  return h(
    "section.card.stack",
    { "aria-label": "For a real sale", key: "particulars" },
    h("h2", "For a real sale"),
    h(
      ".grid",
      entry({ name: "currency", label: "Currency", placeholder: "none", hint: "Shown with every amount.", maxlength: 40 }),
      entry({ name: "opens_at", label: "Opens by itself at", type: "datetime-local", hint: opening }),
    ),
    entry({
      name: "terms",
      label: "Terms",
      hint: "Optional. Each bidder must accept them before bidding.",
      lines: 4,
      maxlength: 20_000,
    }),
    fold(
      "Describe the goods",
      draft.goods.some((/** @type {Draft} */ good) => good.description || good.unit),
      draft.goods.slice(0, MOST_DESCRIBED).map(describe),
      draft.goods.length > MOST_DESCRIBED && h("p.hint", "To describe the others, edit the file."),
    ),
  );
}
