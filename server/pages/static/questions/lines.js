// A leg by hand: a line for each good, with what I hold, where its price goes, and where I stop or switch.

/** @import { Desk, Entries, Form, Good, Leg } from "../types.js" */
/** @import { Known } from "../sets/known_ties.js" */
/** @import { Reached, Stop, Tied } from "../sets/stops.js" */
/** @import { Row } from "./stop_row.js" */

import { ask, UNSEEN_MS } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { money, priceAfter, showMoney } from "../lib/money.js";
import { capitalised, listed, own, rangeWords } from "../lib/words.js";
import { dueStops, knownTies, MOST_TIES, ticksAt } from "../sets/known_ties.js";
import { afterStop, alike, moveOf, pairsOf, rangeOf, setOut } from "../sets/stops.js";
import { readSet, writeSet } from "../sets/wire.js";
import { worthWords } from "./worth.js";
import { readStop, rowFor, wholeTicks } from "./stop_row.js";

const MOST_NAMED = 2;
const MOST_LINES = 8;
const MOST_PARTNERS = 5;

/**
 * @param {Leg} leg
 * @param {Desk} desk
 * @returns {Form}
 */
export function legQuestion(leg, desk) {
  const { places, history } = desk;
  const { tick } = places.rules;
  /** @type {boolean[]} */
  const raised = places.raised(leg);
  /** @type {Tied} */
  const standing = readSet(places, leg.standing);
  /** @type {Good[]} */
  const goods = places.open;
  const moving = goods.filter(({ name }) => own(leg.direction, name));
  /** @type {(good: Good, after: number) => string} */
  const price = ({ name }, after) => showMoney(priceAfter(leg, name, after, tick), tick);
  const span = (/** @type {Good} */ good) =>
    moving.includes(good) ? `${price(good, 0)} → ${price(good, leg.ticks)}` : `stays at ${price(good, 0)}`;

  /**
   * The moves of a good's line, from the first of `sets` that allows each.
   * @type {(good: Good, ...sets: Tied[]) => { partner: number, move: import("../sets/stops.js").Move }[]}
   */
  const movesOf = ({ place }, ...sets) =>
    pairsOf(places, raised, place).flatMap((pair) => {
      const move = sets.map((set) => moveOf(places, raised, set, pair)).find(Boolean);
      return move ? { partner: pair.partner, move } : [];
    });

  /** @type {() => (Known & { pair: string })[]} */
  const ahead = () => desk.stops.read() ?? [];
  const pairOf = (/** @type {Row | Stop} */ { good, partner }) => `${good} ${partner}`;

  function blank() {
    const due = dueStops(places, leg, knownTies(places, history.items, ahead()));
    return {
      rows: due.map((stop) => ({ ...rowFor(places, leg, stop), recalled: true })),
      recalled: due.map(pairOf),
    };
  }

  /**
   * @param {Entries} entries
   * @param {{ rows: Row[], recalled: string[] }} draft
   */
  function view(entries, { rows, recalled }) {
    const read = rows.map((_, index) => readStop(entries, leg, standing, rows, index));
    let reached = setOut(standing);
    /** @type {Map<number, Reached & { pair: string }>} */
    const changes = new Map();
    /** @type {Map<object, Reached & { either: boolean } | null>} */
    const outcomes = new Map();
    for (const { stop } of [...read].sort((one, other) => one.stop.after - other.stop.after || 0)) {
      const next = afterStop(places, raised, reached, stop);
      outcomes.set(stop, next);
      if (next) changes.set(stop.after, { ...(reached = next), pair: pairOf(stop) });
    }
    const within = [...changes.values()].filter(({ after }) => after <= leg.ticks);

    /** @param {Good} good */
    function line(good) {
      const own = read.filter(({ stop }) => stop.good === good.place);
      const moves = movesOf(good, reached.standing, standing);
      const inTheWay = own.flatMap(({ stop, row }) => (stop.after > leg.ticks && stop.after < Infinity ? [] : row));
      const worth = worthWords(desk, good.name);
      const facts = [heldWords(places, standing, good), worth].filter(Boolean).join(" · ");
      return h(
        "li.line",
        { key: good.place, class: !moves.length && "idle" },
        h(
          "div",
          { role: "group", "aria-label": good.name },
          h(
            "p.names",
            h("span", h("b", good.name), " ", h("span.hint", facts)),
            h("span.number", span(good)),
          ),
          moves.length > 0 && choices(entries, rows, good, moves, inTheWay),
          own.map(({ stop, draw }) => draw(outcomes.get(stop) ?? null)),
        ),
      );
    }

    const matters = (/** @type {Good} */ good) =>
      goods.length <= MOST_LINES ||
      rangeOf(standing, good.place).some(Boolean) ||
      movesOf(good, standing).length > 0;
    const [shown, rest] = [true, false].map((is) => goods.filter((good) => matters(good) === is));
    const body = [
      h("ul.plain.goods", { key: "goods" }, shown.map(line)),
      rest.length > 0 &&
        h("details", { key: "rest" }, h("summary", "The other goods"), h("ul.plain.goods", rest.map(line))),
    ];
    const keep = wantsAny(standing) ? "Keep all" : "Keep waiting";
    return {
      body,
      action: within.length || entries.slips.length ? "Send my answer" : keep,
      value: { changes: within.map(({ after, demand }) => ({ after: wholeTicks(after), demand: writeSet(places, demand) })) },
      sent() {
        const struck = recalled.filter((pair) => !rows.some((row) => pairOf(row) === pair));
        // The house keeps none that lie past the leg's end, which may come early.
        const added = [...changes.values()].map(({ pair, demand, after }) => ({
          pair,
          round: leg.round,
          set: demand,
          ticks: ticksAt(places, leg, wholeTicks(after)),
        }));
        desk.stops.write(
          [...ahead().filter(({ pair }) => !struck.includes(pair)), ...added].slice(-MOST_TIES),
        );
      },
    };
  }

  /**
   * A line's buttons. Each but the first adds a stop with no price.
   * @param {Entries} entries
   * @param {Row[]} rows
   * @param {Good} good
   * @param {ReturnType<typeof movesOf>} moves
   * @param {Row[]} inTheWay Those of its stops that keeping for the whole leg would undo.
   */
  function choices(entries, rows, good, moves, inTheWay) {
    const add = (/** @type {number} */ partner, /** @type {number} */ lots) =>
      `stop-${rows.push(rowFor(places, leg, { good: good.place, partner, lots })) - 1}-price`;
    const id = `keep-${good.place}`;
    const clear = () => {
      rows.splice(0, rows.length, ...rows.filter((row) => !inTheWay.includes(row)));
      entries.form.edited(id);
    };
    // One who has tapped this for several rounds will tap it again in the round that reaches their limit.
    const saved = inTheWay.find((row) => row.recalled && row.price);
    const keep = () =>
      saved
        ? ask({
            title: `Go past ${saved.price}?`,
            body: `By what you said before, ${saved.price} is where you change your mind about ${good.name}. This takes that stop away.`,
            action: "Take the stop away",
            dismiss: "Leave it in",
            danger: true,
            pause: UNSEEN_MS,
          }).then((agreed) => agreed && clear())
        : clear();
    const alone = moves.find(({ partner }) => partner === places.nothing)?.move;
    const switches = moves.filter(({ partner }) => partner !== places.nothing);
    const onchange = (/** @type {{ target: HTMLSelectElement }} */ { target }) => {
      const partner = Number(target.value);
      target.value = "";
      entries.form.edited(add(partner, 1));
    };
    const chip = (/** @type {string} */ label, /** @type {number} */ lots) =>
      entries.button("button", `${label}…`, () => add(places.nothing, lots));
    const held = rangeOf(standing, good.place).some(Boolean);
    const inSight =
      switches.length <= MOST_PARTNERS && switches.every(({ move }) => move.words.startsWith("switch"));
    const partnerChip = (/** @type {(typeof moves)[0]} */ { partner, move }) =>
      entries.button("button", places.goods[partner].name, () => add(partner, 1), {
        "aria-label": `${capitalised(move.words)}…`,
        value: partner,
      });
    return [
      h(
        ".choices",
        { key: "choices" },
        h("button", { type: "button", id, onclick: keep, "aria-pressed": !inTheWay.length }, held ? "Keep" : "Wait"),
        alone &&
          (alone.all
            ? [alone.usual < alone.all && chip("Fewer", alone.usual), chip("Stop", alone.all)]
            : chip(capitalised(alone.verb), 1)),
        !inSight &&
          h(
            "select",
            { "aria-label": `Switch: ${good.name}`, onchange },
            h("option", { value: "" }, "Switch…"),
            switches.map(({ partner, move }) => h("option", { value: partner }, capitalised(move.words))),
          ),
      ),
      inSight &&
        switches.length > 0 &&
        h(
          ".partners",
          { key: "partners" },
          h("span.hint", `Switch ${leg.direction[good.name] > 0 ? "to" : "from"}`),
          switches.map(partnerChip),
        ),
    ];
  }

  const title = `${leg.settlement ? "Suppose that " : ""}${headline(leg, moving, price, tick)}`;
  const setting =
    moving.length > 1
      ? listed(
          moving.map((good) => `${good.name} ${span(good)}`),
          "and",
          MOST_LINES,
        )
      : "";
  return { title, setting, blank, view };
}

