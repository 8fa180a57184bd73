// The manual award: the bids as a curve and as a list, what a smaller supply or a rejection would do, and the act.

import { curveChart } from "../charts/curve.js";
import { persist } from "../lib/api.js";
import { field, h, patch, select, table } from "../lib/dom.js";
import { traitsOf } from "../lib/formats.js";
import { refusalWords } from "../lib/messages.js";
import { money, showLots, showMoney } from "../lib/money.js";
import { awardWords, inRates, noticeTables } from "../lib/notice.js";
import { showPayment } from "../lib/results.js";
import { shelf } from "../lib/shelf.js";
import { asTyped, typedMoney } from "../lib/typing.js";
import { bidWords, count, own, unitOf } from "../lib/words.js";
import { confirmAct } from "./acts.js";
import { proofNotices, ruleCostsTable } from "./packages.js";
import { actionButton, auctionPath as path, showProblem } from "./session.js";

/** @typedef {{ name: string, supply: number }} Good */
/** @typedef {{ bidder: string, bid: number, key: string, written: any }} Row */

const PAUSE_MS = 300;
const NO_REASON_YET = "to be given";

/** @param {{ bidder: string, bid: number | null }} each */
const keyOf = ({ bidder, bid }) => JSON.stringify([bidder, bid]);

/**
 * A card that fills itself once the auction is closed. Call `show` with each new state.
 * @param {import("./acts.js").Desk} desk
 */
