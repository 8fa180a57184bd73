// A draft outlasts a reload. Only its own tab keeps it, since it may hold addresses and bids.

/** @typedef {Record<string, any>} Draft */

import { memory } from "../../lib/memory.js";

/** @param {string} name */
export function keptDraft(name) {
  const [stored, storedValues] = [memory(`draft ${name}`), memory(`draft ${name} values`)];
  // A file's bids may be megabytes, and typing does not change them.
  /** @type {unknown} */
  let written;
  return {
    /** @returns {Draft | null} Null too if the browser had no room for its values. */
    read() {
      const [draft, valuations] = [stored.read(), storedValues.read()];
      return draft && valuations && { ...draft, valuations: new Map(valuations) };
    },
    /** @param {Draft | null} draft */
    write(draft) {
      stored.write(draft && { ...draft, valuations: null });
      if (draft && draft.valuations === written) return;
      written = draft?.valuations;
      storedValues.write(null);
      if (draft) storedValues.write([...draft.valuations]);
    },
  };
}
