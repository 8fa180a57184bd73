// Choosing a card resets what does not suit it. Whoever chose it by mistake, and goes back, must find their
// reserves, guards and format as they left them.

/** @typedef {Record<string, any>} Draft */
/** @typedef {Record<string, Record<string, unknown>>} Settings Groups of fields that only make sense together. */

const OF_THE_DRAFT = [
  ["format", "payments", "named"],
  ["values", "roles"],
  ...["tick", "closes_at", "award", "quote", "secret_reserve", "round_seconds", "binding"].map((field) => [field]),
];
const OF_A_GOOD = ["reserve", "ceiling", "covered", "min_bid", "price_band", "band_high", "noncompetitive"];

/** @type {(draft: Draft) => [string, Draft, string[]][]} */
const groups = (draft) => [
  ...OF_THE_DRAFT.map((fields) => [fields[0], draft, fields]),
  ...draft.goods.flatMap((/** @type {Draft} */ good) => OF_A_GOOD.map((field) => [`${field} of ${good.name}`, good, [field]])),
];

/** @type {(draft: Draft) => Settings} */
const settings = (draft) =>
  Object.fromEntries(
    groups(draft).map(([key, holder, fields]) => [key, Object.fromEntries(fields.map((field) => [field, holder[field]]))]),
  );

/**
 * Run `change`, which takes the draft from the card `last` to its present one.
 * @param {Draft} draft
 * @param {Draft} last
 * @param {() => void} change
 */
export function settingAside(draft, last, change) {
  /** @type {{ cards: Record<string, Settings>, shapes: Record<string, string>, given: Settings }} */
  const { cards, shapes, given } = draft.aside ?? { cards: {}, shapes: {}, given: {} };
  const before = settings(draft);
  // What was typed since the last choice of a card is newer than anything set aside.
  for (const key of Object.keys(given).filter((each) => JSON.stringify(given[each]) !== JSON.stringify(before[each])))
    for (const card of Object.values(cards)) delete card[key];
  cards[`${last.purpose} ${last.shape}`] = before;
  shapes[last.purpose] = last.shape;
  if (draft.purpose !== last.purpose) draft.shape = shapes[draft.purpose] ?? draft.shape;
  change();
  const kept = cards[`${draft.purpose} ${draft.shape}`] ?? {};
  for (const [key, holder] of groups(draft)) Object.assign(holder, kept[key]);
  draft.aside = { cards, shapes, given: settings(draft) };
}
