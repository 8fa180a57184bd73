// You have this at that price. At what price would another good be just as good?

import { h } from "../lib/dom.js";
import { money, showMoney } from "../lib/money.js";
import { own } from "../lib/words.js";

/** "A at 900", or "A, and are paid 50". */
export function holdingWords({ good, payment }) {
  if (good === null) return "nothing";
  const amount = money(payment);
  return amount.sign < 0
    ? `${good} and are paid ${showMoney(amount.abs(), 1)}`
    : `${good} at ${showMoney(amount, 1)}`;
}

export function indifferenceQuestion({ holding, goods, bounds, tolerance = 0 }, { places }) {
  const one = goods.length === 1;
  const empty = holding.good === null;
  const boundsOf = (good) => own(bounds, good, {});

  function box(entries, texts, good, index) {
    const { least, most } = boundsOf(good);
    const why = (bound, side) =>
      `In round ${bound.round} you found ${good} at ${showMoney(bound.price, 1)} as good as ${holding.good ?? "nothing"} at ${showMoney(bound.payment, 1)}, so the price must be at ${side} ${showMoney(bound.price, 1)}.`;
    const check = (price) => {
      if (least && price.plus(tolerance).compare(least.price) < 0) return why(least, "least");
      if (most && price.minus(tolerance).compare(most.price) > 0) return why(most, "most");
    };
    const range = [
      least && `at least ${showMoney(least.price, 1)}`,
      most && `at most ${showMoney(most.price, 1)}`,
    ].filter(Boolean);
    const hint =
      range.length > 0 &&
      `Going by your earlier answers: ${isPinned(good) ? showMoney(least.price, 1) : range.join(" and ")}.`;
    return entries.amount(texts, index, {
      id: `price-${index}`,
      label: `Price of ${good}`,
      hint,
      check,
      signed: true,
    });
  }

  const isPinned = (good) => {
    const { least, most } = boundsOf(good);
    return least && most && money(least.price).compare(most.price) >= 0;
  };

  function view(entries, { texts }) {
    const boxes = goods.map((good, index) => box(entries, texts, good, index));
    const asked = empty
      ? `What is the most you would pay for ${one ? goods[0] : "each of these"}?`
      : `At what price would ${one ? goods[0] : "each of these"} be just as good?`;
    return {
      body: [
        h("p.lede", asked),
        boxes.map((each) => each.node),
        h(
          "p.hint",
          { key: "hint" },
          places.rules.compulsory
            ? "A price below 0 is what you would have to be paid to take it."
            : "If you would have to be paid to take it, give a price below 0.",
          !empty && " What you hold may still change.",
        ),
      ],
      action: "Send my answer",
      value: { prices: Object.fromEntries(goods.map((good, index) => [good, boxes[index].value])) },
    };
  }

  return {
    title: `You have ${holdingWords(holding)}.`,
    blank: () => ({ texts: goods.map((good) => (isPinned(good) ? boundsOf(good).least.price : "")) }),
    view,
  };
}
