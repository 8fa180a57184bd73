// The create form, for an auction that does not exist yet. However often it is sent, it makes one auction.

/** @import { Api } from "../../lib/api.js" */
/** @typedef {Record<string, any>} Draft */
/** @typedef {{ body: string, query: Record<string, string | null> }} Attempt */

import { ApiError, keyed, secret } from "../../lib/api.js";
import { memory } from "../../lib/memory.js";
import { count } from "../../lib/words.js";
import { keepLinks } from "../links.js";
import { draftQuery, scenarioOf } from "./draft.js";
import { editing } from "./editing.js";
import { bidderOnLine } from "./particulars.js";

/**
 * @param {Api} api
 * @param {boolean} sendsMail
 */
export function creating(api, sendsMail) {
  /** The key, and each form that was sent under it and got no reply. */
  const pending = memory("draft attempts");

  /** @param {string} key @param {object} scenario @param {Attempt["query"]} query */
  async function send(key, scenario, query) {
    const { id, room, bidders } = await keyed(api, key).post("/auctions", scenario, query);
    keepLinks(id, { room: room.link, seats: { ...bidders.map((/** @type {any} */ each) => each.link) }, reissued: {} });
    return id;
  }

  /**
   * The key was used for a form that has been changed since. That auction is found, and changed likewise.
   * @param {string} key @param {Attempt[]} unanswered @param {Draft} draft
   */
  async function catchUp(key, unanswered, draft) {
    for (const { body, query } of unanswered) {
      const id = await send(key, new Blob([body]), query).catch((error) => (error.status === 409 ? null : Promise.reject(error)));
      if (id) return (await editing(api, `/auctions/${id}`)).save(draft);
    }
    throw new ApiError(409, { detail: "An earlier try has made this auction. Look for it in the list of auctions." });
  }

  /** @param {Draft} draft The new auction's id, or null if the operator thought better of it. */
  async function save(draft) {
    const scenario = scenarioOf(draft);
    const attempt = { body: JSON.stringify(scenario), query: draftQuery(draft) };
    const { key, unanswered } = pending.read() ?? { key: secret(), unanswered: [] };
    const others = unanswered.filter((/** @type {Attempt} */ each) => JSON.stringify(each) !== JSON.stringify(attempt));
    pending.write({ key, unanswered: [...others, attempt] });
    const id = await send(key, scenario, attempt.query).catch((/** @type {ApiError} */ error) => {
      if (error.status && error.status < 500) pending.write({ key, unanswered });
      return error.status === 409 ? catchUp(key, others, draft) : Promise.reject(error);
    });
    if (id) pending.write(null);
    return id;
  }

  /** @param {Draft} draft The words on the button, and under it. */
  function words(draft) {
    const addressed = draft.names.split("\n").filter((/** @type {string} */ line) => bidderOnLine(line).email).length;
    const next = "Nothing starts yet. Next comes the lobby, where bidders join.";
    if (!addressed) return ["Create auction", next];
    if (!sendsMail) return ["Create auction", `This server sends no mail, so you hand out the links yourself. ${next}`];
    return [`Create and send ${count(addressed, "invitation")}`, `The mail goes out at once. ${next}`];
  }

  return {
    save,
    words,
    check: (/** @type {Draft} */ draft) => api.post("/scenarios/check", scenarioOf(draft)),
    forget: () => pending.write(null),
  };
}
