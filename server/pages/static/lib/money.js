// Exact amounts, as fractions of BigInts. Only charts ever turn one into a float.

import { traitsOf } from "./formats.js";

const WRITTEN = /^([+-]?)(?:(\d+)\/(0*[1-9]\d*)|(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?)$/i;
const MOST_PLACES = 8;

// The digits stay those of the pages' English. The marks are the reader's, to whom 5,000 may mean five.
const LOCAL = new Intl.NumberFormat(navigator.language, { numberingSystem: "latn" });
const [GROUP, POINT] = ["group", "decimal"].map(
  (type) => LOCAL.formatToParts(1234567.5).find((part) => part.type === type)?.value ?? "",
);

/** A number written as in English, with the reader's marks. */
export const localMarks = (number) => number.replace(/[.,]/g, (mark) => (mark === "." ? POINT : GROUP));

const magnitude = (n) => (n < 0n ? -n : n);

function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return a;
}

class Money {
  constructor(top, bottom) {
    const divisor = gcd(magnitude(top), magnitude(bottom)) * (bottom < 0n ? -1n : 1n);
    this.top = top / divisor;
    this.bottom = bottom / divisor;
  }

  plus(other) {
    const { top, bottom } = money(other);
    return new Money(this.top * bottom + top * this.bottom, this.bottom * bottom);
  }

  minus(other) {
    return this.plus(money(other).times(-1));
  }

  times(other) {
    const { top, bottom } = money(other);
    return new Money(this.top * top, this.bottom * bottom);
  }

  over(other) {
    const { top, bottom } = money(other);
    if (!top) throw new RangeError("Nothing can be divided by 0.");
    return new Money(this.top * bottom, this.bottom * top);
  }

  /** −1, 0 or 1, as this is less than, equal to or more than `other`. */
  compare(other) {
    return this.minus(other).sign;
  }

  get sign() {
    return Math.sign(Number(this.top));
  }

  get isWhole() {
    return this.bottom === 1n;
  }

  abs() {
    return new Money(magnitude(this.top), this.bottom);
  }

  floor() {
    return new Money(this.top / this.bottom - (this.top % this.bottom < 0n ? 1n : 0n), 1n);
  }

  /** The decimal places that write this exactly; Infinity for a third. */
  get places() {
    let [rest, places] = [this.bottom, 0];
    for (let shared; (shared = gcd(rest, 10n)) > 1n; places++) rest /= shared;
    return rest === 1n ? places : Infinity;
  }

  toFixed(places) {
    const scaled = (2n * magnitude(this.top) * 10n ** BigInt(places) + this.bottom) / (2n * this.bottom);
    const digits = String(scaled).padStart(places + 1, "0");
    const point = digits.length - places;
    return `${this.top < 0n ? "-" : ""}${digits.slice(0, point)}${places ? "." : ""}${digits.slice(point)}`;
  }

  toNumber() {
    return Number(this.places === Infinity ? this.toFixed(18) : this.toString());
  }

  /** As the API writes money: a decimal where one is exact, else a fraction. */
  toString() {
    return this.places === Infinity ? `${this.top}/${this.bottom}` : this.toFixed(this.places);
  }

  toJSON() {
    return this.toString();
  }
}

/** The exact amount that `"12.50"`, `"7/3"` or a number stands for. */
export function money(written) {
  if (written instanceof Money) return written;
  const match = WRITTEN.exec(String(written));
  if (!match) throw new RangeError(`“${written}” is not a number. Write it like 12 or 12.5.`);
  const [, sign, top, bottom, whole, part, exponent = 0] = match;
  if (top) return new Money(BigInt(sign + top), BigInt(bottom));
  const shift = Number(exponent) - part.length;
  const scale = 10n ** BigInt(Math.abs(shift));
  const digits = BigInt(sign + whole + part);
  return shift < 0 ? new Money(digits, scale) : new Money(digits * scale, 1n);
}

export const sum = (amounts) => amounts.reduce((total, amount) => total.plus(amount), money(0));

let currency = "";

/** Name the currency of the auction that this page is about, if it has one. */
export function useCurrency(name) {
  currency = name ?? "";
}

/**
 * An amount for reading, such as "−2,100.50" or in German "−2.100,50", with cents if `tick` has them.
 * "≈" marks a rounded one. With a `tick` it is money, and shows the currency; without, a plain number.
 */
export function showMoney(amount, tick) {
  if (!currency || tick === undefined) return showNumber(amount, tick ?? 1);
  // Nobody writes a sum of money with one decimal.
  const number = showNumber(amount, tick, money(amount).isWhole && money(tick).isWhole ? 0 : 2);
  if (/^\p{Sc}$/u.test(currency)) return number.replace(/(?=\d)/, () => currency);
  return `${number}\u00a0${currency}`;
}

function showNumber(amount, tick, fewest = 0) {
  const exact = money(amount);
  const tickPlaces = Number.isFinite(money(tick).places) ? money(tick).places : 0;
  // Padding stops at cents, since "683.500" reads as thousands in much of the world.
  const least = Math.max(fewest, Math.min(tickPlaces, 2));
  const rounded = exact.places > Math.max(tickPlaces, MOST_PLACES);
  const [whole, part] = exact.toFixed(Math.max(least, rounded ? 4 : exact.places)).split(".");
  const grouped = whole.replace(/\d{4,}/, (digits) => LOCAL.format(BigInt(digits))).replace("-", "−");
  return `${rounded ? "≈" : ""}${grouped}${part ? POINT + part : ""}`;
}

/**
 * A price or a payment for reading. Those that lie on no grid are rounded to cents if
 * they run on. In other formats every decimal counts: a trial price may be a hair off a tick.
 */
export function showPrice(amount, { tick, format }) {
  const exact = money(amount);
  const runsOn = traitsOf(format).off_grid && exact.places > 4 && exact.abs().compare(1) > 0;
  return runsOn ? `≈${showMoney(exact.toFixed(2), "0.01")}` : showMoney(exact, tick);
}

/** Whole lots as the quantity that people see: lots × the size of a lot. */
export const showLots = (lots, lot = 1) => showMoney(money(lots).times(lot));

/** The price of `good` once a leg has gone `after` ticks. */
export function priceAfter(leg, good, after, tick) {
  const direction = Object.hasOwn(leg.direction, good) ? leg.direction[good] : 0;
  return money(tick).times(after).times(direction).plus(leg.prices[good]);
}
