// All the groups on one monitor, with the acts that a lesson needs, and the debrief of what they have played.

import { address } from "../../lib/address.js";
import { keyed, persist } from "../../lib/api.js";
import { $, h, patch } from "../../lib/dom.js";
import { count, listed } from "../../lib/words.js";
import { actButton } from "../acts.js";
import { rulesTitle, statusBadge } from "../labels.js";
import { actionButton, auctionPath as path, operatorPage, showProblem } from "../session.js";
import { againDialog } from "./again.js";
import { seriesDebrief } from "./debrief.js";

/** @typedef {import("./series.js").Series} Series */
/** @typedef {import("./series.js").SeriesAuction} SeriesAuction */

const LOOK_MS = 1500;
const KEPT_MS = 60_000;

operatorPage(async (/** @type {import("../../lib/api.js").Api} */ api) => {
  /** @type {Series} */
  let series;
  let names = true;
  let debriefed = "";

  async function look() {
    series = await persist(() => api.get(`${path}/series`));
    render();
  }

  /**
   * What `actButton` needs, for the series or for one of its auctions.
   * @param {string} [id]
   * @returns {import("../acts.js").Desk}
   */
  const deskOf = (id) => ({
    api,
    scenario: null,
    get state() {
      return (id ? series.auctions.find((each) => each.id === id) : series) ?? { acts: {} };
    },
    command: (route, body, query, key = "") => keyed(api, key).post(`/auctions/${id}/${route}`, body, query).then(look),
    refresh: look,
    render,
  });

  const finished = () => series.auctions.filter(({ status }) => series.purpose === "class" && status === "finished");

  async function debrief() {
    const wanted = `${names} ${finished().map(({ id }) => id)}`;
    if (wanted === debriefed || !finished().length) return;
    debriefed = wanted;
    const found = await persist(() => api.get(`${path}/series/debrief`, { names }));
    if (wanted === debriefed) patch($("#debrief"), seriesDebrief(found));
  }

  function toggleNames() {
    names = !names;
    patch($("#debrief"));
    render();
  }

  async function startAll() {
    const waiting = series.auctions.filter(({ acts }) => acts.start);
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

  /** @param {string | null} how @param {string} [expect] */
  const project = (how, expect) => api.put(`${path}/series/projector`, { debrief: how }, { expect }).then(look);

  function projectorButtons() {
    const showing = { title: "Show the debrief to the class?", action: "Show it", danger: false };
    const send = (/** @type {string} */ expect) => project("anonymous", expect);
    const named = series.debrief === "named";
    return [
      h("a.button", { href: address(`/auctions/${series.home}/projector`), target: "_blank" }, "Projector"),
      series.debrief
        ? [
            actionButton("button", named ? "Project no names" : "Project names too", () => project(named ? "anonymous" : "named")),
            actionButton("button", "Stop projecting the debrief", () => project(null)),
          ]
        : actButton(deskOf(), "show-debrief", "button", "Project the debrief", { ...showing, send }),
    ];
  }

  function render() {
    const { auctions, purpose } = series;
    const latest = auctions.filter((each) => each.latest);
    const newest = auctions[auctions.length - 1];
    const title = newest.name.replace(/( · auction \d+)?( · group \d+)?$/, "");
    const waiting = latest.filter(({ acts }) => acts.start);
    const start = latest.length === 1 ? "Start the auction" : waiting.length < latest.length ? "Start those that wait" : "Start all groups";
    const again = againDialog(api, { ...newest, purpose }, { splitting: false, expects: true });
    const isUnplayed = waiting.length === latest.length;
    // A first lobby is started or split from its own page, which asks about the seats that are free.
    const isRegrouped = purpose === "class" && newest.id !== series.home;
    document.title = `${title} · Walras`;
    patch(
      $("#heading"),
      h(".stack.tight", h("p.eyebrow", `Auction ${newest.stage} · ${rulesTitle(newest)}`), h("h1", title)),
      h(
        ".row",
        purpose === "class" && [projectorButtons(), actionButton("button", names ? "Hide names" : "Show names", toggleNames)],
        finished().length > 0 && actionButton("button", "Workbook", saveWorkbook),
        isRegrouped && waiting.length > 0 && actionButton("button.primary", start, startAll),
        (!isUnplayed || isRegrouped) &&
          actButton(deskOf(), "again", waiting.length ? "button" : "button.primary", isUnplayed ? "Draw groups anew" : "Again with these people", again),
      ),
    );
    const shown = purpose === "class" ? latest : auctions;
    patch($("#groups"), shown.map((each) => groupCard(each, names, deskOf(each.id))));
    debrief().catch(showProblem);
  }

  function keepLooking() {
    setTimeout(() => (document.hidden ? keepLooking() : look().then(keepLooking, showProblem)), LOOK_MS);
  }

  await look();
  keepLooking();
});

/** @param {SeriesAuction} auction @param {boolean} names @param {import("../acts.js").Desk} desk */
function groupCard({ id, name, group, status, round, missing, seats, acts }, names, desk) {
  const title = group ? `Group ${group}` : name;
  const people = seats.filter((seat) => !seat.bot);
  const bots = seats.length - people.length;
  const who = names ? people.map((seat) => seat.name) : [count(people.length, "person", "people")];
  const live = ["running", "paused"].includes(status);
  const away = seats.filter((seat) => acts["bots-for-away"]?.seats.includes(seat.number)).map((seat) => seat.name);
  const standingIn = { title: "Let bots bid for them?", action: "Put the bots in", route: "bots/away" };
  const cancelling = { title: `Cancel ${title}?`, action: "Cancel the auction", dismiss: "Keep it", route: "cancel" };
  return h(
    "section.card.stack.tight",
    { key: id, "aria-label": title },
    h(".row.spread", h("h2", h("a", { href: address(`/auctions/${id}`) }, title)), statusBadge(status)),
    h("p", [...who, ...(bots ? [count(bots, "bot")] : [])].join(", ")),
    live && h("p.hint", `Round ${round}${missing ? `, waiting for ${count(missing, "answer")}` : ""}`),
    names && away.length > 0 && h("p.hint", `Away: ${listed(away, "and", 6)}`),
    status === "waiting" && acts["deal-values"] && people.some((seat) => !seat.has_values) && h("p.hint", "Not everyone has values."),
    live &&
      h(
        ".row",
        actButton(desk, "bots-for-away", "button.small", "Put bots in for those away", standingIn),
        actButton(desk, "cancel", "button.small.danger", "Cancel", cancelling),
      ),
  );
}
