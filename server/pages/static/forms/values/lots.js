// Values for one lot, for each further lot, and for whole bundles.

import { h } from "../../lib/dom.js";
import { traitsOf } from "../../lib/formats.js";
import { money, showLots, showMoney } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { count, ordinal, own } from "../../lib/words.js";
import { bundlePicker, cellsFor } from "../bundles.js";
import { goodsInSight } from "../goods_in_sight.js";
import { hasTotal } from "../../lib/tenders.js";
import { MOST_LOTS } from "../places.js";
import { sharesView } from "./shares.js";

const buyable = (places) => places.open.filter((good) => good.most > 0);

/** Whether a price can be below 0 here, so that a value may well be. */
export const mayBeNegative = ({ rules }, good) =>
  rules.compulsory || good.reserve === null || money(good.reserve ?? 0).sign < 0;

/** What to say of values where a lot is not one unit. */
export const unitHint = ({ lot }) =>
  money(lot).compare(1) !== 0 &&
  h(
    "p.hint",
    { key: "unit" },
    `Quantities go in steps of ${showLots(1, lot)}. Prices and values are for a quantity of 1.`,
  );

/** The draft of `{good: amount}`. */
export const textsOf = (places, amounts) =>
  places.goods
    .map(({ name }) => own(amounts, name, null))
    .map((each) => (each === null ? null : asTyped(each)));

/** `{good: amount}` from controls that have a `good`, without those left blank. */
export const amountsOf = (boxes) =>
  Object.fromEntries(
    boxes
      .filter(({ value }) => value !== null && value !== undefined)
      .map(({ good, value }) => [good.name, value]),
  );

/** A box for a good that the seat can buy. Unless it must take a lot, it may leave some blank. */
function goodBox(entries, texts, id, good, { name, step, signed } = {}) {
  const optional = !entries.rules.compulsory;
  return {
    good,
    ...entries.amount(texts, good.place, {
      id: `${id}-${good.place}`,
      label: good.name,
      name: name?.(good),
      placeholder: optional ? "not wanted" : null,
      signed: signed || mayBeNegative(entries.places, good),
      optional,
      step,
    }),
  };
}

export function goodBoxes(entries, texts, id, spec) {
  const boxes = buyable(entries.places).map((good) => goodBox(entries, texts, id, good, spec));
  return {
    boxes,
    node: h(
      ".cells",
      { key: id },
      boxes.map((box) => box.node),
    ),
    amounts: amountsOf(boxes),
  };
}

/** The `parts` of the goods that the seat can buy, and a `body` in which `wrap` holds those in sight. */
function valuedGoods(entries, isTouched, partOf, wrap = (nodes) => nodes) {
  const list = { id: "values", mine: "Only those with a value", isTouched };
  const { controls, parts, nodes, more, unseen } = goodsInSight(
    entries,
    buyable(entries.places),
    list,
    partOf,
  );
  const others =
    unseen > 0 &&
    h("p.hint", { key: "unseen" }, `Your values for ${count(unseen, "good")} not shown count too.`);
  return { parts, body: [controls, wrap(nodes), more, others] };
}

export const unitDemand = {
  title: "One item at most",
  hint: "The most you would pay for each good, if you get only one.",
  blank: () => ({ texts: [] }),
  read: (places, { values }) => ({ texts: textsOf(places, values) }),
  view(entries, { texts }) {
    const { format, tick, compulsory } = entries.rules;
    if (hasTotal(entries.rules)) {
      const { body, values } = sharesView(entries, texts);
      return { body, value: { kind: "unit-demand", values } };
    }
    const { parts, body } = valuedGoods(
      entries,
      (good) => Boolean(compulsory || texts[good.place]),
      (good) => goodBox(entries, texts, "value", good, { step: traitsOf(format).off_grid ? null : tick }),
      (nodes) => h(".cells", { key: "value" }, nodes),
    );
    return {
      body: [body, unitHint(entries.rules)],
      value: { kind: "unit-demand", values: amountsOf(parts) },
    };
  },
};

