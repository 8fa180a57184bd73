// A leg: prices are about to move. Keep what you want, or say where you change your mind.

import { h } from "../../lib/dom.js";
import { money, priceAfter, showMoney } from "../../lib/money.js";
import { listed, own } from "../../lib/words.js";
import { movesFrom } from "../sets/moves.js";
import { dueMove, tiesIn } from "../sets/recall.js";
import { pointsOf } from "../sets/ties.js";
import { readSet, wantWords, writeSet } from "../sets/wire.js";
import { blankChange, changeRow } from "./change.js";

const MOST_NAMED = 2;
const MOST_IN_A_SENTENCE = 3;
const MOST_UNSCROLLED = 7;

export function legQuestion(question, { places, history }) {
  const { tick } = places.rules;
  const standing = readSet(places, question.standing);
  // Of many prices, those of the goods that the bidder wants come first.
  const wanted = (good) =>
    standing.some((part) =>
      part.places.some((place, at) => place === good.place && (part.low[at] || part.high[at])),
    );
  const goods =
    places.open.length > MOST_UNSCROLLED
      ? [...places.open].sort((a, b) => wanted(b) - wanted(a))
      : places.open;
  const moving = goods.filter((good) => own(question.direction, good.name));
  const leg = { ...question, raised: places.raised(question), moving };
  const price = (good, after) => showMoney(priceAfter(question, good.name, after, tick), tick);
  const ties = tiesIn(places, history.items);

  const onlyPrice = (move) => (leg.ticks > 1 ? "" : priceAfter(leg, move.good.name, 1, tick));

  function view(entries, { changes }) {
    let reached = { standing, after: 0 };
    const rows = changes.map((_, index) => (reached = changeRow(entries, leg, changes, index, reached)));
    const moves = movesFrom(places, reached.standing, leg.raised);
    const add = (change) => () =>
      `change-${changes.push(change) - 1}-${moves.length > 1 ? "0-move" : "price"}`;
    const adder = (selector, label) =>
      moves.length > 0 &&
      entries.button(selector, label, add(blankChange(entries, moves[0], 1, onlyPrice(moves[0]))), {
        id: "add-change",
      });
    const due = !entries.slips.length && dueMove(places, leg, ties, moves, reached.after);
    const again =
      due &&
      blankChange(entries, due.move, due.lots, priceAfter(question, due.move.good.name, due.after, tick));
    const reminder =
      due &&
      `Going by round ${due.round}, you ${due.move.words} when ${due.move.good.name} reaches ${price(due.move.good, due.after)}.`;
    const sets = new Map(rows.map((row) => [row.after, row.demand]));
    return {
      body: [
        goods.length > 1 && movements(goods, leg, price),
        h(
          "p.lede",
          { key: "ask" },
          changes.length ? startWords(places, standing) : keepWords(places, standing),
        ),
        // A tie at the very end cannot be reported on the next leg, and the price would overshoot by a tick.
        !changes.length &&
          h(
            "p.hint.aside",
            { key: "end" },
            `If something else is just as good at ${moving.length > 1 ? "the very end" : `exactly ${price(moving[0], leg.ticks)}`}, that counts as a change.`,
          ),
        rows.map((row) => row.node),
        due &&
          h(
            ".notice.warn.row.spread",
            { key: "due" },
            h("p", reminder),
            entries.button("button.small", "Say so again", add(again)),
          ),
        changes.length > 0 && h(".row", { key: "add" }, adder("button", "Add another change")),
      ],
      action: changes.length ? "Send my answer" : "Yes, no change",
      more: !changes.length && adder("button.large", "No, I change on the way"),
      caution: due && {
        title: "Leave that out?",
        body: `${reminder} This answer says otherwise, which the operator may be told.`,
        action: "Send it anyway",
      },
      value: !entries.slips.length && {
        changes: [...sets].map(([after, demand]) => ({ after, demand: writeSet(places, demand) })),
      },
    };
  }

  const title = `${question.settlement ? "Suppose that " : ""}${headline(leg, price, tick)}`;
  return { title, blank: () => ({ changes: [] }), view };
}

function headline({ moving, direction, ticks }, price, tick) {
  const verb = (sign, goods) => `${sign > 0 ? "rise" : "fall"}${goods.length > 1 ? "" : "s"}`;
  const [first] = moving;
  if (moving.length === 1)
    return `${first.name} ${verb(direction[first.name], moving)} from ${price(first, 0)} to ${price(first, ticks)}.`;
  const ways = [1, -1].flatMap((sign) => {
    const goods = moving.map((good) => good.name).filter((name) => direction[name] === sign);
    return goods.length
      ? `${goods.length > MOST_NAMED ? `${goods.length} prices` : listed(goods)} ${verb(sign, goods)}`
      : [];
  });
  return `${ways.join(" while ")} by ${showMoney(money(tick).times(ticks), tick)}, in step.`;
}

/** Every price on the leg, since in settlement even those that stay put are not the auction's own. */
function movements(goods, { moving, ticks }, price) {
  const still = goods.filter((good) => !moving.includes(good));
  if (moving.length === 1 && still.length <= MOST_IN_A_SENTENCE) {
    const stay = (good, index) => `${good.name} ${index ? "" : "stays "}at ${price(good, 0)}`;
    return h("p.movements.muted", { key: "movements" }, `${listed(still.map(stay))}.`);
  }
  const line = (good, text) => h("div", h("dt", good.name), h("dd.number", text));
  return h(
    "dl.movements",
    { key: "movements", tabindex: goods.length > MOST_UNSCROLLED && 0 },
    moving.length > 1 && moving.map((good) => line(good, `${price(good, 0)} → ${price(good, ticks)}`)),
    still.map((good) => line(good, `stays at ${price(good, 0)}`)),
  );
}

function keepWords(places, standing) {
  const [point] = pointsOf(standing, 1) ?? [];
  const verb = point?.some(Boolean) ? "Keep " : "Still happy with ";
  return [verb, h("b", wantWords(places, standing)), " all the way?"];
}

const startWords = (places, standing) => ["You start with ", h("b", wantWords(places, standing)), "."];
