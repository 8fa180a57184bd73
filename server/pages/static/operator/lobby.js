// Before the start: the room link, play values, bots, and the start itself.

import { ask } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { RANKS_RULE } from "../lib/ranks.js";
import { count } from "../lib/words.js";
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
  const { seats } = desk.state;
  const free = seats.filter((seat) => seat.free).length;
  const offered = onOffer(desk.state);
  const people = seats.filter((seat) => !seat.bot);
  const dealt = people.filter((seat) => seat.has_values).length;
  const step = (title, text, button) => h("li", h("div", h("h3", title), h("p.hint", text)), button);
  return [
    h("section.card.stack", h("h2", "Invite the bidders"), invitation(desk)),
    h(
      "section.card.stack",
      h("h2", "Get ready"),
      h(
        "ul.plain.tasks",
        step(
          "Values to play with",
          dealt
            ? `Private values are dealt to ${count(dealt, "seat")}.`
            : "For a class: tell each seat, in private, what the goods are worth to it.",
          actionButton("button", "Deal values", () => dealValues(desk), { disabled: !people.length }),
        ),
        step(
          "Bots",
          offered
            ? `${count(offered, "open seat is", "open seats are")} free. A bot bids its values honestly.`
            : `No open seat is free.${free ? " To put a bot in a named bidder’s seat, choose that seat." : ""}`,
          actionButton("button", "Fill with bots", () => addBots(desk), { disabled: !offered }),
        ),
      ),
      h("progress", {
        max: seats.length,
        value: seats.length - free,
        key: seats.length - free,
        "aria-label": "Seats taken",
      }),
      h("p", h("b", `${seats.length - free} of ${count(seats.length, "seat")}`), " taken"),
      actionButton("button.primary.large", "Start the auction", () => start(desk)),
    ),
  ];
}

/** After the start, what can still be done about free seats; null if there are none. */
export function latecomers(desk) {
  const free = onOffer(desk.state);
  if (!free) return null;
  const bots = h(
    ".row",
    actionButton("button", "Fill with bots", () => addBots(desk)),
  );
  return h(
    "details",
    h("summary", `${count(free, "seat is", "seats are")} still free`),
    h(".stack", invitation(desk), bots),
  );
}

function invitation({ api, state, render }) {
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

function dealValues({ command }) {
  const [fields, range] = dealingFields();
  const text = "Each person gets random values that no other bidder sees. They replace any dealt before.";
  return ask({
    title: "Deal values",
    body: [h("p", text), fields],
    action: "Deal",
    act: () => command("values", range()),
  });
}

/** Put bots in the seats numbered, or in every free one. */
export function addBots({ command }, seats) {
  const [fields, range] = dealingFields();
  return ask({
    title: seats ? "Put a bot in this seat" : "Fill the open seats with bots",
    body: [h("p", "A bot bids the values dealt to its seat, or else random ones in this range."), fields],
    action: seats ? "Add the bot" : "Add bots",
    act: () => command("bots", { seats, ...range() }),
  });
}

function start({ state, scenario, command }) {
  const free = state.seats.filter((seat) => seat.free).length;
  if (!free) return command("start");
  const offered = onOffer(state);
  const awaited = free - offered;
  const choices = [
    offered && [
      "bots",
      awaited ? "Fill the open ones with bots" : "Fill them with bots",
      `Each bids its seat’s values, or random ones.${awaited ? " The first round waits for the named bidders." : ""}`,
    ],
    free < state.seats.length && ["withdraw", "Go on without them", "Those seats are withdrawn."],
    ["wait", "Keep them for latecomers", "The first round waits for their answers."],
  ].filter(Boolean);
  // A named bidder who has yet to come is expected, and bots have no place in a real sale.
  if (awaited || scenario.terms) choices.reverse();
  const options = choices.map(([value, title, text], index) =>
    h(
      "label.option",
      h("input", { type: "radio", name: "empty", value, checked: !index }),
      h("span", h("b", title), text),
    ),
  );
  const body = h(".stack.tight", { role: "radiogroup", "aria-label": "The free seats" }, options);
  const act = async () => {
    const choice = body.querySelector(":checked").value;
    if (choice === "bots") await command("bots", {});
    await command("start", undefined, { empty: choice === "withdraw" ? choice : null });
  };
  return ask({ title: `${count(free, "seat is", "seats are")} ${awaited ? "not taken yet" : "still free"}`, body, action: "Start", act });
}
