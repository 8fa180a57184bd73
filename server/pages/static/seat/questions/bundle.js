// Name one best bundle at each of some prices. Answers that contradict one another end the auction.

import { bundlePicker, cellsFor } from "../../forms/bundles.js";
import { h } from "../../lib/dom.js";
import { pricesWords } from "../../lib/words.js";
import { testimony } from "../sets/testimony.js";
import { pointWords } from "../sets/wire.js";

export function bundleQuestion(question, { places, history }) {
  const { rules } = places;
  const { round, prices: lists } = question;
  const said = history.items.flatMap((item) =>
    item.answer.bundles.map((bundle, index) => ({
      round: item.round,
      prices: item.question.prices[index],
      bundle,
    })),
  );
  const known = testimony(places, said);
  const last = said.at(-1);
  const recalled = (answer) =>
    `${answer.round === round ? "Above" : `In round ${answer.round}`} you chose ${pointWords(places, places.read(answer.bundle))}, with ${pricesWords(answer.prices, rules)}.`;

  function view(entries, { bundles }) {
    const heard = known.copy();
    const parts = lists.map((prices, index) => {
      const label = lists.length > 1 ? `Prices ${index + 1} of ${lists.length}` : "What you want";
      const { node, point } = bundlePicker(entries, bundles[index], { id: `bundle-${index}`, label, prices });
      const answer = point && { round, prices, bundle: places.write(point) };
      const clash = answer && heard.clash(answer);
      if (answer && !clash) heard.hear(answer);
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
          warning,
        ),
      };
    });
    const answers = parts.map((part) => part.answer);
    const clash = parts.find((part) => part.clash)?.clash;
    return {
      body: [
        h("p.hint", "Prices may jump about. If two choices are equally good, give either."),
        parts.map((part) => part.node),
        last && !clash && h("p.outcome", { key: "last" }, recalled(last)),
      ],
      action: "Send my answer",
      value: { bundles: answers.map((answer) => answer?.bundle) },
      caution: clash && {
        title: "This would stop the auction",
        body: `${recalled(clash)} No one set of values gives both that answer and this one, and then the auction fails for everyone.`,
        action: "Send it anyway",
      },
    };
  }

  const suggested = (prices) => cellsFor(places, places.read(known.best(prices) ?? last?.bundle ?? {}));
  return {
    title:
      lists.length > 1 ? "What would you want at each of these prices?" : "What do you want at these prices?",
    blank: () => ({ bundles: lists.map(suggested) }),
    view,
  };
}
