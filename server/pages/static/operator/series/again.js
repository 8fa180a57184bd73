// The dialog that takes the same people on to another auction.

import { address } from "../../lib/address.js";
import { ask } from "../../lib/dialog.js";
import { field, fill, h, select } from "../../lib/dom.js";
import { FORMATS, traitsOf } from "../../lib/formats.js";
import { paymentTitle } from "../labels.js";
import { dealingFields } from "./dealing.js";

/**
 * @param {import("../../lib/api.js").Api} api
 * @param {{ id: string, format: string, payments: string, status: string }} auction
 */
export async function playAgain(api, auction) {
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
    FORMATS.map((/** @type {any} */ { name, title }) => [name, title]),
    { value: auction.format, onchange: () => offer(payments.value) },
  );
  offer(auction.payments);

  const splitting = auction.status === "waiting";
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

  async function act() {
    const { auctions } = await api.post(`/auctions/${auction.id}/next`, {
      scenario: { format: format.value, payments: payments.value },
      everyone: true,
      group_size: size.value ? Number(size.value) : undefined,
      values: values.value,
      ...(values.value === "new" && dealt()),
    });
    location.assign(address(`/auctions/${auctions[0].id}/series`));
  }

  return ask({
    title: splitting ? "Split into groups" : "Again with these people",
    body: [
      h("p", "Everyone’s page follows by itself."),
      field("Draw groups of", size, hint),
      h(".pair", field("Format", format), field("Payments", payments)),
      field("Values", values),
      dealing,
    ],
    action: splitting ? "Split" : "Go on",
    act,
  });
}
