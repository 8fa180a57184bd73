// The seat's earlier questions and answers, its proxy's included, which help a person stay consistent.

import { kindOf } from "../kinds/index.js";

const PAGE = 200;

export class History {
  /** `{ round, question, answer }`, oldest first. */
  items = [];
  /** Every answer up to this round is in `items`. */
  #through = 0;
  /** The last round that was fetched while it may have been open, when its answer may be withheld or cut later. */
  #glimpsed = 0;

  constructor(api) {
    this.api = api;
  }

  /** Whether all that came before `question` is known, as far as its form needs it. */
  covers(question) {
    const known = Math.max(this.#through, question.unasked ? this.#glimpsed : 0);
    return !kindOf(question).needsHistory || known >= question.round - 1;
  }

  /** Note an answer given on this page, which spares a request in most rounds. */
  add(question, answer) {
    if (this.#through !== question.round - 1) return;
    this.items.push({ round: question.round, question, answer });
    // The house forgets changes past the leg's end, so what it kept of those has to be fetched.
    if (!answer.changes?.length) this.#through = question.round;
  }

  async fetchBefore({ round, unasked }) {
    const found = [];
    let after = round;
    while (after !== null && after > this.#through + 1) {
      const page = await this.api.get("/seat/answers", {
        after,
        limit: Math.min(PAGE, after - this.#through),
      });
      found.push(...page.items);
      after = page.next;
    }
    const isKnown = (item) => item.round <= this.#through;
    this.items = [...this.items.filter(isKnown), ...found.filter((item) => !isKnown(item)).reverse()];
    if (unasked) this.#glimpsed = round - 1;
    this.#through = Math.max(this.#through, round - (unasked ? 2 : 1));
  }
}
