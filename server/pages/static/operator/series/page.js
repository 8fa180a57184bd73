// All the groups on one monitor, and the debrief of what they have played. A projector starts without names.

import { address, ownPath } from "../../lib/address.js";
import { persist } from "../../lib/api.js";
import { $, h, patch } from "../../lib/dom.js";
import { hasEnded } from "../../lib/events.js";
import { count } from "../../lib/words.js";
import { rulesTitle, statusBadge } from "../labels.js";
import { actionButton, auctionPath as path, operatorPage, showProblem } from "../session.js";
import { playAgain } from "./again.js";
import { seriesDebrief } from "./debrief.js";

/** @typedef {import("./series.js").SeriesAuction} SeriesAuction */

const LOOK_MS = 1500;
const KEPT_MS = 60_000;
const projecting = ownPath().endsWith("/debrief");

operatorPage(async (/** @type {import("../../lib/api.js").Api} */ api) => {
  /** @type {SeriesAuction[]} */
  let auctions = [];
  let names = !projecting;
  let debriefed = "";

  async function look() {
    ({ auctions } = await persist(() => api.get(`${path}/series`)));
    render();
  }

  async function debrief() {
    const finished = auctions.filter(({ status }) => status === "finished").map(({ id }) => id);
    const wanted = `${names} ${finished}`;
    if (wanted === debriefed || !finished.length) return;
    debriefed = wanted;
    const series = await persist(() => api.get(`${path}/series/debrief`, { names }));
    if (wanted === debriefed) patch($("#debrief"), seriesDebrief(series));
  }

  function toggleNames() {
    names = !names;
    patch($("#debrief"));
    render();
  }

  async function startAll() {
    const waiting = auctions.filter(({ status }) => status === "waiting");
    await Promise.all(waiting.map(({ id }) => api.post(`/auctions/${id}/start`)));
    await look();
  }

  async function saveWorkbook() {
    const response = await api.request(
      "GET",
      `${path}/series/export`,
      /** @type {any} */ ({ query: { names } }),
    );
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: "series.xlsx" }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
  }

  function render() {
    const latest = auctions.filter((each) => each.latest);
    const newest = auctions[auctions.length - 1];
    const over = latest.every(hasEnded);
    const title = newest.name.replace(/( · auction \d+)?( · group \d+)?$/, "");
    const start = latest.length > 1 ? "Start all groups" : "Start the auction";
    document.title = `${title} · Walras`;
    patch(
      $("#heading"),
      h(".stack.tight", h("p.eyebrow", `Auction ${newest.stage} · ${rulesTitle(newest)}`), h("h1", title)),
      h(
        ".row",
        actionButton("button", names ? "Hide names" : "Show names", toggleNames),
        !projecting && [
          h("a.button", { href: address(`${path}/debrief`), target: "_blank" }, "Projector"),
          auctions.some(({ status }) => status === "finished") &&
            actionButton("button", "Workbook", saveWorkbook),
          latest.some(({ status }) => status === "waiting") &&
            actionButton("button.primary", start, startAll),
          over && actionButton("button.primary", "Again with these people", () => playAgain(api, newest)),
        ],
      ),
    );
    patch($("#groups"), !(projecting && over) && latest.map((each) => groupCard(each, names)));
    debrief().catch(showProblem);
  }

  function keepLooking() {
    setTimeout(() => (document.hidden ? keepLooking() : look().then(keepLooking, showProblem)), LOOK_MS);
  }

  await look();
  keepLooking();
});

/** @param {SeriesAuction} auction @param {boolean} names */
function groupCard({ id, name, group, status, round, missing, seats }, names) {
  const title = group ? `Group ${group}` : name;
  const people = seats.filter((seat) => !seat.bot);
  const bots = seats.length - people.length;
  const who = names ? people.map((seat) => seat.name) : [count(people.length, "person", "people")];
  const live = ["running", "paused"].includes(status);
  return h(
    ".card.stack.tight",
    { key: id },
    h(
      ".row.spread",
      h("h2", projecting ? title : h("a", { href: address(`/auctions/${id}`) }, title)),
      statusBadge(status),
    ),
    h("p", [...who, ...(bots ? [count(bots, "bot")] : [])].join(", ")),
    // The room could read the demand from how many are asked.
    live && h("p.hint", `Round ${round}${missing && !projecting ? `, waiting for ${count(missing, "answer")}` : ""}`),
    status === "waiting" &&
      people.some((seat) => !seat.has_values) &&
      h("p.hint", "Not everyone has values."),
  );
}
