// The create form, on an auction that exists and has not started.

import { ApiError } from "../../lib/api.js";
import { knownLinks, replaceSeatLinks, seatLinksAreCurrent } from "../links.js";
import { auctionPath as path } from "../session.js";
import { draftOf } from "./draft.js";

/** @typedef {Record<string, any>} Scenario */
/** @typedef {{ name: string, number: number }} Seat */

/**
 * The auction's draft, and a function that saves the scenario that is made of it.
 * @param {import("../../lib/api.js").Api} api
 */
export async function editing(api) {
  const [stored, before] = await Promise.all([api.get(`${path}/scenario`), api.get(path)]);
  if (before.status !== "waiting")
    throw new ApiError(409, { detail: "An auction can be edited only before it starts." });
  /** @type {Record<string, any>} */
  const draft = draftOf(stored);

  /** @param {Scenario} made */
  async function save(made) {
    const links = seatLinksAreCurrent(before) ? knownLinks(before.id) : { seats: {}, reissued: {} };
    // A new auction is given a guess at its top value, which would here be a change that nobody asked for.
    const top = draft.top_value.trim() ? made.top_value : undefined;
    const { bidders: added } = await api.put(`${path}/scenario`, { ...over(stored, made), top_value: top });
    const after = await api.get(path);
    const numbers = new Map(before.seats.map((/** @type {Seat} */ seat) => [seat.name, seat.number]));
    const fresh = new Map(added.map((/** @type {Seat & { link: string }} */ seat) => [seat.name, seat.link]));
    const moved = (/** @type {Record<number, string>} */ known) => ({
      ...after.seats.map((/** @type {Seat} */ { name }) => fresh.get(name) ?? known[Number(numbers.get(name))]),
    });
    replaceSeatLinks(after, { seats: moved(links.seats), reissued: moved(links.reissued) });
  }

  return { draft, save };
}

/**
 * `made`, with whatever `stored` has that the form has no control for.
 * @param {Scenario} stored
 * @param {Scenario} made
 */
function over(stored, made) {
  const merged = (/** @type {string} */ list) => {
    const earlier = new Map(stored[list].map((/** @type {Scenario} */ each) => [each.name, each]));
    return made[list].map((/** @type {Scenario} */ each) => ({ ...(earlier.get(each.name) ?? {}), ...each }));
  };
  return made.format === stored.format
    ? { ...stored, ...made, open_seats: undefined, goods: merged("goods"), bidders: merged("bidders") }
    : made;
}
