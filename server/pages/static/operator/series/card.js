// On an auction's own page: a class's debrief, and the ways on to the next auction.

import { address } from "../../lib/address.js";
import { h } from "../../lib/dom.js";
import { hasEnded } from "../../lib/events.js";
import { actButton } from "../acts.js";
import { showProblem } from "../session.js";
import { againDialog } from "./again.js";
import { assignDialog } from "./assigning.js";
import { auctionDebrief } from "./debrief.js";

/**
 * Whether this is a lobby that was closed because its people went on, and not by the operator's Cancel.
 * @param {{ status: string, in_series: boolean, round: number, events: { event: string }[] }} state
 */
export const wasLeft = ({ status, in_series: inSeries, round, events }) =>
  status === "cancelled" && inSeries && !round && !events.some(({ event }) => event === "cancelled");

/**
 * A function that gives the card's content, or null while there is nothing to offer.
 * @param {import("../acts.js").Desk} desk
 */
export function seriesCard(desk) {
  /** @type {import("./series.js").Debrief | null | undefined} */
  let debrief;
  return () => {
    const { api, state } = desk;
    const isClass = state.purpose === "class";
    /** @type {{ bot: boolean, free: boolean, has_values: boolean }[]} */
    const people = state.seats.filter((/** @type {{ bot: boolean }} */ seat) => !seat.bot);
    const hasClass = isClass && people.some((seat) => !seat.free || hasEnded(state));
    if (!(hasClass || state.in_series || state.acts.again || state.acts.assign)) return null;
    if (debrief === undefined && isClass && state.status === "finished" && people.some((seat) => seat.has_values)) {
      debrief = null;
      api.get(`/auctions/${state.id}/debrief`).then((/** @type {any} */ reply) => {
        debrief = reply;
        desk.render();
      }, showProblem);
    }
    const auction = { ...state, closes_at: desk.scenario.closes_at };
    const dialog = (/** @type {boolean} */ splitting) => againDialog(api, auction, { splitting, expects: false });
    const all = isClass ? "Groups and debrief" : "Their auctions, and again";
    return [
      h(
        ".row.spread",
        h("h2", debrief ? "Debrief" : wasLeft(state) ? "These people have gone on" : "These people"),
        h(
          ".row",
          (isClass || state.in_series) && h("a.button", { href: address(`/auctions/${state.id}/series`) }, all),
          actButton(desk, "split", "button", "Split into groups", dialog(true)),
          actButton(desk, "assign", "button", "Assign blocks", assignDialog(desk)),
          actButton(desk, "again", "button", "Again with these people", dialog(false)),
        ),
      ),
      debrief && auctionDebrief(debrief),
    ];
  };
}
