// One change of mind on a leg: what I do, at which price, and what else would be just as good there.

import { bundlePicker, cellsFor } from "../../forms/bundles.js";
import { total } from "../../forms/places.js";
import { h } from "../../lib/dom.js";
import { priceAfter, showMoney } from "../../lib/money.js";
import { movesFrom } from "../sets/moves.js";
import { contains, face, including, vertex } from "../sets/ties.js";
import { alternatives, wantWords } from "../sets/wire.js";

const OTHER = "other";

const blankOption = (entries, move, lots = 1) => ({ move: move?.key ?? OTHER, lots: entries.quantity(lots) });

export const blankChange = (entries, move, lots, price = "") => ({
  price: String(price),
  options: [blankOption(entries, move, lots)],
});

/**
 * The controls of `changes[index]`, which follows the row `previous`. Gives its `node`, its tick `after`,
 * the whole `demand` there, and what is left `standing`. Rows at one tick add up to one change, so each
 * also gives the set `before` that tick and the points `named` at it so far.
 */
export function changeRow(entries, leg, changes, index, previous) {
  const { places, rules } = entries;
  const [change, id] = [changes[index], `change-${index}`];
  const moves = movesFrom(places, previous.standing, leg.raised);
  const options = change.options.map((_, at) =>
    optionRow(entries, leg, change.options, at, id, previous.standing, moves),
  );
  const good = options[0].move?.good ?? leg.moving[0];
  const { node: priceNode, after } = priceBox(entries, leg, change, `${id}-price`, good, previous.after);

  const points = options.map((option) => option.point).filter(Boolean);
  const together = after === previous.after;
  const before = together ? previous.before : previous.standing;
  const named = [...(together ? previous.named : []), ...points];
  const demand = including(before, named);
  const standing = face(demand, leg.raised);

  const unused = moves.find((move) => change.options.every((option) => option.move !== move.key));
  const another = () => `${id}-${change.options.push(blankOption(entries, unused)) - 1}-move`;
  const complete = after !== undefined && points.length === options.length;
  const node = h(
    ".part",
    { key: id, role: "group", "aria-label": `Change ${index + 1}` },
    h(
      ".row.spread",
      h("h3", index ? "Then" : "On the way"),
      entries.remover(changes, index, `change ${index + 1}`, "add-change"),
    ),
    options[0].node,
    priceNode,
    options.slice(1).map((option) => option.node),
    complete &&
      outcome(places, demand, standing, showMoney(priceAfter(leg, good.name, after, rules.tick), rules.tick)),
    (unused || offersOther(places)) &&
      h(
        ".row",
        { key: "another" },
        entries.button("button.quiet", "Something else is just as good there", another, {
          id: `${id}-another`,
        }),
      ),
  );
  return { node, after: after ?? previous.after, before, named, demand, standing };
}

/** With one good, or one lot, the moves reach every bundle. */
const offersOther = (places) => places.open.length > 1 && !places.oneLot;

function optionRow(entries, leg, options, at, row, standing, moves) {
  const { places } = entries;
  const [option, id] = [options[at], `${row}-${at}`];
  const move = moves.find((each) => each.key === option.move);
  const choices = [
    ...(move || option.move === OTHER ? [] : [[option.move, "Choose…"]]),
    ...moves.map(({ key, words }) => [key, `I ${words}`]),
    ...(offersOther(places) ? [[OTHER, "I want another bundle"]] : []),
  ];
  const label = at ? "Or, just as good" : "What you do";
  const what =
    move && choices.length === 1
      ? null
      : entries.choice(option, "move", { id: `${id}-move`, label, options: choices });
  let detail;
  let point;
  if (move) {
    const spec = {
      id: `${id}-lots`,
      label: what ? "How many" : `I ${move.words}`,
      fewest: 1,
      most: move.most,
    };
    const { node, value } = move.most > 1 ? entries.lots(option, "lots", spec) : { value: 1 };
    [detail, point] = [node ?? (!what && h("p", h("b", `I ${move.words}`))), value && move.point(value)];
  } else if (option.move === OTHER) {
    [detail, point] = otherBundle(entries, leg, option, id, standing);
  } else {
    detail = entries.slip(
      `${id}-move`,
      "After the changes above, this one no longer fits. Choose again, or remove it.",
    );
  }
  const remove = at > 0 && entries.remover(options, at, `alternative ${at}`, `${row}-another`);
  return {
    move,
    point,
    node: h(
      ".doing",
      { key: id, role: at ? "group" : null, "aria-label": at ? `Alternative ${at}` : null },
      what,
      detail,
      remove,
    ),
  };
}

function otherBundle(entries, leg, option, id, standing) {
  const { places } = entries;
  const held = vertex(standing, () => 0);
  option.cells ??= cellsFor(places, held);
  const { node, point } = bundlePicker(entries, option.cells, {
    id: `${id}-bundle`,
    label: "The other bundle",
  });
  const exposure = (each) => total(each.filter((_, place) => leg.raised[place]));
  let fault;
  if (point && contains(standing, point))
    fault = "You want this already. Set the bundle that becomes just as good.";
  else if (point && exposure(point) > exposure(held))
    fault = "These prices move against that bundle, so it cannot catch up with what you want now.";
  return [[node, fault && entries.slip(`${id}-bundle`, fault)], !fault && point];
}

function priceBox(entries, leg, change, id, good, earliest) {
  const { tick } = entries.rules;
  const shown = (after) => showMoney(priceAfter(leg, good.name, after, tick), tick);
  const ticksTo = (price) =>
    price.minus(leg.prices[good.name]).over(tick).times(leg.direction[good.name]).toNumber();
  const first = Math.max(1, earliest);
  const check = (price) => {
    const after = ticksTo(price);
    if (after > leg.ticks)
      return `This round stops at ${shown(leg.ticks)}. Remove this change: if the price goes further, you will be asked again.`;
    if (after < 1)
      return `The price is at ${shown(0)} already. The first at which you can change is ${shown(1)}.`;
    if (after < earliest)
      return `The change above is at ${shown(earliest)}. Give changes in the order in which they come.`;
  };
  const { node, value } = entries.amount(change, "price", {
    id,
    label: `When ${good.name} reaches`,
    hint: `${first < leg.ticks ? `From ${shown(first)} to ${shown(leg.ticks)}` : `Only ${shown(first)} is possible`}. Give the price at which you do not mind either way.`,
    step: tick,
    signed: [0, leg.ticks].some((after) => priceAfter(leg, good.name, after, tick).sign < 0),
    check,
  });
  return { node, after: value && ticksTo(value) };
}

function outcome(places, demand, standing, price) {
  const equal = alternatives(places, demand);
  return h(
    ".outcome",
    { key: "outcome" },
    h("p", `At exactly ${price} these are equally good:`),
    h(
      "ul.plain.bundles",
      equal.map((words) => h("li", words)),
    ),
    h("p", "Past that you prefer ", h("b", wantWords(places, standing)), "."),
  );
}
