// An auction being drafted: every field as it is typed, and the way between that and a scenario.

import { traitsOf } from "../../lib/formats.js";
import { isRanked } from "../../lib/ranks.js";
import { splitDuration } from "../../lib/times.js";
import { asTyped, typedMoney } from "../../lib/typing.js";
import { askDraft, askOf } from "./asking.js";
import { formatOf, houseRulesDraft, weightsDraft, withHouseRules } from "./house_rules.js";
import { limitRows, withLimits } from "./limits.js";
import { optionFields, optionsDraft } from "./options.js";
import { bidderOnLine, lineOfBidder, particularsDraft, withParticulars } from "./particulars.js";
import { peopleDraft, peopleFields } from "./people.js";
import { beginning, purposeOf, storedPurpose } from "./purposes.js";
import { rankedScenario } from "./ranked.js";
import { inOwnTerms, plainGood, shapeOf, spelledOut } from "./shapes.js";
import { guardsDraft, tenderDraft, withTender } from "./tender.js";
import { quantityText } from "./units.js";

const MOST_SEATS = 10_000;

const RULES = {
  name: "",
  format: "ausubel",
  target: "lowest",
  first_target: "",
  tick: "1",
  lot: "1",
  step: "auto",
  activity: "100%",
  tolerance: "",
  seed: "",
  max_rounds: "",
  round_seconds: "",
  on_timeout: "withdraw",
  disclosure: "prices",
};

const text = (value) => String(value ?? "");
const amountText = (value) => (/^-?\d+\.\d{3}$/.test(value) ? asTyped(value) : text(value));

export const draftGood = ({
  name = "",
  supply = 1,
  reserve = 0,
  ceiling,
  rationed,
  start,
  complement = false,
  points = 1,
  description = "",
  unit = "",
} = {}) => ({
  name,
  supply: text(supply),
  reserve: amountText(reserve),
  ceiling: amountText(ceiling),
  covered: rationed === false,
  start: amountText(start),
  complement,
  points: text(points),
  description,
  unit,
});

export const draftTrade = ({ name = "", seller = "", buyer = "", lots = 1, start } = {}) => ({
  name,
  seller,
  buyer,
  lots: text(lots),
  start: amountText(start),
});

export function blankDraft() {
  const blank = draftOf({ goods: [], bidders: [] });
  const { name, goods, quantity, seats } = beginning(blank);
  return { ...blank, name, seats, goods: goods.map((each) => plainGood(each, quantity)) };
}

/** The draft of a scenario. `stored` is what its auction is for, if that is known. */
export const draftOf = (scenario, stored) => ({
  ...inOwnTerms(fieldsOf({ ...scenario, format: formatOf(scenario) }), scenario),
  purpose: purposeOf(scenario, stored),
});

/** What goes with the scenario when it is sent. */
export const draftQuery = (draft) => ({
  purpose: storedPurpose(draft),
  valuations: keepsValues(draft) && draft.values === "play" ? "play" : null,
});

function fieldsOf(scenario) {
  const { goods = [], trades = [], bidders = [], open_seats: openSeats = 0 } = scenario;
  const countsPeople = isRanked(scenario) || shapeOf(scenario) === "rent";
  const quantity = (lots = 1) => quantityText(lots, countsPeople ? 1 : (scenario.lot ?? 1));
  const [named, open] = [false, true].map((is) => bidders.filter((bidder) => Boolean(bidder.open) === is));
  return {
    ...Object.fromEntries(
      Object.entries(RULES).map(([name, unset]) => [
        name,
        (name === "name" ? text : amountText)(scenario[name] ?? unset),
      ]),
    ),
    payments: scenario.payments ?? traitsOf(scenario.format ?? RULES.format).payments[0],
    ask: askDraft(scenario),
    options: optionsDraft(scenario),
    compulsory: scenario.compulsory ?? false,
    unbounded_deficit: scenario.unbounded_deficit ?? false,
    binding: scenario.binding ?? true,
    ...peopleDraft(scenario),
    ...particularsDraft(scenario),
    ...tenderDraft(scenario),
    ...houseRulesDraft(scenario),
    goods: goods.map((good) => ({ ...draftGood({ ...good, supply: quantity(good.supply) }), ...guardsDraft(good, quantity), ...weightsDraft(good, scenario) })),
    trades: trades.map((trade) => draftTrade({ ...trade, lots: quantity(trade.lots) })),
    curve: goods.flatMap(({ name, supply_curve = [] }) =>
      supply_curve.map((step) => ({ good: name, quantity: quantity(step.quantity), price: amountText(step.price) })),
    ),
    seats: text(named.length + Math.max(open.length, openSeats)),
    seatsTyped: Math.max(open.length, openSeats) > 0,
    knownNames: named.map((bidder) => bidder.name),
    names: named.map(lineOfBidder).join("\n"),
    openNames: open.map((bidder) => bidder.name),
    roles: false,
    sellers: bidders.flatMap(({ name, may_sell = {} }) =>
      Object.entries(may_sell).map(([good, lots]) => ({ bidder: name, good, lots: quantity(lots) })),
    ),
    limits: limitRows(bidders, goods, quantity),
    valuations: new Map(
      bidders.filter((bidder) => bidder.valuation).map((bidder) => [bidder.name, bidder.valuation]),
    ),
    values: "bots",
    ranked: isRanked(scenario) && scenario,
  };
}

