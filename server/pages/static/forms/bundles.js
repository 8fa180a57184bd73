// Pick one bundle: how much of each good to buy or sell.

import { h } from "../lib/dom.js";
import { money, showLots, showMoney } from "../lib/money.js";
import { asTyped } from "../lib/typing.js";
import { total } from "./places.js";

/** The draft of the bundle at `point`. */
export function cellsFor(places, point) {
  const quantity = (lots) => asTyped(money(Math.abs(lots)).times(places.rules.lot));
  return places
    .lots(point)
    .map((lots) => (lots ? { side: lots < 0 ? "sell" : "buy", text: quantity(lots) } : null));
}

/**
 * `{ node, point }`, with no point while a quantity will not do. `prices`, if given, stand by the goods, as does
 * what `note(good)` gives. A box starts with the text `unset`.
 */
export function bundlePicker(entries, cells, { id, label, prices, note, unset = "0" }) {
  const { places, rules } = entries;
  const blank = (good) => ({ side: good.fewest < 0 ? "sell" : "buy", text: unset });
  const picked = entries.perGood(cells, id, blank, (good) => {
    const cell = cells[good.place];
    const sells = cell.side === "sell";
    const either = good.fewest < 0 && good.most > 0;
    const name = places.sells && !either ? `${sells ? "Sell" : "Buy"} ${good.name}` : good.name;
    const price = prices && h("span.price", `at ${showMoney(prices[good.name], rules.tick)}`);
    const { node, value } = entries.lots(cell, "text", {
      id: `${id}-${good.place}`,
      label: [name, " ", price, note && h("span.hint.worth", note(good.name))],
      name,
      fewest: 0,
      most: sells ? -good.fewest : good.most,
      optional: true,
      placeholder: "0",
    });
    const options = [
      ["buy", "Buy"],
      ["sell", "Sell"],
    ];
    const side =
      either &&
      entries.choice(cell, "side", {
        id: `${id}-${good.place}-side`,
        label: `Buy or sell ${good.name}`,
        options,
      });
    return {
      node: h(".pick", { key: good.place, class: either && "sided" }, side, node),
      value: sells ? value && -value : value,
    };
  });
  const lots = places.goods.map(() => 0);
  for (const { good, value } of picked.entries) lots[good.place] = value;
  const most = places.mostInAll;
  const tooMany =
    Math.abs(total(lots)) > most &&
    entries.slip(id, `You may ${places.sells ? "sell" : "have"} ${showLots(most, rules.lot)} in all at most.`);
  const node = h(
    ".picker",
    { id, key: id, role: "group", tabindex: -1, "aria-label": label },
    picked.nodes,
    tooMany,
  );
  return { node, point: lots.includes(undefined) ? undefined : places.point(lots) };
}
