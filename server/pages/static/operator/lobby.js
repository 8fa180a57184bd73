// Before the start: the room link, play values, bots, and the start itself.

import { ask, askCurrent } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { RANKS_RULE } from "../lib/ranks.js";
import { count } from "../lib/words.js";
import { actButton } from "./acts.js";
import { shortCode } from "./code.js";
import { knownLinks, linkBox, newRoomLink, qrCode, reachWarning } from "./links.js";
import { dealingFields } from "./series/dealing.js";
import { actionButton } from "./session.js";

/** How many seats the room link and the bots may take. */
const onOffer = ({ seats }) => seats.filter((seat) => seat.free && seat.open).length;

/** The lobby's two cards. `desk` is the page's `{ api, state, scenario, command, render }`. */
export function lobby(desk) {
  if (desk.state.ranked)
    return h(
      "section.card.stack",
      h("h2", "Everyone’s ranks are in"),
      h("p", RANKS_RULE),
      h("p.hint", "Nobody needs to be here. A personal link shows one person their choices, and then their place."),
      actionButton("button.primary.large", "Give out the places", () => start(desk)),
    );
  const { seats, acts, purpose } = desk.state;
  const free = seats.filter((seat) => seat.free).length;
  return [
    h("section.card.stack", h("h2", purpose === "rent" ? "Invite the others" : "Invite the bidders"), invitation(desk)),
    h(
      "section.card.stack",
      h("h2", "Get ready"),
      purpose === "class" && classSteps(desk, free),
      h("progress", {
        max: seats.length,
        value: seats.length - free,
        key: seats.length - free,
        "aria-label": "Seats taken",
      }),
      h("p", h("b", `${seats.length - free} of ${count(seats.length, "seat")}`), " taken"),
      acts.start
        ? actionButton("button.primary.large", "Start the auction", () => start(desk))
        : h("p.notice.warn", "Someone has left, and every room needs a taker. Free that seat for someone else, or make a copy of this auction."),
    ),
  ];
}

function classSteps(desk, free) {
  const offered = onOffer(desk.state);
  const dealt = desk.state.seats.filter((seat) => !seat.bot && seat.has_values).length;
  const step = (title, text, button) => h("li", h("div", h("h3", title), h("p.hint", text)), button);
  const dealing = { title: "Deal values", action: "Deal", route: "values", fields: dealingFields };
  return h(
    "ul.plain.tasks",
    step(
      "Values to play with",
      dealt
        ? `Private values are dealt to ${count(dealt, "seat")}.`
        : "Tell each seat, in private, what the goods are worth to it.",
      actButton(desk, "deal-values", "button", "Deal values", dealing),
    ),
    step(
      "Bots",
      offered
        ? `${count(offered, "open seat is", "open seats are")} free.`
        : `No open seat is free.${free ? " To put a bot in a named bidder’s seat, choose that seat." : ""}`,
      botsButton(desk),
    ),
  );
}

const botsButton = (desk) =>
  actButton(desk, "fill-with-bots", "button", "Fill with bots", {
    title: "Fill the open seats with bots",
    action: "Add bots",
    route: "bots",
    fields: dealingFields,
  });

/** After the start, what can still be done about free seats; null if there are none. */
export function latecomers(desk) {
  const free = onOffer(desk.state);
  if (!free) return null;
  return h(
    "details",
    h("summary", `${count(free, "seat is", "seats are")} still free`),
    h(".stack", invitation(desk), h(".row", botsButton(desk))),
  );
}

function invitation({ api, state, render }) {
  if (state.in_series && !state.seats.some((seat) => seat.free)) {
    const late = state.purpose === "class" && " A latecomer scans the first code, which the projector still shows.";
    return h("p", "Everyone’s link has followed to this auction.", late);
  }
  if (!state.seats.some((seat) => seat.open)) {
    return [
      h("p", "Every seat is kept for a named bidder. Choose a seat below for its personal link, or copy them all."),
      h("p.hint", "To let anyone in by a room link, edit the auction and add seats with no name."),
    ];
  }
  const { room } = knownLinks(state.id);
  const renew = () => newRoomLink(api, state.id).then(render);
  if (!room) {
    return [
      h("p", "With one room link, shown as a QR code, each person types a name and takes a free seat."),
      h(
        "p.hint",
        "This browser has none yet. Making one ends any earlier room link; those who are seated stay seated.",
      ),
      h(".row", actionButton("button", "Make a room link", renew)),
    ];
  }
  const replace = () =>
    ask({
      title: "Replace the room link?",
      body: "The present link and QR code stop working. Those who are seated stay seated.",
      action: "Replace it",
      act: renew,
    });
  return [
    h(
      ".room",
      qrCode(api, room, render),
      h(
        ".stack",
        h(
          "p",
          "Each person scans the code, types a name and takes an open seat. For a personal link, choose a seat.",
        ),
        shortCode(room, render),
        linkBox("Room link", room),
        h(".row", actionButton("button.quiet.small", "Replace this link", replace)),
      ),
    ),
    reachWarning(room),
  ];
}

/** The ways to start while seats are free. The first loses nothing, and is the one that is preselected. */
const STARTS = {
  start: "Keep them for latecomers",
  "fill-with-bots": "Fill the open ones with bots",
  "start-without": "Go on without them",
};

async function start(desk) {
  const isReady = () => !desk.state.seats.some((seat) => seat.free);
  if (isReady()) {
    try {
      return await desk.command("start", undefined, { expect: desk.state.acts.start.key });
    } catch (error) {
      if (error.problem?.code !== "changed") throw error;
      await desk.refresh();
    }
  }
  return askCurrent(() => startDialog(desk), desk.refresh);
}

function startDialog({ state, command }) {
  const { acts } = state;
  if (!acts.start) return null;
  const free = state.seats.filter((seat) => seat.free).length;
  const ways = Object.keys(STARTS).filter((name) => acts[name]);
  const options = ways.map((value) =>
    h(
      "label.option",
      h("input", { type: "radio", name: "empty", value, checked: value === "start" }),
      h("span", h("b", STARTS[value]), acts[value].does),
    ),
  );
  const choice = h(".stack.tight", { role: "radiogroup", "aria-label": "The free seats" }, options);
  const act = async () => {
    const way = choice.querySelector(":checked").value;
    const expect = acts[way].key;
    if (way === "fill-with-bots") return command("bots", {}, { expect }).then(() => command("start"));
    return command("start", undefined, { empty: way === "start" ? null : "withdraw", expect });
  };
  const missing = `${count(free, "seat is", "seats are")} ${free > onOffer(state) ? "not taken yet" : "still free"}`;
  return {
    title: free ? missing : "Every seat is taken",
    body: ways.length > 1 ? choice : acts.start.does,
    action: "Start",
    act,
  };
}