/** @param {Tied} set */
const wantsAny = (set) => set.some(({ low, high }) => [...low, ...high].some(Boolean));

/**
 * "you have 2", or "you have this or Mug".
 * @param {Desk["places"]} places
 * @param {Tied} standing
 * @param {Good} good
 */
function heldWords(places, standing, { place, sign }) {
  const [low, high] = rangeOf(standing, place)
    .map((lots) => sign * lots || 0)
    .sort((one, other) => one - other);
  if (!low && !high) return "";
  const others = alike(places, standing, place)
    .filter((each) => each !== place)
    .map((each) => places.goods[each].name);
  const amount =
    high > 0
      ? `you want ${rangeWords(low, high, places.rules)}`
      : `you sell ${rangeWords(0 - high, -low, places.rules)}`;
  return others.length ? `${amount}, level with ${listed(others, "and", MOST_NAMED)}` : amount;
}

/**
 * @param {Leg} leg
 * @param {Good[]} moving
 * @param {(good: Good, after: number) => string} price
 * @param {any} tick
 */
function headline({ direction, ticks }, moving, price, tick) {
  /** @type {(sign: number, many: boolean) => string} */
  const verb = (sign, many) => `${many ? "each " : ""}${sign > 0 ? "rise" : "fall"}${many ? "" : "s"}`;
  const [first] = moving;
  if (!first) return "Other prices move.";
  if (moving.length === 1)
    return `${first.name} ${verb(direction[first.name], false)} from ${price(first, 0)} to ${price(first, ticks)}.`;
  const ways = [1, -1].flatMap((sign) => {
    const names = moving.map(({ name }) => name).filter((name) => direction[name] === sign);
    const subject = names.length > MOST_NAMED ? `${names.length} prices` : listed(names);
    return names.length ? `${subject} ${verb(sign, names.length > 1)}` : [];
  });
  return `${ways.join(" while ")} by ${showMoney(money(tick).times(ticks), tick)}.`;
}
