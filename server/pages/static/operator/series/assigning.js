// The dialog that takes a good's winners on to bid for where their lots lie.

import { address } from "../../lib/address.js";
import { keyed } from "../../lib/api.js";
import { field, fill, h, select } from "../../lib/dom.js";
import { count, listed, own } from "../../lib/words.js";

/** @typedef {{ name: string, supply: number }} Good */

/**
 * @param {import("../acts.js").Desk} desk
 * @returns {import("../acts.js").Dialog}
 */
export function assignDialog({ api, state, scenario }) {
  /** @type {() => object} */
  let read;

  /** @returns {[unknown, () => object]} */
  function fields() {
    const winners = (/** @type {string} */ good) =>
      Object.entries(state.result.allocation).flatMap(([bidder, bundle]) => (own(bundle, good) > 0 ? [`${bidder} (${own(bundle, good)})`] : []));
    /** @type {Good[]} */
    const goods = scenario.goods.filter((/** @type {Good} */ { supply }) => supply > 1);
    const [names, who] = [h("textarea", { rows: 4 }), h("p.hint")];
    const describe = () => {
      const { name, supply } = goods[Number(good.value)];
      names.placeholder = `${name} 1\n…\n${name} ${supply}`;
      fill(who, `${count(supply, "block")}, for ${listed(winners(name), "and", 8) || "nobody"}.`);
    };
    const first = Math.max(0, goods.findIndex(({ name }) => winners(name).length));
    const good = select(goods.map(({ name }, index) => [index, name]), { value: first, onchange: describe });
    describe();
    read = () => {
      const blocks = names.value.split("\n").map((/** @type {string} */ line) => line.trim()).filter(Boolean);
      return { assign: goods[Number(good.value)].name, blocks: blocks.length ? blocks : undefined, purpose: state.purpose };
    };
    return [[field("Good", good), who, field("Blocks", names, "One name a line, in the order of the band. Leave it empty to number them.")], read];
  }

  /** @param {string} expect @param {string} key */
  async function send(expect, key) {
    const { auctions } = await keyed(api, key).post(`/auctions/${state.id}/next`, read(), { expect });
    location.assign(address(`/auctions/${auctions[0].id}`));
  }

  return { title: "Assign blocks", action: "Go on", fields, send };
}
