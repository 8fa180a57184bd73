// The operator's acts. The server says which are open and what each would do, and a page offers only those.

import { secret } from "../lib/api.js";
import { askCurrent } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { actionButton } from "./session.js";

/** @typedef {{ does: string, final: boolean, seats: number[], key: string }} Act */

/**
 * @typedef {object} Desk An auction's page.
 * @property {import("../lib/api.js").Api} api
 * @property {any} state
 * @property {any} scenario
 * @property {(route: string, body?: object, query?: object, key?: string) => Promise<void>} command
 * @property {() => Promise<unknown>} refresh
 * @property {() => void} render
 */

/**
 * @typedef {object} Dialog
 * @property {string} title
 * @property {string} action
 * @property {string} [dismiss]
 * @property {boolean} [danger] By default, whether the act cannot be undone.
 * @property {string} [route] Under the auction's path. The act is a POST to it, unless there is a `send`.
 * @property {() => [unknown, () => object]} [fields] Makes further controls, and a function that reads them.
 * @property {(read?: object) => object} [body] The request's body, if that is not what the fields hold.
 * @property {(expect: string, key: string) => Promise<unknown>} [send]
 */

/**
 * Ask before an act, in the server's words. If its consequence changes meanwhile, ask again.
 * @param {Pick<Desk, "command" | "refresh">} desk
 * @param {() => Act | undefined} current
 * @param {Dialog} dialog
 */
export function confirmAct({ command, refresh }, current, { route = "", fields, body = (read) => read ?? {}, send, ...words }) {
  const [controls, read] = fields?.() ?? [];
  const key = secret();

  function describe() {
    const offered = current();
    if (!offered) return null;
    const expect = offered.key;
    const act = () => (send ? send(expect, key) : command(route, body(read?.()), { expect }, key));
    return { danger: offered.final, ...words, body: [h("p", offered.does), controls], act };
  }

  return askCurrent(describe, refresh);
}

/**
 * The button for one of the auction's acts, or null while that is not open.
 * @param {Desk} desk
 * @param {string} name
 * @param {string} selector
 * @param {string | ((act: Act) => string)} label
 * @param {Dialog} dialog
 */
export function actButton(desk, name, selector, label, dialog) {
  const current = () => desk.state.acts[name];
  if (!current()) return null;
  const text = typeof label === "string" ? label : label(current());
  return actionButton(selector, text, () => confirmAct(desk, current, dialog), { key: name });
}
