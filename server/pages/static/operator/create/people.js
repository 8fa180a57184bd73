// The create form's settings for an auction in which people bid: the step that suits them, and their pages' help.

import { traitsOf } from "../../lib/formats.js";
import { money } from "../../lib/money.js";
import { asTyped, typedMoney } from "../../lib/typing.js";

/** @typedef {ReturnType<typeof money>} Money */
/** @typedef {Record<string, any>} Draft */

const USUAL_TOP = 100;

/** @param {{ top_value?: string | null, bidding_help?: boolean }} scenario */
export const peopleDraft = ({ top_value: top, bidding_help: help = true }) => ({
  top_value: top ? asTyped(top) : "",
  bidding_help: help,
});

/** @param {Draft} draft */
const hasPeople = ({ values, valuations, seats }) => values !== "bots" || valuations.size < Number(seats);

/** @param {Draft} draft */
const movesInSteps = ({ format, step, goods, top_value: top }) =>
  traitsOf(format).fields.step &&
  (!traitsOf(format).steps_by_share ||
    top.trim() ||
    goods.some((/** @type {any} */ { start, reserve }) => !read(start).sign && !read(reserve).sign)) &&
  ["", "auto"].includes(step.trim());

/**
 * The scenario's fields. `amount(place, typed)` reads a box.
 * @param {Draft} draft
 * @param {(place: string, typed: string) => Money | undefined} amount
 */
export function peopleFields(draft, amount) {
  const top = () =>
    amount("top_value", draft.top_value) ?? (hasPeople(draft) ? guessedTop(draft) : undefined);
  return { top_value: movesInSteps(draft) ? top() : undefined, bidding_help: draft.bidding_help };
}

/**
 * A stored auction's draft, with the top value left blank if it is the one that the form guessed.
 * @param {Draft} draft
 * @returns {Draft}
 */
export const withoutGuessedTop = (draft) =>
  read(draft.top_value).compare(guessedTop(draft)) ? draft : { ...draft, top_value: "" };

/**
 * The control for the top value, as `entry` takes it, if the draft has a use for one.
 * @param {Draft} draft
 */
export const topValueEntry = (draft) =>
  movesInSteps(draft) &&
  (hasPeople(draft) || draft.top_value) && {
    name: "top_value",
    label: "Rough top value",
    hint: "About the most that anyone would pay for one. It sets the size of the steps. Prices can pass it.",
    placeholder: String(guessedTop(draft)),
    inputmode: "decimal",
  };

export const HELP_ENTRY = {
  name: "bidding_help",
  label: "Bidders’ pages may work out answers from their values (untick for an experiment)",
  check: true,
};

/**
 * The highest of the values that came with the draft; without any, a guess from its prices.
 * @param {Draft} draft
 * @returns {Money}
 */
function guessedTop({ valuations, goods, tick }) {
  const values = [...valuations.values()].flatMap((/** @type {any} */ valuation) =>
    [valuation, ...(valuation.bids ?? [])].flatMap((each) => Object.values(each.values ?? {}).flat()),
  );
  const known = highest(values.map(money));
  if (known.sign) return known;
  const prices = goods.flatMap((/** @type {any} */ { start, reserve }) => [
    read(start),
    read(reserve).times(2),
  ]);
  return highest([...prices, money(USUAL_TOP), read(tick).times(USUAL_TOP)]);
}

/** @param {Money[]} amounts */
const highest = (amounts) =>
  amounts.reduce((most, each) => (each.abs().compare(most) > 0 ? each.abs() : most), money(0));

/**
 * A box that cannot be read counts as 0 here. The form's own check says what is wrong with it.
 * @param {string} typed
 */
function read(typed) {
  try {
    return typedMoney(typed);
  } catch {
    return money(0);
  }
}
