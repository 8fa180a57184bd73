// What the projector shows of a class that has gone on: its groups, or the debrief while the teacher asks for it.

import { persist } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { hasEnded } from "../../lib/events.js";
import { hasRunningPrices } from "../../lib/formats.js";
import { showMoney } from "../../lib/money.js";
import { count } from "../../lib/words.js";
import { rulesTitle, statusBadge } from "../labels.js";
import { auctionPath as path, showProblem } from "../session.js";
import { seriesDebrief } from "./debrief.js";

/** @typedef {import("./series.js").ProjectedClass} ProjectedClass */
/** @typedef {ProjectedClass & { figures: import("./series.js").SeriesDebrief | null }} Followed */

const LOOK_MS = 1500;

/**
 * Call `onUpdate` with where the class is, now and from now on. It has `figures` only while they are to be shown.
 * @param {import("../../lib/api.js").Api} api
 * @param {(followed: Followed) => void} onUpdate
 */
export async function followClass(api, onUpdate) {
  let [figures, fetched] = [null, ""];

  async function look() {
    /** @type {ProjectedClass} */
    const now = await persist(() => api.get(`${path}/projector/series`));
    const wanted = now.debrief ? `${now.debrief} ${now.auctions.map(({ status }) => status)}` : "";
    // The teacher may take it off between the two requests.
    const unlessHidden = (/** @type {any} */ error) => (error.status === 409 ? null : Promise.reject(error));
    if (wanted !== fetched) figures = wanted ? await persist(() => api.get(`${path}/projector/debrief`)).catch(unlessHidden) : null;
    fetched = figures ? wanted : "";
    onUpdate({ ...now, figures });
    setTimeout(() => look().catch(showProblem), LOOK_MS);
  }

  await look();
}

/**
 * @param {Followed} followed
 * @param {unknown} invitation For latecomers.
 */
export function classView({ name, auctions, figures }, invitation) {
  const [first] = auctions;
  const heading = (/** @type {string} */ above, /** @type {string | null} */ below) =>
    h(".stack.tight", h("p.eyebrow", above), h("h1", name), below && h("p.lede.muted", below));
  if (figures) return [heading("Debrief", null), h(".stack", { key: "debrief" }, seriesDebrief(figures))];
  const phase = auctions.every(hasEnded)
    ? "Your own result is on your screen."
    : auctions.every(({ status }) => status === "waiting")
      ? "Look at your screen, and wait for the start."
      : null;
  return h(
    ".with-latecomers",
    h(
      ".stack",
      heading(first ? `Auction ${first.stage} · ${rulesTitle(first)}` : "", phase),
      h("section.groups", { "aria-label": "Groups" }, auctions.map(groupCard)),
    ),
    invitation,
  );
}

/** @param {ProjectedClass["auctions"][number]} auction */
function groupCard({ id, name, group, format, status, round, people, bots, prices }) {
  const priced = status === "finished" || (!hasEnded({ status }) && hasRunningPrices(format));
  return h(
    ".card.stack.tight",
    { key: id },
    h(".row.spread", h("h2", group ? `Group ${group}` : name), statusBadge(status)),
    h("p.hint", [count(people, "person", "people"), bots && count(bots, "bot"), round && `round ${round}`].filter(Boolean).join(", ")),
    priced && Object.entries(prices).map(([good, price]) => h("p", `${good}: `, h("b", showMoney(price)))),
  );
}
