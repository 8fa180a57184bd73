// The opening question: what do you want at these prices?

import { bundlePicker, cellsFor } from "../forms/bundles.js";
import { h } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { showMoney } from "../lib/money.js";
import { pricesWords } from "../lib/words.js";
import { including, only } from "../sets/ties.js";
import { wantWords, writeSet } from "../sets/wire.js";
import { worthWords } from "./worth.js";

export function demandQuestion(question, desk) {
  const { places } = desk;
  const note = (good) => worthWords(desk, good);
  return {
    setting: pricesWords(question.prices, places.rules),
    title: "What do you want at these prices?",
    blank: () => ({ ticked: [], bundles: [[]] }),
    view(entries, draft) {
      const { body, points } = (places.oneLot ? ticks : pickers)(entries, draft, question.prices, note);
      const set = !entries.slips.length && including(only(points[0]), points);
      const nothing = set && !points.flat().some(Boolean);
      return {
        body: [
          body,
          set && h("p.outcome", { key: "outcome" }, "Your answer: ", h("b", wantWords(places, set)), "."),
        ],
        action: nothing ? "Ask for nothing" : "Send my answer",
        // The form starts at nothing, and one stray tap must not end a bidder's auction.
        caution: nothing &&
          traitsOf(places.rules.format).only_rises &&
          !places.sells && {
            title: "Ask for nothing?",
            body: "This auction’s prices rise, and as they do you can only give things up.",
            action: "Ask for nothing",
          },
        value: set && { demand: writeSet(places, set) },
      };
    },
  };
}

function pickers(entries, { bundles }, prices, note) {
  const picked = bundles.map((cells, index) =>
    bundlePicker(entries, cells, {
      id: `bundle-${index}`,
      label: index ? `Just as good ${index}` : "What you want",
      prices,
      note,
    }),
  );
  const another = () => {
    const { point } = picked.at(-1);
    return `bundle-${bundles.push(point ? cellsFor(entries.places, point) : []) - 1}`;
  };
  const verbs = [entries.places.buys && "buy", entries.places.sells && "sell"];
  const body = [
    h(
      "p.hint",
      `Choose all that you would ${verbs.filter(Boolean).join(" or ")} at these prices. As they move, you will be asked where you change your mind.`,
    ),
    picked.map(({ node }, index) =>
      index
        ? h(
            ".part",
            { key: index },
            h(
              ".row.spread",
              h("h3", "Or, just as good"),
              entries.remover(bundles, index, `alternative ${index}`, "another"),
            ),
            node,
          )
        : node,
    ),
    h(
      ".row",
      { key: "another" },
      entries.button("button.quiet", "Something else is just as good", another, { id: "another" }),
    ),
  ];
  return { body, points: picked.map((each) => each.point) };
}

/** With one lot each, the answer is a tick for each best good. */
function ticks(entries, draft, prices, note) {
  const { places, rules } = entries;
  const option = (place, title, text) => {
    const onchange = ({ target }) => {
      draft.ticked = [...draft.ticked.filter((each) => each !== place), ...(target.checked ? [place] : [])];
      entries.form.edited();
    };
    const input = h("input", {
      type: "checkbox",
      id: `tick-${place}`,
      checked: draft.ticked.includes(place),
      onchange,
    });
    return h("label.option", input, h("span", h("b", title), " ", text));
  };
  const body = [
    h(
      "p.hint",
      "You can have one item. Tick the one that is worth most to you over its price; if several are equally good, tick them all.",
    ),
    h(
      ".options",
      { role: "group", "aria-label": "What you want" },
      places.open.map(({ place, name }) =>
        option(place, name, [`at ${showMoney(prices[name], rules.tick)}`, h("span.worth", note(name))]),
      ),
      option(places.nothing, "Nothing", "at no cost"),
    ),
    !draft.ticked.length && entries.slip("tick-0", "Tick at least one."),
  ];
  return {
    body,
    points: draft.ticked.map((place) => places.point(places.goods.map((good) => +(good.place === place)))),
  };
}