export const givenNames = (draft) =>
  draft.names
    .split("\n")
    .map((line) => bidderOnLine(line).name)
    .filter(Boolean);

/** The names whose seats are not open to the room link. */
export function keptNames({ names, roles }) {
  const lines = names.split("\n").map(bidderOnLine);
  return new Set(lines.filter(({ name, email }) => name && (email || !roles)).map(({ name }) => name));
}

/** A rent has a seat for each person whom its rooms hold. */
export const seatCount = ({ shape, seats, goods }) =>
  shape === "rent" ? goods.reduce((all, good) => all + (Number(good.supply) || 0), 0) : Number(seats) || 0;

/** The names given, then those of the open seats: the ones that the draft came with, and "Seat 4" and so on. */
export function seatNames(draft) {
  const names = givenNames(draft);
  const given = new Set(names);
  const wanted = Math.min(seatCount(draft), MOST_SEATS);
  names.push(...draft.openNames.filter((name) => !given.has(name)).slice(0, Math.max(wanted - names.length, 0)));
  const taken = new Set(names);
  for (let number = names.length + 1; names.length < wanted; number++) {
    if (!taken.has(`Seat ${number}`)) names.push(`Seat ${number}`);
  }
  return names;
}

/** Whether the draft still carries the valuations that it came with. */
export const keepsValues = (draft) => draft.valuations.size > 0 && draft.values !== "none";

/** A mistake in the control with the id `place`. */
export class DraftError extends Error {
  constructor(place, message) {
    super(message);
    this.place = place;
  }
}

function amount(place, typed) {
  try {
    return typed.trim() ? typedMoney(typed) : undefined;
  } catch (error) {
    throw new DraftError(place, error.message);
  }
}

function whole(place, typed) {
  const number = amount(place, typed);
  if (!number) return undefined;
  if (!number.isWhole) throw new DraftError(place, `“${typed}” must be a whole number.`);
  if (Number.isSafeInteger(number.toNumber())) return number.toNumber();
  if (!JSON.rawJSON) throw new DraftError(place, `“${typed}” is too large for this browser.`);
  return JSON.rawJSON(String(number));
}

/** A reader of quantities, which gives them in lots. */
function lotsOf({ shape, lot: typedLot }) {
  const lot = shape === "rent" ? undefined : amount("lot", typedLot);
  if (lot && lot.sign <= 0) throw new DraftError("lot", "This must be above 0.");
  return (place, typed) => {
    const lots = lot && amount(place, typed)?.over(lot);
    if (!lots || (!lots.isWhole && !lot.compare(1))) return whole(place, typed);
    if (!lots.isWhole) throw new DraftError(place, `${typed.replace(/^-/, "")} is not a whole number of lots of ${typedLot.trim()}.`);
    return whole(place, String(lots));
  };
}

function required(read, place, typed) {
  if (!typed.trim()) throw new DraftError(place, "This must be filled in.");
  return read(place, typed);
}

const trimmed = (_, typed) => typed.trim();

const readers = {
  whole,
  amount,
  refuse(place, message) {
    throw new DraftError(place, message);
  },
};

function stepOf(place, typed) {
  const [, number, share] = /^(.*?)(%?)$/s.exec(typed.trim());
  return /\d/.test(number) ? `${amount(place, number)}${share}` : typed.trim();
}

/** The scenario that a draft stands for. Throws a DraftError for what is no number, or is missing. */
export const scenarioOf = (typed) =>
  typed.ranked
    ? rankedScenario(typed, whole, (place, text) => required(whole, place, text))
    : withParticulars(withTender(withHouseRules(marketOf(typed), typed, readers), typed, { ...readers, lots: lotsOf(typed) }), typed, readers.refuse);

