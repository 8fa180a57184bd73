// A window by hand: a line for each good, with the price at which I would drop each of its lots.

/** @import { Desk, Entries, Exact, Form, Good, Window } from "../types.js" */
/** @import { Draft, Row } from "./window_rows.js" */

import { h } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { money, showMoney } from "../lib/money.js";
import { listed } from "../lib/words.js";
import { leastSaid } from "../answers/least_said.js";
import { keepsStanding } from "../answers/standing.js";
import { bestWords, readBest } from "../sets/best_wire.js";
import { draftFor, emptyRow, isPassed, MOST_LINES, takesOneOfSeveral, valuationOf } from "./window_rows.js";
import { worthWords } from "./worth.js";

const MOST_IN_ALL = 1000;

/**
 * @param {Window} question
 * @param {Desk} desk
 * @returns {Form}
 */
export function windowQuestion(question, desk) {
  const { places } = desk;
  const { tick, binding, format } = places.rules;
  /** @type {Good[]} */
  const goods = places.open;
  const span = (/** @type {Good} */ { name }) => spanWords(question, name, tick);
  const oneOfSeveral = takesOneOfSeveral(places);
  const onlySells = goods.every(({ most }) => !most);
  const nothing = onlySells ? "Offer nothing" : "Ask for nothing";
  const mayLimit = !places.oneLot && !places.sells && goods.length > 1 && goods.every(({ sign }) => sign === goods[0].sign);

  /**
   * @param {Entries} entries
   * @param {Draft} draft
   */
  function view(entries, draft) {
    const { rows } = draft;
    const limit = mayLimit
      ? entries.lots(draft, "limit", {
          id: "limit",
          label: "Most in all",
          hint: "Only if one good would do in place of another. You then get those that leave you most.",
          placeholder: "no limit",
          optional: true,
          steps: false,
          fewest: 1,
          most: Math.min(MOST_IN_ALL, places.mostInAll),
        })
      : undefined;
    const counts = rows.map((row, index) => (oneOfSeveral ? undefined : lotsBox(entries, row, index)));
    const counted = rows.filter((_, index) => counts[index]?.value);
    const competes =
      new Set(counted.map(({ good }) => good)).size > 1 &&
      counts.reduce((sum, count) => sum + (count?.value ?? 0), 0) > (limit?.value ?? places.mostInAll);
    const read = rows.map((row, index) => {
      const price = priceBox(entries, question, row, index, competes && counted.includes(row));
      const lots = counts[index] ? counts[index].value : Number(Boolean(price.value));
      const node =
        !isPassed(places, question, row) &&
        h(
          ".stop",
          { key: `lot-${index}` },
          counts[index]?.node,
          (oneOfSeveral || lots !== 0) && [price.node, h("p.hint", note(question, places.goods[row.good], row, price.value, lots))],
        );
      return { ...row, lots: lots ?? 0, price: price.value ?? null, node };
    });

    const add = (/** @type {number} */ good, /** @type {number} */ side) =>
      `lot-${rows.push({ ...emptyRow(good, side), lots: entries.quantity(1) }) - 1}-price`;
    /** @param {Good} good */
    function line(good) {
      const own = read.filter((row) => row.good === good.place && row.node);
      const adder = (/** @type {number} */ side, /** @type {number} */ most) => {
        const alike = own.filter((row) => row.side === side);
        const isRoom = alike.every(({ lots }) => lots) && alike.length < most;
        const label = `${side > 0 ? "Buy" : "Sell"}${alike.length ? " some at another price" : " some"}…`;
        return isRoom && entries.button("button.quiet.small", label, () => add(good.place, side));
      };
      return h(
        "li.line",
        { key: good.place },
        h(
          "div",
          { role: "group", "aria-label": good.name },
          h(
            "p.names",
            h("span", h("b", good.name), " ", h("span.hint", worthWords(desk, good.name))),
            h("span.number", span(good)),
          ),
          own.map(({ node }) => node),
          h(".row", { key: "add" }, adder(1, good.most), adder(-1, -good.fewest)),
        ),
      );
    }
    const matters = (/** @type {Good} */ { place }) =>
      goods.length <= MOST_LINES || read.some((row) => row.good === place && row.node);
    const [shown, rest] = [true, false].map((is) => goods.filter((good) => matters(good) === is));
    const picked = { place: "" };
    const body = [
      h("p.hint", { key: "how" }, oneOfSeveral ? ONE_OF_SEVERAL : LOT_BY_LOT),
      h("ul.plain.goods", { key: "goods" }, shown.map(line)),
      rest.length > 0 &&
        entries.choice(picked, "place", {
          id: "add-good",
          label: "Add a good",
          options: [["", "Choose…"], ...rest.map((good) => [good.place, `${good.name}, ${span(good)}`])],
          chosen: () => add(Number(picked.place), places.goods[Number(picked.place)].most ? 1 : -1),
        }),
      limit?.node,
    ];
    if (entries.slips.length) return { body, action: "Send my answer" };

    const valuation = valuationOf(places, question, read, limit?.value);
    const wantsNothing = read.every((row) => !row.lots || isOutOfReach(question, places.goods[row.good], row));
    const clash = !keepsStanding(places, valuation, question) && clashWords(question, desk);
    return {
      body,
      action: wantsNothing ? nothing : "Send my answer",
      value: { valuation: leastSaid(places, valuation, question) },
      refusal: binding && !question.settlement && clash,
      warning: clash,
      // The form starts at nothing, and one stray tap must not end a bidder's auction.
      caution: wantsNothing &&
        !question.standing &&
        (onlySells ? traitsOf(format).fields.start_required : traitsOf(format).only_rises && !places.sells) && {
          title: `${nothing}?`,
          body: `${read.some(({ lots }) => lots) ? "No price in these ranges is as good as those you gave. " : ""}This auction’s prices ${onlySells ? "fall" : "rise"}, and as they do you can only give things up.`,
          action: nothing,
        },
      sent: () => desk.stops.write(draft),
    };
  }

  const spans = goods.map((good) => `${good.name} ${span(good)}`);
  return {
    title: `${question.settlement ? "What would" : "What do"} you want ${goods.length > 1 ? "in these ranges of prices" : `with ${spans[0]}`}?`,
    setting: goods.length > 1 ? listed(spans, "and", MOST_LINES) : "",
    blank: () => draftFor(places, question, desk.stops.read()),
    view,
  };
}