export function awardCard(desk) {
  const [head, bids, trial] = [h(".stack"), h(".stack"), h(".stack")];
  const chart = curveChart();
  const element = h("section.card.stack.award", { "aria-label": "The award", hidden: true }, head, h(".columns", h(".stack", chart.element, bids), trial));
  const paged = shelf(40, draw);
  /** @type {Map<string, string>} */
  const typed = new Map();
  /** @type {Map<string, Row>} */
  const rejected = new Map();
  /** @type {Row[] | null | undefined} */
  let rows;
  /** @type {{ asked: string, result?: any, refusal?: string, costs?: any[] }} */
  let tried = { asked: "" };
  /** @type {Promise<object> | undefined} */
  let asking;
  let [chosen, reason, timer] = [0, "", 0];

  /** The award that the controls stand for. Throws a RangeError for a quantity that will not do. */
  function decided() {
    const { goods, lot } = desk.scenario;
    const lowered = goods.flatMap((/** @type {Good} */ { name, supply }) => {
      if (!typed.has(name)) return [];
      const lots = typedMoney(typed.get(name) ?? "").over(lot);
      if (!lots.isWhole || lots.sign < 0 || lots.compare(Math.abs(supply)) > 0)
        throw new RangeError(`For ${name}, give from 0 to ${showLots(Math.abs(supply), lot)}, in steps of ${showLots(1, lot)}.`);
      return lots.compare(Math.abs(supply)) ? [[name, lots.toNumber()]] : [];
    });
    return { supply: Object.fromEntries(lowered), reject: [...rejected.values()].map(({ bidder, bid }) => ({ bidder, bid })) };
  }

  function changed() {
    clearTimeout(timer);
    try {
      const mine = (tried = { asked: JSON.stringify(decided()) });
      const ask = () => desk.api.post(`${path}/award/preview`, { ...JSON.parse(mine.asked), reason: NO_REASON_YET });
      timer = window.setTimeout(async () => {
        // Packages can take minutes, so one award is tried at a time, and only the latest.
        await asking;
        if (tried !== mine) return;
        asking = persist(ask).then(
          (/** @type {any} */ result) => (result.status === "finished" ? { result } : { refusal: `This has no result: ${result.reason}.` }),
          (/** @type {any} */ error) => ({ refusal: refusalWords(error) }),
        );
        Object.assign(mine, await asking);
        draw();
      }, PAUSE_MS);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      tried = { asked: "", refusal: error.message };
    }
    draw();
  }

  /** @param {Good} good */
  function quantityBox({ name, supply }) {
    const { lot } = desk.scenario;
    const oninput = (/** @type {any} */ { target }) => {
      typed.set(name, target.value);
      changed();
    };
    const value = typed.get(name) ?? asTyped(money(Math.abs(supply)).times(lot));
    const box = h("input", { id: `award-${chosen}`, inputmode: "decimal", autocomplete: "off", value, oninput });
    const announced = [showLots(Math.abs(supply), lot), unitOf(name, desk.scenario)].filter(Boolean).join(" ");
    return field(`Quantity of ${name} to ${supply < 0 ? "buy" : inRates(desk.scenario) ? "place" : "sell"}`, box, `You announced ${announced}.`);
  }

  /**
   * @param {Row} row
   * @param {Map<string, any[]>} won
   */
  function bidRow(row, won) {
    const onchange = (/** @type {any} */ { target }) => {
      if (target.checked) rejected.set(row.key, row);
      else rejected.delete(row.key);
      changed();
    };
    const gets = (won.get(row.key) ?? []).map((each) => awardWords(each, desk.scenario)).join("; ");
    return [
      [row.bidder, h("p.hint", bidWords(row.written, desk.scenario))],
      rejected.has(row.key) ? "rejected" : tried.result ? gets || "nothing" : "…",
      h("input", { type: "checkbox", checked: rejected.has(row.key), onchange, "aria-label": `Reject bid ${row.bid + 1} of ${row.bidder}` }),
    ];
  }

  function draw() {
    if (!rows) return;
    const { scenario } = desk;
    /** @type {Good} */
    const good = scenario.goods[chosen];
    const onchange = (/** @type {any} */ { target }) => {
      chosen = Number(target.value);
      draw();
    };
    const goods = scenario.goods.map((/** @type {Good} */ { name }, /** @type {number} */ index) => [index, name]);
    patch(
      head,
      h("h2", "The award"),
      h("p", `Bidding has closed, with ${count(rows.length, "bid")}. Nothing that you try here is stored, or shown to anyone.`),
      h(".row.bottom", goods.length > 1 && field("Good", select(goods, { id: "award-good", value: chosen, onchange })), good.supply !== 0 && quantityBox(good)),
    );
    const ranked = byMerit(rows, good, scenario);
    const { result } = tried;
    /** @type {Map<string, any[]>} */
    const won = new Map();
    for (const each of result?.awards ?? []) won.set(keyOf(each), [...(won.get(keyOf(each)) ?? []), each]);
    // A package is not of one good, so all the bids are listed.
    const { search, shown, more } = paged(traitsOf(scenario.format).packages ? rows : ranked, (/** @type {Row} */ row) => row.bidder);
    patch(bids, search, table("The bids", ["Bid", "Would get", "Reject"], shown.map((/** @type {Row} */ row) => bidRow(row, won))), more);
    drawCurve(ranked.filter((row) => !rejected.has(row.key)), good);
    drawTrial(good);
  }

  /**
   * @param {Row[]} standing
   * @param {Good} good
   */
  function drawCurve(standing, { name, supply }) {
    const lot = money(desk.scenario.lot).toNumber();
    const facing = standing.filter(({ written }) => written.quantity > 0 && (written.side === "sell") === supply < 0);
    const steps = facing.map(({ written: { quantity, caps, values } }) => ({
      quantity: Math.min(quantity, own(caps, name, quantity)) * lot,
      price: values[name] === "market" ? null : money(values[name]).toNumber(),
    }));
    const cutOff = own(tried.result?.statistics, name)?.cut_off;
    const taken = own(tried.asked && JSON.parse(tried.asked).supply, name, Math.abs(supply));
    // Beside packages, the other bids make no curve that could say who wins.
    chart.element.hidden = !steps.length || traitsOf(desk.scenario.format).packages;
    chart.draw({ label: `${supply < 0 ? "Supply" : "Demand"} curve for ${name}`, steps, supply: taken * lot, cutOff: cutOff ? money(cutOff).toNumber() : null });
  }

  /** @param {Good} good */
  function drawTrial(good) {
    const { result, refusal } = tried;
    const oninput = (/** @type {any} */ { target }) => {
      reason = target.value;
      draw();
    };
    const lacksReason = rejected.size > 0 && !reason.trim();
    const balance = result && !inRates(desk.scenario) && money(result.house_balance);
    patch(
      trial,
      h("p.notice.bad", { role: "alert", key: "refusal" }, refusal),
      result?.statistics && noticeTables(result.statistics, { ...desk.scenario, goods: [good] }),
      balance && h("p.lede", { key: "balance" }, `You would ${balance.sign < 0 ? "pay" : "receive"} `, h("b", showPayment(balance.abs(), desk.scenario)), "."),
      result?.gap && proofNotices(result, desk.scenario),
      result && desk.scenario.rules?.length > 0 && ruleCosts(),
      !result && !refusal && h("p.pulse", { key: "working" }, "Working it out."),
      field(
        rejected.size ? "Why the bids are rejected" : "A reason, if you wish",
        h("textarea", { id: "award-reason", rows: 2, maxlength: 2000, value: reason, oninput }),
        rejected.size ? "Needed. It goes into the log, and to those bidders." : "It goes into the log.",
      ),
      actionButton("button.primary.large", "Award", award, { disabled: !result || lacksReason }),
    );
  }

  function ruleCosts() {
    const mine = tried;
    const ask = async () => {
      const award = { ...JSON.parse(mine.asked), reason: NO_REASON_YET };
      mine.costs = (await desk.api.post(`${path}/award/preview/rules`, award)).rows;
      draw();
    };
    return h("div", { key: "costs" }, mine.costs ? ruleCostsTable(mine.costs, desk.scenario) : actionButton("button", "Show what each rule costs", ask));
  }

  /** What is confirmed is what was last tried, whatever is typed meanwhile. */
  function award() {
    const body = { ...JSON.parse(tried.asked), reason: reason.trim() || undefined };
    const winners = Object.values(tried.result.allocation).filter((bundle) => Object.keys(bundle).length).length;
    const facts = [
      ...Object.entries(body.supply).map(([name, lots]) => `The quantity of ${name} is lowered to ${showLots(/** @type {number} */ (lots), desk.scenario.lot)}.`),
      body.reject.length > 0 && `${count(body.reject.length, "bid is", "bids are")} rejected.`,
      `${showMoney(winners)} of the bidders ${winners === 1 ? "wins" : "win"}.`,
    ];
    return confirmAct(desk, () => desk.state.acts.award, {
      title: "Make this award?",
      action: "Make the award",
      route: "award",
      fields: () => [h("ul", facts.filter(Boolean).map((fact) => h("li", fact))), () => body],
    });
  }

  async function load() {
    const { lists } = await persist(() => desk.api.get(`${path}/bids`));
    rows = lists.flatMap((/** @type {{ bidder: string, bids: any[] }} */ { bidder, bids: list }) =>
      list.map((written, bid) => ({ bidder, bid, key: keyOf({ bidder, bid }), written })),
    );
    changed();
  }

  function show() {
    element.hidden = !desk.state.acts.award;
    if (element.hidden || rows !== undefined) return;
    rows = null;
    load().catch(showProblem);
  }

  return { element, show };
}

/**
 * The bids that name a good: market bids, then the others from the best down, then packages.
 * @param {Row[]} rows
 * @param {Good} good
 * @param {Record<string, any>} scenario
 */
function byMerit(rows, { name }, scenario) {
  const merit = (/** @type {Row} */ { written: { values, side } }) => {
    const value = own(values, name);
    if (value === undefined || value === "market") return value ? Number.MAX_VALUE : -Number.MAX_VALUE;
    return money(value).toNumber() * (side === "sell" || inRates(scenario) ? -1 : 1);
  };
  return rows
    .filter(({ written }) => own(written.values ?? written.bundle, name) !== undefined)
    .map((row) => ({ row, merit: merit(row) }))
    .sort((one, other) => Math.sign(other.merit - one.merit))
    .map(({ row }) => row);
}
