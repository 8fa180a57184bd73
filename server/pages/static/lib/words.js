// Bundles, demand sets and valuations in plain words. `rules` is a scenario or a seat's brief.

import { traitsOf } from "./formats.js";
import { money, showLots, showMoney, showPrice } from "./money.js";

/** `object[key]`, or `fallback`. A good may well be called "constructor". */
export const own = (object, key, fallback) => (object && Object.hasOwn(object, key) ? object[key] : fallback);

/** "1 seat", "30 seats". */
export const count = (number, one, many = `${one}s`) => `${showMoney(number)} ${number === 1 ? one : many}`;

const ORDINALS = new Intl.PluralRules("en", { type: "ordinal" });
export const ordinal = (number) =>
  number + ({ one: "st", two: "nd", few: "rd" }[ORDINALS.select(number)] ?? "th");

/** "a, b and c". Past `most` items, the rest are counted. */
export function listed(items, conjunction = "and", most = Infinity) {
  const shown =
    items.length > most + 1 ? [...items.slice(0, most), count(items.length - most, "other")] : items;
  return shown.length > 1
    ? `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`
    : (shown[0] ?? "");
}

/** "2", "2 or 3", "2 to 5". */
export function rangeWords(fewest, most, rules) {
  const [low, high] = [fewest, most].map((lots) => showLots(lots, rules.lot));
  return fewest === most ? low : `${low} ${most - fewest === 1 ? "or" : "to"} ${high}`;
}

const units = new WeakMap();

/** What the good with this name is measured in, if the operator has said. */
export function unitOf(good, { goods }) {
  if (!goods) return undefined;
  if (!units.has(goods)) units.set(goods, new Map(goods.map(({ name, unit }) => [name, unit])));
  return units.get(goods).get(good);
}

/** A quantity, already written out, with its good's unit if there is one: "40 t". */
export const measured = (quantity, good, rules) => [quantity, unitOf(good, rules)].filter(Boolean).join("\u00a0");

/** "2 × desk", or "40 t of sand". */
export const soMuch = (quantity, good, rules) =>
  `${measured(quantity, good, rules)} ${unitOf(good, rules) ? "of" : "×"} ${good}`;

/** A price, already written out, with the unit that it is for: "12 per t". */
export const perUnit = (price, good, rules) => [price, unitOf(good, rules)].filter(Boolean).join(" per\u00a0");

function lotsWords(good, fewest, most, rules) {
  if (fewest < 0 && most <= 0) return `sell ${soMuch(rangeWords(0 - most, -fewest, rules), good, rules)}`;
  if (fewest < 0)
    return `from selling ${showLots(-fewest, rules.lot)} to buying ${soMuch(showLots(most, rules.lot), good, rules)}`;
  return soMuch(rangeWords(fewest, most, rules), good, rules);
}

/** "2 × low and 1 × mid", "sell 3 × power", "nothing". */
export function bundleWords(bundle, rules) {
  const held = Object.entries(bundle).filter(([, lots]) => lots);
  held.sort(([, one], [, other]) => (one < 0) - (other < 0));
  return listed(held.map(([good, lots]) => lotsWords(good, lots, lots, rules))) || "nothing";
}

/** As `bundleWords`, but "A, B and C" where each good is a single lot. */
export function packageWords(bundle, rules) {
  if (rules.goods.some(({ supply = 1 }) => supply !== 1) || money(rules.lot).compare(1)) return bundleWords(bundle, rules);
  if (Object.values(bundle).some((lots) => lots < 0 || lots > 1)) return bundleWords(bundle, rules);
  return listed(rules.goods.flatMap(({ name }) => (own(bundle, name) ? [name] : []))) || "nothing";
}

/** "700 to 710", for blocks side by side. */
export function runWords(run, { goods }) {
  const [first = "nothing", ...rest] = goods.map(({ name }) => name).filter((name) => own(run, name));
  return rest.length ? `${first} to ${rest.at(-1)}` : first;
}

