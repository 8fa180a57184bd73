// The create form's fields for a tender: its close, its award, rates, and the guards on each good.

import { field, h } from "../../lib/dom.js";
import { paymentRule, traitsOf } from "../../lib/formats.js";
import { timeWords } from "../../lib/times.js";
import { asTyped } from "../../lib/typing.js";
import { noonTomorrow } from "../closing_time.js";
import { wallTime, withOffset } from "./particulars.js";

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, any>} Scenario */

const MOST_GUARDED = 60;
const NUMBER = { inputmode: "decimal" };
const UNSET = { closes_at: "", award: "automatic", quote: "price", secret_reserve: false };
const GUARDS = ["min_bid", "price_band", "band_high", "noncompetitive"];
const PAYING = [
  { value: "as-bid", title: "Pay as bid", text: "Each accepted bid is settled at what it named." },
  { value: "cut-off", title: "One price at the cut-off", text: "Every accepted bid is settled at the worst one accepted." },
];

/** @param {Scenario} good */
const isGuarded = (good) => GUARDS.some((name) => good[name]);

/** @type {import("./purposes.js").Purpose} */
export const TENDER = {
  title: "Tender",
  text: "Sealed bids until a set time, which can be amended. You see them, then award.",
  shapes: ["sell", "buy"],
  begins: { name: "Tender" },
  claims: ({ closes_at: closes, award, quote, payments = "vickrey", goods = [] }) =>
    Boolean(closes || award === "manual" || quote === "rate" || paymentRule(payments).at_cut_off) ||
    goods.some((/** @type {Scenario} */ good) => good.secret_reserve || isGuarded(good)),
  chosen(draft) {
    if (draft.shape === "buy" && draft.quote === "rate") draft.quote = "price";
    if (draft.isTender) return;
    const rules = { format: "product-mix", payments: "as-bid", named: true, round_seconds: "", binding: true };
    Object.assign(draft, rules, { isTender: true, award: "manual", closes_at: noonTomorrow() });
    if (draft.tick === "1") draft.tick = "0.01";
  },
  left(draft) {
    if (draft.quote === "rate") requote(Object.assign(draft, { quote: "price" }));
    Object.assign(draft, UNSET, { isTender: false, named: false, payments: traitsOf(draft.format).payments[0] });
    for (const good of draft.goods) for (const name of GUARDS) good[name] = "";
  },
};

/** @param {Draft} draft A bound on prices means nothing for rates, and the other way round. */
function requote(draft) {
  for (const good of draft.goods) Object.assign(good, { reserve: draft.quote === "rate" ? "" : "0", ceiling: "", covered: false });
}

/** @param {Scenario} scenario */
export const tenderDraft = (scenario) => ({
  closes_at: scenario.closes_at ? wallTime(scenario.closes_at) : "",
  award: scenario.award ?? UNSET.award,
  quote: scenario.quote ?? UNSET.quote,
  secret_reserve: (scenario.goods ?? []).some((/** @type {Scenario} */ good) => good.secret_reserve),
  isTender: Boolean(TENDER.claims?.(scenario)),
});

/**
 * @param {Scenario} good
 * @param {(lots: number) => string} quantity
 */
export function guardsDraft({ min_bid: least, price_band: band, noncompetitive: most }, quantity) {
  const [low, high] = band?.map(asTyped) ?? ["", ""];
  const lots = (/** @type {number | undefined} */ given) => (given === undefined || given === null ? "" : quantity(given));
  return { min_bid: lots(least), price_band: low, band_high: high, noncompetitive: lots(most) };
}

/**
 * `scenario` with what the draft says of its tender.
 * @param {Scenario} scenario
 * @param {Draft} draft
 * @param {Record<string, (place: string, typed: string) => any>} readers
 */
