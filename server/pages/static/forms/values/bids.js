// A list of bids, to buy, to sell or to cancel.

import { h } from "../../lib/dom.js";
import { paymentRule } from "../../lib/formats.js";
import { money, showMoney } from "../../lib/money.js";
import { inRates, namesPrices } from "../../lib/notice.js";
import { asTyped } from "../../lib/typing.js";
import { bidWords, capitalised, own } from "../../lib/words.js";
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
  market: "",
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
      market: String(places.goods.find(({ name }) => own(values, name) === "market")?.place ?? ""),
      texts: textsOf(places, Object.fromEntries(Object.entries(values).filter(([, value]) => value !== "market"))),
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

  drawing: ({ rules }, bids) => rules.goods.length === 2 && bids.length > 0 && namesPrices(bids, rules) && { rules, bids },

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
    const cancels = several && !inRates(places.rules) && !paymentRule(places.rules.payments).at_cut_off;
    const body = [
      h(
        "p.hint",
        { key: "how" },
        inRates(places.rules)
          ? "Give an amount and the lowest rate at which you would take it. The lowest rates win. "
          : `Give a quantity and a price for each unit: ${limits.filter(Boolean).join(", or ")}. `,
        several && "A bid with several prices goes to whichever good is the best deal. ",
        cancels && "A negative bid cancels part of the others.",
      ),
      rows.map((row) => row.node),
      h(
        ".row",
        { key: "add" },
        entries.button("button", "Add a bid", add(), { id: "add-bid" }),
        cancels && entries.button("button", "Add a negative bid", add(entries.quantity(-1))),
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

function outOfBand(value, { price_band: [low, high] = [] }) {
  return low && (value.compare(low) < 0 || value.compare(high) > 0) && `That looks like a slip. It must be from ${showMoney(low)} to ${showMoney(high)}.`;
}

function bidRow(entries, { rows, capped }, index) {
  const { places, rules } = entries;
  const [row, id, title] = [rows[index], `bid-${index}`, `Bid ${index + 1}`];
  const slips = entries.slips.length;
  const quantity = entries.lots(row, "quantity", {
    id: `${id}-quantity`,
    label: inRates(rules) ? "Amount" : "Quantity",
    fewest: -MOST_LOTS,
    most: MOST_LOTS,
    steps: false,
  });
  const what = inRates(rules) ? "rate" : "price";
  const unpricedGoods = places.open.filter((good) => good.noncompetitive || String(good.place) === row.market);
  const atMarket = row.market ? places.goods[row.market] : null;
  const kinds = [
    ["", `At my ${what}`],
    ...unpricedGoods.map(({ place, name }) => [place, places.open.length > 1 ? `Market bid for ${name}` : "Market bid"]),
  ];
  const prices = atMarket ? { entries: [], nodes: [] } : entries.perGood(
    row.texts,
    id,
    () => "",
    (good) => {
      const allowed = row.side === "sell" ? good.fewest < 0 : good.most > 0;
      if (!allowed) return { value: null };
      const spec = {
        id: `${id}-${good.place}`,
        label: `${capitalised(what)} of ${good.name}`,
        placeholder: "no bid",
        optional: true,
      };
      return entries.amount(row.texts, good.place, {
        ...spec,
        step: rules.tick,
        signed: mayBeNegative(places, good) && !good.secret_reserve && !(good.price_band && money(good.price_band[0]).sign >= 0),
        check: (value) => outOfBand(value, good),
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
    !atMarket &&
    entries.slip(`${id}-${first?.good.place ?? "add"}`, `Give a ${what}, or remove this bid.`);
  const bid = entries.slips.length === slips && {
    side: row.side,
    quantity: quantity.value,
    values: atMarket ? { [atMarket.name]: "market" } : amountsOf(priced),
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
      kinds.length > 1 && entries.choice(row, "market", { id: `${id}-kind`, label: "Kind of bid", options: kinds }),
      caps.map((cap) => cap.node),
    ),
    unpriced,
    bid && h("p.hint", { key: "words" }, bidWords(bid, rules)),
  );
  return { node, bid };
}
