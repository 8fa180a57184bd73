// When a file is read another way, or an auction has changed under its edit, what the operator typed into the form stays.

/** @typedef {Record<string, any>} Draft */

const same = (/** @type {unknown} */ one, /** @type {unknown} */ other) =>
  JSON.stringify(one) === JSON.stringify(other);

/**
 * The draft of the new reading, with each change that was typed into a field which both readings fill alike.
 * @param {Draft} before The draft of the last reading, as it came.
 * @param {Draft} typed The same, as the operator left it.
 * @param {Draft} after The draft of the new reading.
 * @returns {Draft}
 */
export function withChanges(before, typed, after) {
  const changed = Object.keys(typed).filter((name) => !same(typed[name], before[name]));
  const kept = changed.filter((name) => same(after[name], before[name])).map((name) => [name, typed[name]]);
  const draft = { ...after, ...Object.fromEntries(kept) };
  if (!after.goods || same(after.goods, before.goods)) return draft;
  const named = (/** @type {Draft} */ source, /** @type {string} */ name) =>
    source.goods.find((/** @type {Draft} */ good) => (good.was ?? good.name) === name);
  const goods = after.goods.map((/** @type {Draft} */ good) =>
    withChanges(named(before, good.name) ?? {}, named(typed, good.name) ?? {}, good),
  );
  goods.push(...typed.goods.filter((/** @type {Draft} */ good) => typed.opened && !good.was && !named(after, good.name)));
  return { ...draft, goods };
}