export function withTender(scenario, draft, { amount, lots, refuse }) {
  if (!draft.isTender) return scenario;
  if (draft.closes_at && !(new Date(draft.closes_at).getTime() > Date.now())) refuse("closes_at", "That time has passed.");
  const inRates = draft.quote === "rate";
  const goods = scenario.goods.map((/** @type {Scenario} */ good, /** @type {number} */ index) => {
    const read = (/** @type {typeof lots} */ reader, /** @type {string} */ name) =>
      reader(`goods-${index}-${name}`, draft.goods[index][name] ?? "");
    const band = [read(amount, "price_band"), read(amount, "band_high")];
    if (!band[0] !== !band[1]) refuse(`goods-${index}-${band[0] ? "band_high" : "price_band"}`, "Give both ends of the band, or neither.");
    const reserve = inRates ? null : good.reserve;
    return {
      ...good,
      reserve,
      secret_reserve: (draft.secret_reserve && Boolean(reserve || good.ceiling)) || undefined,
      min_bid: read(lots, "min_bid"),
      price_band: band[0] && band,
      // Left empty here, it means that there are none.
      noncompetitive: traitsOf(draft.format).priced ? (read(lots, "noncompetitive") ?? 0) : undefined,
    };
  });
  return {
    ...scenario,
    closes_at: draft.closes_at ? withOffset(draft.closes_at) : undefined,
    award: draft.award,
    quote: draft.quote,
    goods,
  };
}

/** @param {Draft} draft Whether the tender's own section says all that there is to say of its rules. */
export const isPlainTender = (draft) =>
  draft.purpose === "tender" && draft.format === "product-mix" && PAYING.some(({ value }) => value === draft.payments);

/** @param {Record<string, any>} form */
export function tenderSection({ draft, entry, cards, control, fold }) {
  const [isPlain, inRates, buying] = [isPlainTender(draft), draft.quote === "rate", draft.shape === "buy"];
  const what = inRates ? "rate" : "price";
  draft.takesPackages = draft.format === "sealed-packages";
  const closing = Number.isNaN(Date.parse(draft.closes_at))
    ? "Without it, bidding closes once everyone has bid, and no list can be amended."
    : `${timeWords(draft.closes_at)}. Until then a bidder can amend its list.`;
  const guards = (/** @type {Draft} */ good, /** @type {number} */ index) => {
    const box = (/** @type {string} */ name, /** @type {string} */ label) =>
      field(label, control(good, `goods-${index}-${name}`, { name, placeholder: "none", ...NUMBER }));
    return h(
      "fieldset",
      { key: index },
      h("legend", good.name.trim() || `Good ${index + 1}`),
      h(
        ".grid",
        box("price_band", `Lowest likely ${what}`),
        box("band_high", `Highest likely ${what}`),
        box("min_bid", "Least quantity in a bid"),
        traitsOf(draft.format).priced && box("noncompetitive", "Most for market bids in all"),
      ),
    );
  };
  return h(
    "section.card.stack",
    { "aria-label": "The tender", key: "tender" },
    h("h2", "The tender"),
    isPlain && cards("payments", "What winners pay", PAYING),
    h(
      ".grid",
      entry({ name: "closes_at", label: "Bidding closes at", type: "datetime-local", hint: closing }),
      entry({
        name: "award",
        label: "After the close",
        options: [
          ["manual", "I make the award"],
          ["automatic", "The best bids win"],
        ],
        hint: draft.award === "manual" && "You may lower the quantity, reject bids or cancel. Bidders are told so.",
      }),
      isPlain &&
        !buying &&
        entry({
          name: "quote",
          label: "Bids name",
          options: [
            ["price", "A price"],
            ["rate", "A rate"],
          ],
          hint: inRates && "The lowest win. Results give amounts and rates; turning those into cash is left to you.",
          after: () => requote(draft),
        }),
      isPlain && entry({ name: "tick", label: "Tick", hint: `The smallest step of a ${what}.`, ...NUMBER }),
      isPlain && entry({ name: "lot", label: "Size of a lot", hint: "Quantities are multiples of this.", ...NUMBER }),
    ),
    entry({
      name: "secret_reserve",
      label: `Keep the ${inRates ? "highest rate" : buying ? "ceiling" : "reserve"} secret from bidders`,
      check: true,
    }),
    !inRates &&
      (isPlain || draft.takesPackages) &&
      entry({
        name: "takesPackages",
        label: "Take bids on packages, or set rules such as a limit on the number of winners",
        check: true,
        after: () => Object.assign(draft, { format: draft.takesPackages ? "sealed-packages" : "product-mix", payments: "as-bid" }),
      }),
    fold(
      "Guard against slips, and take market bids",
      draft.goods.some((/** @type {Draft} */ good) => GUARDS.some((name) => good[name] && good[name] !== "0")),
      h(
        "p.hint",
        `A ${what} outside the likely band is refused as a slip. A market bid names no ${what} and is filled first. Bidders see all of these.`,
      ),
      draft.goods.slice(0, MOST_GUARDED).map(guards),
    ),
  );
}
