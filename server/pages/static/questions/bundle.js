// Name one best bundle at each of some prices. An answer must not contradict an earlier one.

import { bundlePicker, cellsFor } from "../forms/bundles.js";
import { h } from "../lib/dom.js";
import { showPayment } from "../lib/results.js";
import { listed, pricesWords } from "../lib/words.js";
import { costOf, meansFor, roundedUp } from "../answers/budget.js";
import { testimony } from "../sets/testimony.js";
import { pointWords } from "../sets/wire.js";
import { worthWords } from "./worth.js";

/** Whether the seat's budget rules a bundle out at these prices. */
function isTooDear(places, question, prices, bundle) {
  const means = meansFor(places, question);
  return Boolean(means) && costOf(roundedUp(places, places.ticks(prices)), places.read(bundle)) > means.budget;
}

/** `{ round, prices, bundle }` for each bundle named so far, but for those that a budget has overtaken. */
export const bundlesNamed = (history, question, places) =>
  history.items
    .filter((item) => JSON.stringify(item.question.purses) === JSON.stringify(question.purses))
    .flatMap((item) =>
      item.answer.bundles.map((bundle, index) => ({
        round: item.round,
        prices: item.question.prices[index],
        bundle,
      })),
    )
    .filter(({ bundle }) => !question.prices.some((prices) => isTooDear(places, question, prices, bundle)));

/** What to ask before sending an answer that contradicts the one `recalled`. */
export const contradiction = ({ binding }, recalled) => ({
  title: binding ? "This would be refused" : "This would put you out",
  body: `${recalled} No one set of values gives both that answer and this one${binding ? "" : ", so you would be struck out of the auction"}.`,
  action: "Send it anyway",
});

export function bundleQuestion(question, desk) {
  const { places, history } = desk;
  const { rules } = places;
  const { round, prices: lists } = question;
  const said = bundlesNamed(history, question, places);
  const known = testimony(places, said);
  const last = said.at(-1);
  const recalled = (answer) =>
    `${answer.round === round ? "Above" : `In round ${answer.round}`} you chose ${pointWords(places, places.read(answer.bundle))}, with ${pricesWords(answer.prices, rules)}.`;

  function view(entries, { bundles }) {
    const heard = known.copy();
    const parts = lists.map((prices, index) => {
      const label = lists.length > 1 ? `Prices ${index + 1} of ${lists.length}` : "What you want";
      const id = `bundle-${index}`;
      const note = (good) => worthWords(desk, good);
      const { node, point } = bundlePicker(entries, bundles[index], { id, label, prices, note, unset: "" });
      const isSet = bundles[index].some((cell) => cell?.text.trim());
      const fillIn = (text, bundle) =>
        entries.button("button", text, () => {
          bundles[index] = filled(bundle);
          return id;
        });
      const ready = h(
        ".row",
        { key: "ready" },
        last && fillIn("Same as last time", last.bundle),
        fillIn("Nothing", {}),
      );
      const answer = isSet && point && { round, prices, bundle: places.write(point) };
      const found = answer && heard.clash(answer);
      const clash = found && !isTooDear(places, question, found.prices, answer.bundle) && found;
      if (answer && !found) heard.hear(answer);
      const warning = h(
        "p.notice.warn",
        { role: "status" },
        clash && `This cannot be squared with another answer. ${recalled(clash)}`,
      );
      return {
        answer,
        clash,
        node: h(
          lists.length > 1 ? ".part" : ".stack",
          { key: index },
          lists.length > 1 && h("h3", label),
          node,
          !isSet && [ready, entries.slip(id, "Say what you want.")],
          warning,
        ),
      };
    });
    const answers = parts.map((part) => part.answer);
    const clash = parts.find((part) => part.clash)?.clash;
    return {
      body: [
        h("p.hint", "Prices may jump about. If two choices are equally good, give either."),
        question.purses &&
          h("p.notice", `Your budget did not cover all that you asked for. The most that you can now spend is ${listed(Object.entries(question.purses).map(([good, most]) => `${showPayment(most, rules)} on ${good}`))}.`),
        parts.map((part) => part.node),
        last && !clash && h("p.outcome", { key: "last" }, recalled(last)),
      ],
      action: "Send my answer",
      value: { bundles: answers.map((answer) => answer?.bundle) },
      caution: clash && !question.settlement && contradiction(rules, recalled(clash)),
    };
  }

  function filled(bundle) {
    const cells = cellsFor(places, places.read(bundle));
    const [{ place, fewest }] = places.open;
    cells[place] ??= { side: fewest < 0 ? "sell" : "buy", text: "0" };
    return cells;
  }

  // Only what the earlier answers prove is filled in. A guess could cost money.
  const suggested = (prices) => (known.best(prices) ? filled(known.best(prices)) : []);
  return {
    title:
      lists.length > 1 ? "What would you want at each of these prices?" : "What do you want at these prices?",
    setting: lists.length > 1 ? "" : pricesWords(lists[0], rules),
    blank: () => ({ bundles: lists.map(suggested) }),
    view,
  };
}