/** Every bundle that a bidder likes best, from either form of demand set. */
export function setWords(set, rules) {
  if (set.bundles)
    return listed(
      set.bundles.map((bundle) => bundleWords(bundle, rules)),
      "or",
      8,
    );
  const ranges = new Map(Object.entries(set.base ?? {}).map(([good, lots]) => [good, [lots, lots]]));
  const ties = [];
  for (const choice of set.choices ?? []) {
    const [[good, [low, high]] = [null, [0, 0]], ...others] = Object.entries(choice.goods);
    if (others.length) {
      ties.push(choiceWords(choice, rules));
    } else {
      const [fewest, most] = ranges.get(good) ?? [0, 0];
      const [floor, ceiling] = totalOf(choice, good, rules) ?? [low, high];
      ranges.set(good, [fewest + Math.max(low, floor), most + Math.min(high, ceiling)]);
    }
  }
  const held = [...ranges].filter(([, range]) => range.some(Boolean));
  const fixed = heldWords(held, rules);
  const cancels = (set.cancels ?? []).map((choice) => `; cancelling ${choiceWords(choice, rules)}`);
  const within = set.within ? `; keeping to ${withinWords(set.within, rules)}` : "";
  return ([fixed, ...ties].filter(Boolean).join(", plus ") || "nothing") + cancels.join("") + within;
}

const MOST_SPELT_OUT = 12;

/** Of many goods, those bought in the same amount are named together, and past a few they are counted. */
function heldWords(held, rules) {
  const alike = new Map();
  for (const [good, range] of held) {
    const key = held.length > MOST_SPELT_OUT && range[0] >= 0 && !unitOf(good, rules) ? String(range) : alike.size;
    if (!alike.has(key)) alike.set(key, { range, goods: [] });
    alike.get(key).goods.push(good);
  }
  const words = ({ range, goods }) =>
    goods.length > 1
      ? `${rangeWords(...range, rules)} each of ${listed(goods, "and", 4)}`
      : lotsWords(goods[0], ...range, rules);
  const parts = [...alike.values()].map(words);
  return parts.length < held.length ? parts.join("; ") : listed(parts);
}

function withinWords({ goods, total }, rules) {
  const each = Object.entries(goods).map(([good, range]) => lotsWords(good, ...range, rules));
  return listed([...each, ...(total ? [`${rangeWords(...total, rules)} in all`] : [])], "and", 8);
}

const isComplement = (name, rules) => rules.goods.some((good) => good.complement && good.name === name);

function totalOf({ total }, good, rules) {
  return total && isComplement(good, rules) ? [-total[1], -total[0]] : total;
}

function choiceWords({ goods, total }, rules) {
  const entries = Object.entries(goods);
  const each = listed(
    entries.map(([good, range]) => lotsWords(good, ...range, rules)),
    "and",
    8,
  );
  if (!total) return each;
  if (entries.some(([good]) => isComplement(good, rules))) {
    return `${each}, with ${rangeWords(...total, rules)} more of the others than of the complements`;
  }
  const [fewest, most] = total;
  if (entries.every(([, [low, high]]) => low === 0 && (high >= most || high === 1)) && fewest >= 0) {
    const names = entries.map(([good]) => good);
    const amount = fewest === 0 ? `up to ${showLots(most, rules.lot)}` : rangeWords(fewest, most, rules);
    if (entries.every(([, [, high]]) => high >= most)) return `${amount} of ${listed(names, "or", 8)}`;
    if (entries.every(([, [, high]]) => high === 1))
      return `any ${rangeWords(fewest, most, rules)} of ${listed(names, "and", 8)}`;
  }
  return `${each}, making ${rangeWords(fewest, most, rules)} in all`;
}

/** "low 200, mid 100", for an object of prices. */
export function pricesWords(prices, rules, most = 8) {
  const priced = Object.entries(prices).map(([good, price]) => `${good} at ${showPrice(price, rules)}`);
  return listed(priced, "and", most);
}

