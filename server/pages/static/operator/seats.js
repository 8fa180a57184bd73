// Every seat at a glance: who has it, who is connected, and who has yet to answer.

import { h } from "../lib/dom.js";
import { hasEnded } from "../lib/events.js";
import { copyButton, knownLinks } from "./links.js";
import { formerName, openSeat } from "./seat.js";
import { observerToken } from "./session.js";
import { SILENT } from "../lib/notice.js";
import { shelf } from "../lib/shelf.js";

const FILTERS = {
  all: ["All", () => true],
  waiting: ["To answer", (seat, awaited) => awaited.has(seat.name)],
  free: ["Not taken", (seat) => seat.free],
  away: ["Away", (seat) => !seat.connected && !seat.free && !seat.proxy && !seat.withdrawn && !seat.left],
};

/** A function that gives the content of the seats' card. */
export function seatsView(desk) {
  const paged = shelf(56, desk.render);
  let chosen = "all";

  return () => {
    const { state } = desk;
    const awaited = new Set(state.waiting_for);
    const offered =
      hasEnded(state) || state.ranked || state.seats.length < 9
        ? []
        : ["all", state.status === "waiting" ? "free" : "waiting", "away"];
    const matching = (filter) => state.seats.filter((seat) => FILTERS[filter][1](seat, awaited));
    if (!offered.includes(chosen)) chosen = "all";
    const filters = offered.map((filter) => {
      const onclick = () => {
        chosen = filter;
        desk.render();
      };
      return h(
        "button.small",
        { type: "button", "aria-pressed": filter === chosen, onclick },
        `${FILTERS[filter][0]} ${matching(filter).length}`,
      );
    });
    const { search, shown, more } = paged(matching(chosen), (seat) => `${seat.name} ${seat.invited} ${seat.called ?? ""}`);
    return [
      h(
        ".row.spread",
        h("h2", "Seats"),
        h(
          ".row",
          filters.length > 0 && h(".segments", { role: "group", "aria-label": "Show" }, filters),
          search,
          !observerToken && allLinks(state),
        ),
      ),
      h(
        "ul.plain.seats",
        shown.map((seat) => h("li", { key: seat.number }, chip(desk, seat, awaited))),
      ),
      more,
    ];
  };
}

function chip(desk, seat, awaited) {
  const [style, words] = standing(seat, awaited.has(seat.name), desk.state);
  return h(
    observerToken ? ".chip" : "button.chip",
    observerToken
      ? { class: style }
      : { type: "button", class: style, "aria-haspopup": "dialog", onclick: () => openSeat(desk, seat.number) },
    h("b", { title: seat.called ?? seat.name }, seat.called ?? seat.name),
    seat.called && h("span", `Took over from ${seat.name}`),
    seat.invited !== seat.name && h("span", { title: seat.invited }, formerName(seat)),
    h("span", words),
    seat.accepted === false && !seat.bot && h("span", "Terms not accepted"),
  );
}

function standing(seat, awaited, state) {
  if (seat.withdrawn) return ["withdrawn", "Withdrawn"];
  if (seat.left === SILENT) return ["away", "Sent no bids"];
  if (seat.left) return ["away", "Left; its bids stand"];
  if (seat.at_budget) return ["away", "Stopped at its budget"];
  if (state.ranked) return ["", "Ranks given"];
  if (seat.bot) return ["bot", state.purpose === "class" ? "Bot" : "Bids on file"];
  if (hasEnded(state)) return ["", seat.free ? "Not taken" : "Took part"];
  if (seat.free)
    return [awaited ? "free awaited" : "free", (seat.open ? "Free" : "Not here yet") + (seat.has_values ? ", with values" : "")];
  const presence = seat.connected ? "connected" : "away";
  if (awaited) return [`${presence} awaited`, seat.connected ? "To answer" : "Away, to answer"];
  if (seat.proxy) return [presence, seat.connected ? "By proxy" : "Away, by proxy"];
  if (state.status === "waiting") return [presence, seat.connected ? "Connected" : "Away"];
  return [presence, seat.connected ? "Done" : "Away, done"];
}

/** A button that copies the free seats' personal links, to paste into a spreadsheet or a mail merge. */
function allLinks(state) {
  const links = knownLinks(state.id).seats;
  const free = state.seats.filter((seat) => (seat.free || state.ranked) && links[seat.number]);
  // A spreadsheet would run a name that starts like a formula.
  const lines = () =>
    free.map((seat) => `${seat.name.replace(/(^|[;,])(?=\s*[=+\-@"])/g, "$1'")}\t${links[seat.number]}`).join("\n");
  return (
    (state.status === "waiting" || state.ranked) && free.length > 0 && copyButton("button.small", "Copy personal links", lines)
  );
}
