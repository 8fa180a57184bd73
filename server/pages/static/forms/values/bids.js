// A list of bids, to buy, to sell or to cancel.

import { h } from "../../lib/dom.js";
import { money } from "../../lib/money.js";
import { asTyped } from "../../lib/typing.js";
import { bidWords, own } from "../../lib/words.js";
import { MOST_LOTS } from "../places.js";
import { amountsOf, mayBeNegative, textsOf, unitHint } from "./lots.js";

const SHORT_NAME = 10;
const SIDES = [
  ["buy", "Buy"],
  ["sell", "Sell"],
];

/** Where each good is a single item, a bid is for one unless its bidder says otherwise. */
const usualQuantity = ({ goods, rules }) =>
  goods.every((good) => good.supply === 1) ? asTyped(money(rules.lot)) : "";

const blankBid = (places, quantity = usualQuantity(places)) => ({
  side: places.sells ? "sell" : "buy",
  quantity,
  texts: [],
  caps: [],
});

export const bidList = {
  title: "A list of bids",
  hint: "For large quantities, or to sell. Each bid is filled on its own.",
  blank: (places) => ({ rows: [blankBid(places)], capped: false }),

  read(places, { bids }) {
    const quantity = (lots) => asTyped(money(lots).times(places.rules.lot));
    const rows = bids.map(({ side = "buy", quantity: lots, values, caps }) => ({
      side,
      quantity: quantity(lots),
      texts: textsOf(places, values),
      caps: places.goods.map(({ name }) => (own(caps, name) === undefined ? "" : quantity(caps[name]))),
    }));
    return { rows, capped: rows.some((row) => row.caps.some(Boolean)) };
  },

  /** The same values as a list of bids, where that is simple; else null. */
  from(valuation) {
    const { kind, values, limit = null } = valuation;
    if (kind === "bids") return valuation;
    if (kind === "unit-demand") return { kind: "bids", bids: [{ quantity: 1, values }] };
    if (kind !== "marginal" || limit !== null) return null;
    const each = ([good, listed]) => listed.map((value) => ({ quantity: 1, values: { [good]: value } }));
    return { kind: "bids", bids: Object.entries(values).flatMap(each) };
  },

  drawing: ({ rules }, bids) => rules.goods.length === 2 && bids.length > 0 && { rules, bids },

  view(entries, draft) {
    const { places } = entries;
    const rows = draft.rows.map((_, index) => bidRow(entries, draft, index));
    const bids = rows.map((row) => row.bid).filter(Boolean);
    const add = (quantity) => () => `bid-${draft.rows.push(blankBid(places, quantity)) - 1}-quantity`;
    const onchange = ({ target }) => {
      draft.capped = target.checked;
      entries.form.edited();
    };
    const limits = [places.buys && "the most you would pay", places.sells && "the least you would sell for"];
    const several = places.open.length > 1;
    const body = [
      h(
        "p.hint",
        { key: "how" },
        `Give a quantity and a price for each unit: ${limits.filter(Boolean).join(", or ")}. `,
        several &&
          "A bid with several prices goes to whichever good is the best deal. A negative bid cancels part of the others.",
      ),
      rows.map((row) => row.node),
      h(
        ".row",
        { key: "add" },
        entries.button("button", "Add a bid", add(), { id: "add-bid" }),
        several && entries.button("button", "Add a negative bid", add(entries.quantity(-1))),
        several &&
          h(
            "label.check",
            h("input", { type: "checkbox", checked: draft.capped, onchange }),
            "Cap single goods",
          ),
      ),
      unitHint(places.rules),
    ];
    return {
      body,
      value: { kind: "bids", bids },
      onward: "add-bid",
      doubt: "These bids are valid.",
      drawing: bidList.drawing(places, bids),
    };
  },
};

function bidRow(entries, { rows, capped }, index) {
  const { places, rules } = entries;
  const [row, id, title] = [rows[index], `bid-${index}`, `Bid ${index + 1}`];
  const slips = entries.slips.length;
  const quantity = entries.lots(row, "quantity", {
    id: `${id}-quantity`,
    label: "Quantity",
    fewest: -MOST_LOTS,
    most: MOST_LOTS,
    steps: false,
  });
  const prices = entries.perGood(
    row.texts,
    id,
    () => "",
    (good) => {
      const allowed = row.side === "sell" ? good.fewest < 0 : good.most > 0;
      if (!allowed) return { value: null };
      const spec = {
        id: `${id}-${good.place}`,
        label: `Price of ${good.name}`,
        placeholder: "no bid",
        optional: true,
      };
      return entries.amount(row.texts, good.place, {
        ...spec,
        step: rules.tick,
        signed: mayBeNegative(places, good),
      });
    },
  );
  const priced = prices.entries.filter(({ value }) => value !== null);
  const caps = (capped ? priced : []).map(({ good }) => {
    const spec = {
      id: `${id}-${good.place}-cap`,
      label: `Most of ${good.name}`,
      placeholder: "no cap",
      optional: true,
    };
    return {
      good,
      ...entries.lots(row.caps, good.place, { ...spec, fewest: 0, most: MOST_LOTS, steps: false }),
    };
  });
  const first = prices.entries.find((each) => each.node);
  const unpriced =
    !priced.length &&
    entries.slip(`${id}-${first?.good.place ?? "add"}`, "Give a price, or remove this bid.");
  const bid = entries.slips.length === slips && {
    side: row.side,
    quantity: quantity.value,
    values: amountsOf(priced),
    caps: amountsOf(caps),
  };
  const eitherSide = places.sells && places.buys;
  const node = h(
    ".part.bid",
    { key: id, role: "group", "aria-label": title, class: quantity.value < 0 && "cancels" },
    h(".row.spread", h("h3", title), entries.remover(rows, index, `bid ${index + 1}`, "add-bid")),
    h(
      ".cells",
      {
        class:
          places.open.every((good) => good.name.length <= SHORT_NAME && !mayBeNegative(places, good)) &&
          "narrow",
      },
      eitherSide && entries.choice(row, "side", { id: `${id}-side`, label: "Side", options: SIDES }),
      quantity.node,
      prices.nodes,
      caps.map((cap) => cap.node),
    ),
    unpriced,
    bid && h("p.hint", { key: "words" }, bidWords(bid, rules)),
  );
  return { node, bid };
}