/** The groups that a bid is in. Of one bidder's bids in a group, at most one wins. */
export const groupsOf = (bid) => [bid.group ?? []].flat();

/** One bid of a list, such as "Buy up to 3: low at 200 or mid at 150". */
export function bidWords(bid, rules) {
  const groups = groupsOf(bid);
  const among = groups.length ? ` (group${groups.length > 1 ? "s" : ""} ${listed(groups, "and", 4)})` : "";
  if (!bid.bundle) return lotsBidWords(bid, rules) + among;
  const whole = showMoney(bid.value, money(rules.tick).times(rules.lot));
  return `${bid.side === "sell" ? "Sell" : "Buy"} ${bundleWords(bid.bundle, rules)} for ${whole} in all${among}`;
}

function lotsBidWords({ quantity, values, caps, side, min_quantity: least }, rules) {
  const upTo = !least ? "up to" : least === quantity ? "exactly" : `${showLots(least, rules.lot)} to`;
  const verb = quantity < 0 ? "Cancel" : `${side === "sell" ? "Sell" : rules.quote === "rate" ? "Take" : "Buy"} ${upTo}`;
  const offers = Object.entries(values).map(([good, value]) => {
    const cap = own(caps, good) === undefined ? "" : ` (at most ${showLots(caps[good], rules.lot)})`;
    if (value === "market") return `${good} as a market bid`;
    return `${good} at ${rules.quote === "rate" ? `a rate of ${showMoney(value)}` : showMoney(value, rules.tick)}${cap}`;
  });
  return `${verb} ${showLots(Math.abs(quantity), rules.lot)}: ${listed(offers, "or", 8)}`;
}

/** A valuation of any kind, as a list of lines. */
export function valuationWords(valuation, rules) {
  const amount = (value) => showMoney(value, rules.tick);
  switch (valuation.kind) {
    case "unit-demand":
      return [
        ...Object.entries(valuation.values).map(([good, value]) => `${good}: ${amount(value)}`),
        "One item at most",
      ];
    case "marginal": {
      const lines = Object.entries(valuation.values).map(
        ([good, values]) => `${good}: ${values.map(amount).join(", then ")}`,
      );
      return Number.isInteger(valuation.limit)
        ? [...lines, `${showLots(valuation.limit, rules.lot)} in all at most`]
        : lines;
    }
    case "bids":
      return valuation.bids.map((bid) => bidWords(bid, rules));
    case "table":
      if (traitsOf(rules.format).packages)
        return valuation.entries
          .filter(({ bundle, value }) => Object.keys(bundle).length || money(value).sign)
          .map(({ bundle, value }) => `${packageWords(bundle, rules)}: ${amount(value)}`);
      return valuation.entries.map(({ bundle, value }) => `${bundleWords(bundle, rules)}: ${amount(value)}`);
    case "synergy":
      return [
        ...Object.entries(valuation.values).map(([good, value]) => `${good}: ${amount(value)} alone`),
        `One, two and more ${valuation.links ? "neighbours" : "goods"} are worth their sum times ${valuation.factors.map((each) => showMoney(each)).join(", ")}`,
        ...(Number.isInteger(valuation.limit) ? [`${count(valuation.limit, "good")} at most`] : []),
      ];
    case "indifference-curves":
      return valuation.curves.map(({ nothing, prices }) => {
        const paid = money(nothing);
        const cash = paid.sign ? ` and ${paid.sign > 0 ? "paying" : "receiving"} ${amount(paid.abs())}` : "";
        return `As good as having nothing${cash}: ${pricesWords(prices, rules)}`;
      });
    case "income":
      return [
        `An income of ${amount(valuation.income)}, with alpha ${showMoney(valuation.alpha)}`,
        ...Object.entries(valuation.quality).map(
          ([good, quality]) => `${good}: quality ${showMoney(quality)}`,
        ),
      ];
    default:
      return [];
  }
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A message from the server as a sentence. */
export function sentence(text) {
  return /[.?!…]$/.test(text) ? text : `${text}.`;
}
