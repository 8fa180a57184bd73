// A draft outlasts a reload. Only its own tab keeps it, since it may hold addresses and bids.

/** @typedef {Record<string, any>} Draft */

import { memory } from "../../lib/memory.js";

/** @param {string} name */
export function keptDraft(name) {
  const stored = memory(`draft ${name}`);
  return {
    /** @returns {Draft | null} */
    read() {
      const draft = stored.read();
      return draft && { ...draft, valuations: new Map(draft.valuations) };
    },
    /** @param {Draft | null} draft */
    write: (draft) => stored.write(draft && { ...draft, valuations: [...draft.valuations] }),
  };
}
