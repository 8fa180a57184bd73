// The dialog that takes the same people on to another auction. Only a class draws groups and is dealt values.

import { address } from "../../lib/address.js";
import { keyed } from "../../lib/api.js";
import { field, fill, h, select } from "../../lib/dom.js";
import { FORMATS, traitsOf } from "../../lib/formats.js";
import { hasTotal } from "../../lib/tenders.js";
import { closingField } from "../closing_time.js";
import { paymentTitle } from "../labels.js";
import { dealingFields } from "./dealing.js";

/** @typedef {{ id: string, format: string, payments: string, purpose: string, total?: unknown, closes_at?: string | null }} Auction */
/** @typedef {[unknown, () => Record<string, unknown>]} Fields */

/**
 * @param {import("../../lib/api.js").Api} api
 * @param {Auction} auction
 * @param {{ splitting: boolean, expects: boolean }} how It `expects` if the act is the series' own.
 * @returns {import("../acts.js").Dialog}
 */
export function againDialog(api, auction, { splitting, expects }) {
  const { id, purpose } = auction;
  /** @type {Fields[]} */
  let parts = [];

  /** @returns {Fields} */
  function fields() {
    // Anything else is changed by Edit in the new lobby, which checks the whole form.
    if (purpose === "class") parts = [classFields(splitting), ...(hasTotal(auction) ? [] : [rulesFields(auction)])];
    else if (auction.closes_at) parts = [closingFields()];
    return [parts.map(([controls]) => controls), () => ({})];
  }

  /** @param {string} expect @param {string} key */
  async function send(expect, key) {
    const body = Object.assign({ everyone: true, purpose }, ...parts.map(([, read]) => read()));
    const { auctions } = await keyed(api, key).post(`/auctions/${id}/next`, body, { expect: expects ? expect : null });
    location.assign(address(`/auctions/${auctions[0].id}${purpose === "class" ? "/series" : ""}`));
  }

  const title = splitting ? "Split into groups" : "Again with these people";
  return { title, action: splitting ? "Split" : "Go on", danger: false, fields, send };
}

/**
 * @param {Auction} auction
 * @returns {Fields}
 */
function rulesFields(auction) {
  const payments = h("select");
  const offer = (/** @type {string} */ wanted) => {
    /** @type {string[]} */
    const offered = traitsOf(format.value).payments;
    fill(
      payments,
      offered.map((name) => h("option", { value: name, selected: name === wanted }, paymentTitle(name))),
    );
  };
  const format = select(
    FORMATS.filter((/** @type {any} */ { name, fields }) => !fields.blocks || name === auction.format).map((/** @type {any} */ { name, title }) => [name, title]),
    { value: auction.format, onchange: () => offer(payments.value) },
  );
  offer(auction.payments);
  const isSame = () => format.value === auction.format && payments.value === auction.payments;
  return [
    h(".pair", field("Format", format), field("Payments", payments)),
    () => (isSame() ? {} : { scenario: { format: format.value, payments: payments.value } }),
  ];
}

/** @returns {Fields} */
function closingFields() {
  const [control, read] = closingField();
  return [control, () => ({ scenario: { closes_at: read() } })];
}

/**
 * @param {boolean} splitting
 * @returns {Fields}
 */
function classFields(splitting) {
  const [dealing, dealt] = dealingFields();
  const values = select(
    [
      ["new", "New values"],
      ["same", "The same values"],
    ],
    { onchange: () => (dealing.hidden = values.value === "same") },
  );
  const size = h("input", { type: "number", min: 1, step: 1, required: splitting });
  const hint = splitting ? "Bots fill a short group." : "Leave it empty to keep people together as they are.";
  return [
    [field("Draw groups of", size, hint), field("Values", values), dealing],
    () => ({
      group_size: size.value ? Number(size.value) : undefined,
      values: values.value,
      ...(values.value === "new" && dealt()),
    }),
  ];
}
