// All that one seat knows and can do. The page draws from it, and is told whenever it changes.

import { Places } from "../forms/places.js";
import { kindOf } from "../kinds/index.js";
import { persist } from "../lib/api.js";
import { paymentRule, traitsOf } from "../lib/formats.js";
import { memory } from "../lib/memory.js";
import { History } from "./history.js";
import { askToLeave, canDropOut } from "./out.js";
import { takeNews } from "./sale.js";
import { KeptValues } from "./values/kept.js";
import { dropOutdated } from "./values/outdated.js";

const REDEAL_MS = 4000;
const SHORTEST_LOOK_MS = 2000;

export class Desk {
  /** The operator's play values for this seat, and the valuation that its proxy has or last had. */
  values = null;
  delegated = null;
  /** The mode whose form for values was opened, if one was. */
  editing = false;
  /** The `{ question, answer }` that this page last sent. */
  latest = null;
  /** The round in which another bidder was last seen to leave. */
  departure = null;
  /** Something that went wrong outside any form. */
  trouble = null;

  #onChange;
  #loaded = null;
  #ready = false;
  #recalling = false;
  #delegating = null;
  // The last round that this page answered, since a state from before that may still be on its way.
  #answered = 0;
  // The round whose answer the page is sending by itself, and the last in which that was refused.
  #sending = 0;
  #refused = 0;
  // The last round that may hold an answer given elsewhere.
  #elsewhere = 0;
  #look;

  constructor(api, onChange) {
    this.api = api;
    this.history = new History(api);
    this.#onChange = onChange;
  }

