// A bidder's own values and its way of bidding, kept in this browser for all its tabs. No request carries them.

/** @import { Desk, Suggestion, Valuation } from "../../types.js" */

import { kindOf } from "../../kinds/index.js";
import { memory } from "../../lib/memory.js";

/** @typedef {{ valuation?: Valuation | null, unattended?: boolean, byHand?: boolean, outdated?: boolean }} Kept */

export class KeptValues {
  #memory;
  /** @type {{ key: string, suggestion: Suggestion } | null} */
  #last = null;

  /** @param {string} seat */
  constructor(seat) {
    this.#memory = memory(`own values ${seat}`, { lasting: true });
  }

  /**
   * The `valuation`, whether the page answers from it `unattended`, and whether the person chose `byHand`.
   * @returns {Kept}
   */
  read() {
    return this.#memory.read() ?? {};
  }

  /** @param {Kept} changed */
  write(changed) {
    this.#memory.write(JSON.parse(JSON.stringify({ ...this.read(), ...changed })));
  }

  /**
   * The answer that the values give, if there are any.
   * @param {{ kind: string }} question
   * @param {Desk} desk
   */
  suggest(question, desk) {
    const { valuation } = this.read();
    const { fromValues } = kindOf(question);
    if (!valuation || !fromValues) return null;
    const key = JSON.stringify([question, valuation]);
    if (this.#last?.key !== key) this.#last = { key, suggestion: fromValues(question, valuation, desk) };
    return this.#last.suggestion;
  }
}
