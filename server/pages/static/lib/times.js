// Moments in the reader's own zone, and durations in words.

import { count, listed } from "./words.js";

const MOMENT = new Intl.DateTimeFormat(undefined, {
  weekday: "short",
  day: "numeric",
  month: "long",
  year: "numeric",
  hour: "numeric",
  minute: "2-digit",
  timeZoneName: "short",
});

const EXACT_MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "long", timeStyle: "long" });

/** @type {[string, number][]} */
const UNITS = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
  ["second", 1],
];

/** @param {string} moment As the API writes one. */
export const timeWords = (moment) => MOMENT.format(new Date(moment));

/** @param {string} moment To the second. */
export const exactTimeWords = (moment) => EXACT_MOMENT.format(new Date(moment));

/**
 * "4 hours", "1 minute and 30 seconds".
 * @param {number} seconds
 */
export function durationWords(seconds) {
  let left = seconds;
  const parts = UNITS.flatMap(([unit, size]) => {
    const whole = size > 1 ? Math.floor(left / size) : Number(left.toFixed(3));
    left -= whole * size;
    return whole ? [count(whole, unit)] : [];
  });
  return listed(parts);
}

/**
 * Text such as "4 hours" or "90 min", as its number and the seconds in its unit. A bare number is seconds.
 * @param {string} typed
 * @returns {[string, number]}
 */
export function splitDuration(typed) {
  const [, number, word = ""] = /^(.*\d)\s*([a-z]+?)s?\s*$/i.exec(typed) ?? [];
  const unit = word && UNITS.find(([name]) => name.startsWith(word.toLowerCase()));
  return unit && !/\dms\s*$/i.test(typed.replaceAll(" ", "")) ? [number, unit[1]] : [typed, 1];
}