const LOT_BY_LOT =
  "Prices may go anywhere in these ranges. Give the price at which you would drop each lot, or leave it blank to keep the lot throughout.";
const ONE_OF_SEVERAL =
  "You can have one item. Give the most that you would pay for each that you could use, even if that lies above its range. Only what these ranges need is sent.";

/** @type {(question: Window, name: string, tick: any) => string} */
export function spanWords({ low, high }, name, tick) {
  const [from, to] = [low, high].map((prices) => showMoney(prices[name], tick));
  return from === to ? `at ${from}` : `from ${from} to ${to}`;
}

/** @type {(entries: Entries, row: Row, index: number) => { node: Element, value?: number }} */
function lotsBox(entries, row, index) {
  const { name, fewest, most } = entries.places.goods[row.good];
  const label = row.side > 0 ? "How many" : "How many to sell";
  const spec = { id: `lot-${index}-lots`, label, name: `${label}: ${name}`, fewest: 0 };
  return entries.lots(row, "lots", { ...spec, most: row.side > 0 ? most : -fewest });
}

/** @type {(entries: Entries, question: Window, row: Row, index: number, needed: boolean) => { node: Element, value?: Exact }} */
function priceBox(entries, { low, high, prices }, row, index, needed) {
  const { name } = entries.places.goods[row.good];
  const oneOfSeveral = takesOneOfSeveral(entries.places);
  const isFalling = prices[name] === high[name] && prices[name] !== low[name];
  const buying = oneOfSeveral || needed ? "Most you would pay" : isFalling ? "Want at or below" : "Drop above";
  const label = row.side > 0 ? buying : "Least you would take";
  return entries.amount(row, "price", {
    id: `lot-${index}-price`,
    label,
    name: `${label}: ${name}`,
    placeholder: needed ? "price" : oneOfSeveral ? "not this" : "keep",
    optional: !needed,
    step: entries.rules.tick,
    signed: money(low[name]).sign < 0,
  });
}

/** @type {(question: Window, good: Good, row: Row, price?: Exact, lots?: number) => string} */
function note(question, good, { side }, price, lots) {
  const edge = (side > 0 ? question.high : question.low)[good.name];
  if (!lots) return "";
  if (!price) return "";
  if (side * price.compare(edge) > 0) return "Beyond this round. It is kept on this device for later.";
  return isOutOfReach(question, good, { side, price }) ? "No price in this range is that good." : "";
}

/** @type {(question: Window, good: Good, row: { side: number, price: Exact | null }) => boolean} */
const isOutOfReach = ({ low, high }, { name }, { side, price }) =>
  price !== null && side * price.compare((side > 0 ? low : high)[name]) < 0;

/** @type {(question: Window, desk: Desk) => string} */
function clashWords({ standing = {}, settlement }, { places }) {
  const wanted = bestWords(places, readBest(places, standing));
  const way = settlement ? "" : " To give up a lot right here, keep it in the list and give its price now.";
  return `At the prices ${settlement ? "that are final" : "now"} you have asked for ${wanted}, and this says otherwise.${way}`;
}