function marketOf(typed) {
  const draft = spelledOut(typed, seatNames(typed));
  const applies = traitsOf(draft.format).fields;
  const lots = lotsOf(draft);
  const given = (name, read) => (applies[name] === false ? undefined : read(name, draft[name]) || undefined);
  const goods = draft.goods.map((good, index) => ({
    name: required(trimmed, `goods-${index}-name`, good.name),
    supply: required(lots, `goods-${index}-supply`, good.supply),
    reserve: amount(`goods-${index}-reserve`, good.reserve) ?? null,
    ceiling: applies.selling ? amount(`goods-${index}-ceiling`, good.ceiling) : undefined,
    rationed: good.covered ? false : undefined,
    start: applies.start ? amount(`goods-${index}-start`, good.start) : undefined,
    complement: applies.complement && good.complement,
    points: applies.points ? whole(`goods-${index}-points`, good.points) : undefined,
    supply_curve: [],
  }));
  (applies.supply_curve ? draft.curve : []).forEach((step, index) => {
    const good = goods.find(({ name }) => name === step.good);
    if (!good) throw new DraftError(`curve-${index}-good`, "Choose a good.");
    const quantity = required(lots, `curve-${index}-quantity`, step.quantity);
    good.supply_curve.push({ quantity, price: required(amount, `curve-${index}-price`, step.price) });
  });
  const trades = (applies.selling ? draft.trades : []).map((trade, index) => ({
    ...Object.fromEntries(
      ["name", "seller", "buyer"].map((part) => [
        part,
        required(trimmed, `trades-${index}-${part}`, trade[part]),
      ]),
    ),
    lots: required(lots, `trades-${index}-lots`, trade.lots),
    start: applies.start ? amount(`trades-${index}-start`, trade.start) : undefined,
  }));
  const [time, unit] = splitDuration(draft.round_seconds);
  const seconds = amount("round_seconds", time)?.times(unit);
  return {
    ...Object.fromEntries(
      ["name", "format", "payments", "target", "first_target", "disclosure"].map((name) => [
        name,
        given(name, trimmed),
      ]),
    ),
    ...Object.fromEntries(["tick", "lot", "tolerance"].map((name) => [name, given(name, amount)])),
    ask: askOf(draft),
    step: given("step", stepOf),
    activity: applies.activity ? stepOf("activity", draft.activity.replace(/(\d)\s*$/, "$1%")) || undefined : undefined,
    ...peopleFields({ ...draft, seats: seatCount(draft) }, amount),
    ...optionFields(draft, readers),
    max_rounds: applies.max_rounds ? whole("max_rounds", draft.max_rounds) : undefined,
    seed: whole("seed", draft.seed),
    compulsory: applies.compulsory && draft.compulsory,
    unbounded_deficit: draft.unbounded_deficit || undefined,
    binding: draft.binding || !applies.binding,
    round_seconds: seconds?.toNumber(),
    on_timeout: draft.on_timeout,
    goods,
    trades,
    total: draft.shape === "rent" ? required(amount, "total", draft.total) : undefined,
    bidders: withLimits(biddersOf(draft, applies.selling ? draft.sellers : []), draft.limits, { ...readers, lots }, applies),
  };
}

function biddersOf(draft, sellers) {
  const sharing = draft.shape === "rent";
  const seats = sharing ? seatCount(draft) : required(whole, "seats", draft.seats);
  if (!(seats >= 1 && seats <= MOST_SEATS))
    throw new DraftError(sharing ? "goods-0-supply" : "seats", `There must be from 1 to 10,000 ${sharing ? "people" : "seats"}.`);
  const names = seatNames(draft);
  if (names.length > seats && sharing)
    throw new DraftError("names", `There are ${names.length} names, and the rooms hold ${seats}. Add a room, or let one hold more.`);
  if (names.length > seats)
    throw new DraftError("seats", `There are ${names.length} names, so at least as many seats are needed.`);
  const rights = new Map(names.map((name) => [name, []]));
  sellers.forEach(({ bidder, good, lots }, index) => {
    if (!rights.has(bidder)) throw new DraftError(`sellers-${index}-bidder`, "Choose who may sell.");
    rights
      .get(bidder)
      .push([
        required(trimmed, `sellers-${index}-good`, good),
        required(lotsOf(draft), `sellers-${index}-lots`, lots),
      ]);
  });
  const kept = keptNames(draft);
  return names.map((name) => ({
    name,
    open: !kept.has(name),
    may_sell: Object.fromEntries(rights.get(name)),
    valuation: keepsValues(draft) ? draft.valuations.get(name) : undefined,
  }));
}

/** JSON text as data, with each number that a float would change kept as the text that it was. */
export function parseExactly(json) {
  return JSON.parse(json, (_, value, context) =>
    typeof value === "number" && context && String(value) !== context.source && !Number.isSafeInteger(value)
      ? context.source
      : value,
  );
}