  /** Take in a state, from the stream or from a reply. Those can overtake one another. */
  update = (state) => {
    const before = this.state;
    if (before && (state.receipt?.seq ?? -1) < (before.receipt?.seq ?? -1)) return;
    if (takeNews(state, before)) return;
    this.state = state;
    const named = (each) => JSON.stringify([each?.auction.bidder, each?.auction.trades]);
    if (named(before) !== named(state)) this.places = new Places(state.auction);
    if (!before) this.#settle(state);
    if (state.seat.proxy && before && !before.seat.proxy) this.editing = false;
    if (before?.status !== "waiting" && state.auction.withdrawals > before?.auction.withdrawals)
      this.departure = state.auction.round;
    const wanted = String([state.status === "waiting", state.seat.has_values, state.seat.proxy]);
    if (wanted !== this.#loaded) this.#load(wanted);
    const isOurs = state.auction.round === Math.max(this.#sending, this.#answered);
    if (!state.question && !state.seat.proxy && (!before || (state.answered && !isOurs)))
      this.#elsewhere = state.auction.round;
    this.#lookAgain();
    this.#draw();
  };

  #settle(state) {
    const { auction, seat } = state;
    const name = `${auction.id} ${seat.number}`;
    this.drafts = memory(`answer ${name}`);
    this.entered = memory(`values ${name}`);
    this.stops = memory(`stops ${name}`, { lasting: true });
    this.kept = new KeptValues(name);
    dropOutdated(name, state, this);
    this.editing = this.entered.read()?.open ?? false;
    addEventListener("storage", () => this.#draw());
    this.#watchDeals();
  }

  /** A stream can hang for longer than a round lasts, so under a deadline a silence is looked into. */
  #lookAgain() {
    clearTimeout(this.#look);
    const { auction, result, seat } = this.state;
    if (!auction.round_seconds || result || seat.withdrawn || seat.proxy || this.hasLeft) return;
    const look = () => this.api.get("/seat").then(this.update, (error) => error.passing && this.#lookAgain());
    this.#look = setTimeout(look, Math.min(60_000, Math.max(SHORTEST_LOOK_MS, auction.round_seconds * 250)));
  }

  /** Whether the operator lets the page work with values. */
  get helps() {
    return this.state.auction.bidding_help;
  }

  /** The ways to bid, the first choice first. Sealed bids would carry the values, and paying as bid punishes them. */
  get modes() {
    const { format, payments } = this.state.auction;
    const [{ sealed, questions }, asBid] = [traitsOf(format), paymentRule(payments).as_bid];
    const hasPlainForms = Object.keys(questions).some((kind) => !kindOf({ kind }).fromValues);
    if (!this.helps || (sealed && (asBid || paymentRule(payments).at_cut_off))) return ["hand"];
    return sealed || asBid || hasPlainForms ? ["hand", "hosted"] : ["device", "hand", "hosted"];
  }

  get mode() {
    if (this.state.seat.proxy || this.editing === "hosted") return "hosted";
    return this.kept.read().byHand ? "hand" : this.modes[0];
  }

  /** Whether the form for values is on show. */
  get entering() {
    return this.editing === this.mode || (this.mode === "device" && !this.kept.read().valuation);
  }

  /** The valuation that the page knows to be the bidder's, if any. */
  get known() {
    return this.kept.read().valuation ?? this.values;
  }

  get unattended() {
    return this.mode === "device" && !this.entering && Boolean(this.kept.read().unattended);
  }

  /** Whether the seat is held to its bids, and asked nothing more. */
  get hasLeft() {
    return Boolean(this.state.seat.left || this.state.seat.at_budget);
  }

  /** The operator may replace a seat's values at any time, which its state does not show. */
  #watchDeals() {
    const watch = setInterval(async () => {
      const { result, seat, status } = this.state;
      if (result || seat.withdrawn) return clearInterval(watch);
      const inSight = !document.hidden && (status === "waiting" || this.editing || !seat.proxy);
      if (!this.values || !inSight) return;
      const { valuation } = await this.api.get("/seat/values").catch(() => ({}));
      if (!valuation || JSON.stringify(valuation) === JSON.stringify(this.values)) return;
      this.values = valuation;
      this.#draw();
    }, REDEAL_MS);
  }

  async #load(wanted) {
    this.#loaded = wanted;
    const fetched = async (path) => (await persist(() => this.api.get(path))).valuation;
    try {
      const [values, delegated] = await Promise.all([
        this.state.seat.has_values ? fetched("/seat/values") : null,
        fetched("/seat/proxy"),
      ]);
      if (this.#loaded === wanted) Object.assign(this, { values, delegated });
    } catch (error) {
      this.trouble = error;
    }
    this.#ready = true;
    this.#draw();
  }

  /** The question that the person has yet to answer, if there is one. */
  get question() {
    const { question } = this.state;
    return question?.round > Math.max(this.#answered, this.#sending) ? question : null;
  }

  #draw() {
    const { question } = this;
    if (question && !this.history.covers(question)) return this.#recall(question);
    const past = { kind: "leg", round: this.#elsewhere + 1, unasked: true };
    if (!question && canDropOut(this.places) && !this.history.covers(past)) return this.#recall(past);
    if (question && this.unattended && question.round !== this.#refused) this.#answerAlone(question);
    if (this.#ready) this.#onChange();
  }

  /** An answer that calls for caution, or is refused, is left to the person. */
  #answerAlone(question) {
    const { answer, caution } = this.kept.suggest(question, this) ?? {};
    if (!answer || caution) return;
    this.#sending = question.round;
    this.answer(question, answer).catch((error) => {
      [this.#sending, this.#refused, this.trouble] = [0, question.round, error];
      this.#draw();
    });
  }

  async #recall(question) {
    if (this.#recalling) return;
    this.#recalling = true;
    // A refusal here means that the link no longer works, which the stream reports.
    const refused = await persist(() => this.history.fetchBefore(question)).catch(() => true);
    this.#recalling = false;
    if (!refused) this.#draw();
  }

  /** Sending an answer again is always safe, so a lost connection only delays it. */
  async answer(question, given) {
    const { round } = question;
    // Once is enough. It goes by the history, so that two tabs send the very same answer.
    const isNews = kindOf(question).paced && !this.history.items.some((item) => item.answer.person);
    const answer = isNews ? { ...given, person: true } : given;
    try {
      const state = await persist(() => this.api.put(`/seat/answers/${round}`, answer));
      [this.#answered, this.trouble] = [round, null];
      this.latest = { question, answer };
      this.history.add(question, answer);
      this.update(state);
      this.#draw();
    } catch (error) {
      if (error.status === 409) {
        this.trouble = error;
        this.update(await this.api.get("/seat"));
      }
      throw error;
    }
  }

  async delegate(valuation) {
    this.#delegating = persist(() => this.api.put("/seat/proxy", valuation));
    const state = await this.#delegating;
    this.delegated = JSON.parse(JSON.stringify(valuation));
    this.entered.write(null);
    this.editing = false;
    this.update(state);
  }

  keep(valuation) {
    this.kept.write({ valuation, byHand: false });
    this.entered.write(null);
    [this.#refused, this.trouble] = [0, null];
    this.#edit(false);
  }

  forgetValues = () => {
    this.kept.write({ valuation: null, unattended: false });
    this.entered.write(null);
    this.#draw();
  };

  setUnattended(unattended) {
    this.kept.write({ unattended });
    this.#draw();
  }

  editValues = () => this.#edit(this.mode);

  choose = async (mode) => {
    if (mode === "hosted") return this.state.seat.proxy || this.#edit(mode);
    this.kept.write({ byHand: mode === "hand" });
    // Values still on their way would start the proxy after it was stopped.
    await this.#delegating?.catch(() => {});
    try {
      if (this.state.seat.proxy) this.update(await this.api.delete("/seat/proxy"));
      this.trouble = null;
    } catch (error) {
      this.trouble = error;
    }
    this.#edit(false);
  };

  #edit(open) {
    this.editing = open;
    if (this.entered.read()) this.entered.write({ ...this.entered.read(), open });
    this.#draw();
  }

  claim = async (name) => this.update(await this.api.post("/seat/claim", { name }));

  leave = () => askToLeave(this);
}
