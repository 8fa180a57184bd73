// The cards that a real sale adds to an auction's page: notices, what bidders are told, mail and housekeeping.

import { address } from "../lib/address.js";
import { keyed, secret } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { field, h } from "../lib/dom.js";
import { describedGoods, noticeList, termsBox } from "../lib/particulars.js";
import { durationWords } from "../lib/times.js";
import { count } from "../lib/words.js";
import { actButton } from "./acts.js";
import { closingField } from "./closing_time.js";
import { keepLinks } from "./links.js";
import { mailCard } from "./mail.js";
import { openObservers } from "./observers.js";
import { actionButton, observerToken } from "./session.js";

/** @typedef {import("./acts.js").Desk} Desk */

/**
 * @param {string} title
 * @param {unknown[]} content
 */
const card = (title, ...content) =>
  h("section.card.stack", { key: title, "aria-label": title }, h("h2", title), content);

/**
 * A function that gives the cards.
 * @param {Desk} desk
 */
export function saleCards(desk) {
  const mail = observerToken ? () => null : mailCard(desk);
  return () => [noticesCard(desk), particularsCard(desk), mail(), !observerToken && housekeepingCard(desk)];
}

/** @param {Desk} desk */
function noticesCard(desk) {
  const { state } = desk;
  const open = Boolean(state.acts.notice);
  /** @type {import("./acts.js").Dialog} */
  const posting = {
    title: "A notice to every bidder",
    action: "Post",
    route: "notices",
    fields() {
      const text = h("textarea", { rows: 4, maxlength: 2000, required: true });
      return [field("Notice", text), () => ({ text: text.value })];
    },
    danger: false,
  };
  return (
    (open || state.notices.length > 0) &&
    card(
      "Notices",
      state.notices.length ? noticeList(state.notices) : h("p.hint", "A notice appears on every bidder’s page."),
      open && h(".row", actButton(desk, "notice", "button", "Post a notice", posting)),
    )
  );
}

/** @param {Desk} desk */
function particularsCard({ state, scenario }) {
  const { terms, round_seconds: seconds } = scenario;
  const goods = describedGoods(scenario);
  const people = state.seats.filter((/** @type {{ bot: boolean }} */ seat) => !seat.bot);
  const accepted = people.filter((/** @type {{ accepted: boolean }} */ seat) => seat.accepted).length;
  return (
    (goods || terms) &&
    card(
      "What bidders are told",
      goods,
      seconds && h("p.small", `Each round lasts up to ${durationWords(seconds)}.`),
      terms &&
        h("details", h("summary", `Terms, accepted by ${accepted} of ${count(people.length, "bidder")}`), termsBox(terms)),
    )
  );
}

// It stays the same until a reply comes, so that a second press after a lost one makes no second copy.
let copyKey = secret();

/** @param {Desk} desk */
function housekeepingCard(desk) {
  const { api, state, command } = desk;
  const path = `/auctions/${state.id}`;
  const make = async (/** @type {object} */ query) => {
    const { id, room, bidders } = await keyed(api, copyKey).post(`${path}/copy`, undefined, query);
    copyKey = secret();
    const seats = { ...bidders.map((/** @type {{ link: string }} */ { link }) => link) };
    keepLinks(id, { room: room.link, seats, reissued: {} });
    location.assign(address(`/auctions/${id}`));
  };
  const copy = () => {
    if (!desk.scenario.closes_at) return make({});
    const [body, read] = closingField(desk.scenario.closes_at);
    return ask({ title: "Make a copy", body, action: "Copy", act: () => make({ closes_at: read() }) });
  };
  const restore = () => api.delete(`${path}/archive`).then(() => location.reload());
  const removing = {
    title: "Delete this auction?",
    action: "Delete for good",
    dismiss: "Keep it",
    send: (/** @type {string} */ expect) =>
      api.json("DELETE", path, { query: { expect } }).then(() => location.assign(address("/"))),
  };
  return card(
    "This auction",
    state.archived && h("p.notice", "It is in the archive. Its links still work."),
    h(
      ".row",
      actionButton("button", "Read-only links", () => openObservers(api, path)),
      actionButton("button", "Make a copy", copy),
      state.archived
        ? actionButton("button", "Take out of the archive", restore)
        : actionButton("button", "Archive", () => command("archive")),
      actButton(desk, "delete", "button.danger", "Delete", removing),
    ),
  );
}
