// The create form, on an auction that exists and has not started.

import { ApiError, keyed, secret } from "../../lib/api.js";
import { askCurrent } from "../../lib/dialog.js";
import { h } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { count } from "../../lib/words.js";
import { knownLinks, replaceSeatLinks, seatLinksAreCurrent } from "../links.js";
import { draftOf, draftQuery, scenarioOf } from "./draft.js";
import { withoutGuessedTop } from "./people.js";

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Scenario */
/** @typedef {{ name: string, number: number }} Seat */
/** @typedef {{ losses?: string[], invitations?: number, messages?: number }} Checked */

/**
 * The auction's draft as it stands, and the ways to check and save a draft that was made from that.
 * @param {import("../../lib/api.js").Api} api
 * @param {string} path
 */
export async function editing(api, path) {
  // In this order, so that a change in between is a conflict and is not overwritten.
  const before = await api.get(path);
  const stored = await api.get(`${path}/scenario`);
  if (!before.acts.edit) throw new ApiError(409, { detail: "An auction can be edited only before it starts." });
  const read = withoutGuessedTop(draftOf(stored, before.purpose));
  const goods = read.goods.map((/** @type {Draft} */ good) => ({ ...good, was: good.name }));
  /** @type {Draft} */
  const current = { ...read, goods, opened: before.acts.edit.key };
  // The form cannot see the seats' values, and would guess their top blindly.
  const isValued = before.seats.some((/** @type {any} */ seat) => seat.bot || seat.has_values);
  const staysWithoutTop = !stored.top_value && (isValued || traitsOf(stored.format).fields.step);
  /** @type {Map<string, { key: string, expect: string }>} Each form that was sent, and how. */
  const attempts = new Map();

  /** @param {Draft} draft */
  function request(draft) {
    const { purpose, valuations } = draftQuery(draft);
    /** @type {Draft[]} */
    const renamed = draft.goods.filter((/** @type {Draft} */ good) => good.was && good.was.trim() !== good.name.trim());
    const query = {
      valuations,
      // Where nobody has said, the page shows the likeliest, and saving does not make that binding.
      purpose: purpose === before.purpose ? null : purpose,
      rename: renamed.map((good) => good.was),
      to: renamed.map((good) => good.name.trim()),
      opened: draft.opened,
    };
    const scenario = over(stored, scenarioOf(draft), draft);
    return { scenario: staysWithoutTop && !draft.top_value.trim() ? { ...scenario, top_value: undefined } : scenario, query };
  }

  /** @param {Draft} draft */
  function check(draft) {
    const { scenario, query } = request(draft);
    return api.post(`${path}/scenario/check`, scenario, query);
  }

  /** @param {Draft} draft The auction's id, or null if the operator thought better of it. */
  async function save(draft) {
    const { scenario, query } = request(draft);
    const sent = JSON.stringify([scenario, query]);

    /** @type {Checked & { key: string }} */
    let checked;
    const refresh = async () => (checked = await check(draft));

    /** @param {string} expect */
    async function put(expect) {
      const links = seatLinksAreCurrent(before) ? knownLinks(before.id) : { seats: {}, reissued: {} };
      const key = attempts.get(sent)?.key ?? secret();
      attempts.set(sent, { key, expect });
      const { bidders } = await keyed(api, key).put(`${path}/scenario`, scenario, { ...query, expect });
      moveLinks(links, before, await api.get(path), bidders);
    }

    // After a lost reply the edit may have been made, and a check would take it for somebody else's.
    const agreed = attempts.get(sent)?.expect ?? (await refresh().then(({ losses, key }) => !losses.length && key));
    if (agreed) {
      try {
        await put(agreed);
        return before.id;
      } catch (error) {
        if (/** @type {ApiError} */ (error).problem?.code !== "changed") throw error;
        await refresh();
      }
    }
    const describe = () => ({
      title: "Save these changes?",
      body: consequences(checked),
      action: "Save anyway",
      danger: true,
      act: () => put(checked.key),
    });
    return (await askCurrent(describe, refresh)) ? before.id : null;
  }

  return { draft: current, check, save, words };
}

/** @param {Draft} _ @param {Checked} checked */
function words(_, { invitations }) {
  const hint = "Seats whose names stay keep their links.";
  return [invitations ? `Save and send ${count(invitations, "invitation")}` : "Save changes", hint];
}

/** @param {Checked} checked What saving would lose, and whom it would write to. */
export function consequences({ losses = [], messages }) {
  const mail = messages ? [`Mail tells ${count(messages, "bidder")} to check their values.`] : [];
  return [...losses, ...mail].map((text) => h("p.notice.warn", text));
}

/**
 * An edit may renumber the seats, and this browser keeps their links by number.
 * @param {Record<string, Record<number, string>>} links
 * @param {{ seats: Seat[] }} before
 * @param {{ id: string, edited: number, seats: Seat[] }} after
 * @param {(Seat & { link: string })[]} added
 */
function moveLinks(links, before, after, added) {
  const numbers = new Map(before.seats.map((seat) => [seat.name, seat.number]));
  const fresh = new Map(added.map((seat) => [seat.name, seat.link]));
  const moved = (/** @type {Record<number, string>} */ known) => ({
    ...after.seats.map(({ name }) => fresh.get(name) ?? known[Number(numbers.get(name))]),
  });
  replaceSeatLinks(after, { seats: moved(links.seats), reissued: moved(links.reissued) });
}

/**
 * `made`, with whatever `stored` has that the form has no control for.
 * @param {Scenario} stored
 * @param {Scenario} made
 * @param {Draft} draft
 */
function over(stored, made, draft) {
  /** @type {(list: string, nameOf: (each: Scenario, index: number) => string) => Scenario[]} */
  const merged = (list, nameOf) => {
    const earlier = new Map(stored[list].map((/** @type {Scenario} */ each) => [each.name, each]));
    return made[list].map((/** @type {Scenario} */ each, /** @type {number} */ index) => ({
      ...(earlier.get(nameOf(each, index)) ?? {}),
      ...each,
    }));
  };
  if (made.format !== stored.format) return made;
  const goods = merged("goods", (_, index) => draft.goods[index].was);
  return { ...stored, ...made, open_seats: undefined, goods, bidders: merged("bidders", ({ name }) => name) };
}
