// The one sealed round, where a total is divided: what is each room worth to you?

/** @import { Entries } from "../forms/entries.js" */

import { unitDemand } from "../forms/values/lots.js";
import { sharesView } from "../forms/values/shares.js";

/** @param {any} desk */
export const sharesQuestion = ({ places, values }) => ({
  title: "What is each room worth to you?",
  blank: () => (values?.kind === "unit-demand" ? unitDemand.read(places, values) : unitDemand.blank()),
  view(/** @type {Entries} */ entries, /** @type {{ texts: string[] }} */ { texts }) {
    const { body, values: named } = sharesView(entries, texts);
    return { body, action: "Send my values", value: { bids: [{ quantity: 1, values: named }] } };
  },
});