export const marginal = {
  title: "Several items",
  hint: "The most you would pay for a first one, for a second, and so on.",
  blank: () => ({ lists: [], limit: "" }),
  read: (places, { values, limit = null }) => ({
    lists: places.goods.map(({ name }) => own(values, name, []).map(asTyped)),
    limit: limit === null ? "" : asTyped(money(limit).times(places.rules.lot)),
  }),
  view(entries, draft) {
    const { parts: goods, body } = valuedGoods(
      entries,
      (good) => Boolean(draft.lists[good.place]?.some(Boolean)),
      (good) => ({ good, ...lotBoxes(entries, (draft.lists[good.place] ??= []), good) }),
    );
    const spec = { id: "limit", label: "Most in all", placeholder: "no limit", fewest: 0, most: MOST_LOTS };
    const limit =
      (buyable(entries.places).length > 1 || draft.limit) &&
      entries.lots(draft, "limit", { ...spec, optional: true, steps: false });
    return {
      body: [body, limit && h(".cells", { key: "limit" }, limit.node), unitHint(entries.rules)],
      value: { kind: "marginal", values: amountsOf(goods), limit: limit ? limit.value : null },
    };
  },
};

/** There is always one empty box after the last value. */
function lotBoxes(entries, texts, good) {
  const filled = texts.findLastIndex((text) => text?.trim()) + 1;
  const boxes = [];
  for (let index = 0; index <= filled && (index < good.most || index < filled); index++) {
    const before = boxes.at(-1)?.value;
    const label = ordinal(index + 1);
    boxes.push(
      entries.amount(texts, index, {
        id: `value-${good.place}-${index}`,
        label,
        name: `${good.name}, ${label}`,
        placeholder: index === filled ? "not wanted" : null,
        optional: index === filled,
        signed: mayBeNegative(entries.places, good),
        step: entries.rules.tick,
        check: (value) =>
          before &&
          value.compare(before) > 0 &&
          `At most ${showMoney(before, 1)}: a later one cannot be worth more.`,
      }),
    );
  }
  const node = h(
    "fieldset",
    { key: good.place },
    h("legend", good.name),
    h(
      ".cells.narrow.ordinals",
      boxes.map((box) => box.node),
    ),
  );
  return { node, value: filled ? boxes.slice(0, filled).map((box) => box.value) : null };
}

export const table = {
  title: "A value for each combination",
  hint: "For goods that go together. List each combination that you could live with; you will get no other.",
  blank: () => ({ rows: [{ cells: [], worth: "" }] }),
  read(places, { entries }) {
    const isEmpty = ({ bundle }) => !Object.values(bundle).some(Boolean);
    const rows = entries
      .filter((entry) => !isEmpty(entry))
      .map(({ bundle, value }) => ({
        cells: cellsFor(places, places.read(bundle)),
        worth: asTyped(money(value).minus(entries.find(isEmpty).value)),
      }));
    return { rows };
  },
  view(entries, { rows }) {
    const { places, rules } = entries;
    const seen = new Map([
      [String(places.read({})), "Having nothing is always possible, and worth 0. Set a quantity."],
    ]);
    const parts = rows.map((row, index) => {
      const [id, title] = [`entry-${index}`, `Combination ${index + 1}`];
      const { node, point } = bundlePicker(entries, row.cells, {
        id,
        label: `Goods of combination ${index + 1}`,
      });
      const repeated = point && seen.has(String(point)) && entries.slip(id, seen.get(String(point)));
      if (!seen.has(String(point))) seen.set(String(point), `This is combination ${index + 1} again.`);
      const worth = entries.amount(row, "worth", {
        id: `${id}-worth`,
        label: "Worth in all",
        hint: places.sells && "Below 0 if it costs you.",
        signed: places.sells,
        step: money(rules.tick).times(rules.lot),
      });
      const heading = h(
        ".row.spread",
        h("h3", title),
        entries.remover(rows, index, `combination ${index + 1}`, "add-entry"),
      );
      return {
        node: h(
          ".part",
          { key: id, role: "group", "aria-label": title },
          heading,
          node,
          repeated,
          worth.node,
        ),
        entry: { bundle: point && places.write(point), value: worth.value },
      };
    });
    const add = () => `entry-${rows.push({ cells: [], worth: "" }) - 1}`;
    return {
      body: [
        parts.map((part) => part.node),
        h(".row", { key: "add" }, entries.button("button", "Add a combination", add, { id: "add-entry" })),
      ],
      value: { kind: "table", entries: [{ bundle: {}, value: 0 }, ...parts.map((part) => part.entry)] },
      doubt: "These values fit together.",
    };
  },
};
