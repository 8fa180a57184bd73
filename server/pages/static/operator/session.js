// Signing the operator in and out, and what this browser keeps for them.

import { address, ownPath } from "../lib/address.js";
import { Api, ApiError, linkToken } from "../lib/api.js";
import { $, fill, h } from "../lib/dom.js";
import { forget, memory } from "../lib/memory.js";
import { refusalWords } from "../lib/messages.js";

const OPERATOR = "operator ";

/** Something that this browser keeps for the operator, until they sign out. */
export const kept = (name) => memory(OPERATOR + name, { lasting: true });

/** The API's path for the auction that this page is about, which is also the path of its own page. */
export const auctionPath = ownPath().split("/").slice(0, 3).join("/");

const observed = memory(`observer ${auctionPath}`);
const inLink = linkToken();

/** The token of a read-only link, if this page was opened by one. Only this tab keeps it. */
export const observerToken = inLink
  ? inLink.startsWith(`${auctionPath.split("/")[2]}_`) && inLink
  : observed.read();

/** Run `start(api)` once the operator is signed in, and show the page when it is done. */
export async function operatorPage(start) {
  addEventListener("hashchange", () => location.reload());
  $("#sign-out")?.addEventListener("click", signOut);
  const offered = linkToken();
  // The token leaves the address bar at once, since this screen may be on a projector.
  if (offered) history.replaceState(null, "", location.pathname + location.search);
  if (offered) observed.write(observerToken || null);
  try {
    const api =
      (observerToken && new Api(observerToken)) ||
      (offered && (await accepted(offered))) ||
      (await accepted(kept("token").read())) ||
      (await signIn());
    $("#menu").hidden = Boolean(observerToken && $("#sign-out"));
    await start(api);
    $("#page").hidden = false;
  } catch (error) {
    if ([401, 403].includes(error.status)) observed.write(null);
    showProblem(error);
  }
}

/** Why the server last refused an operator's link. */
let refusal = "";

async function accepted(token) {
  if (!token) return null;
  const api = new Api(token);
  try {
    await api.get("/auctions", { limit: 1 });
  } catch (error) {
    if (![401, 403].includes(error.status)) throw error;
    refusal = error.status === 401 ? refusalWords(error) : "That is not this server’s operator link.";
    return null;
  }
  kept("token").write(token);
  return api;
}

function signIn() {
  const [form, problem] = [$("#sign-in"), $("#sign-in-problem")];
  form.hidden = false;
  fill(problem, refusal);
  $("#token").focus();
  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      const typed = $("#token").value.trim();
      const api = await accepted(/^https?:/.test(typed) ? linkToken(typed) : typed).catch((error) => error);
      if (!(api instanceof Api)) return fill(problem, api?.message ?? refusal);
      form.hidden = true;
      resolve(api);
    };
  });
}

function signOut() {
  forget(OPERATOR);
  // Drafts, which may hold addresses and bids.
  sessionStorage.clear();
  location.assign(address("/"));
}

/** Show why something failed. Anything but a refusal is a fault of the page, and is reported as one too. */
export function showProblem(error) {
  const dismiss = h("button.small", { type: "button", onclick: () => fill($("#problem")) }, "Dismiss");
  fill($("#problem"), h("span", refusalWords(error)), !$("#page").hidden && dismiss);
  if (!(error instanceof ApiError)) reportError(error);
}

/** A button that runs `act`, ignores presses until that is done, and shows a failure. */
export function actionButton(selector, label, act, attributes = {}) {
  const onclick = async ({ currentTarget }) => {
    if (busy.has(currentTarget)) return;
    busy.add(currentTarget);
    fill($("#problem"));
    await Promise.resolve().then(act).catch(showProblem);
    busy.delete(currentTarget);
  };
  return h(selector, { type: "button", key: label, onclick, ...attributes }, label);
}

const busy = new WeakSet();
