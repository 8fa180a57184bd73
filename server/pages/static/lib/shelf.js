// A long list of bidders, shown a part at a time, with a box to find one by name.

import { h } from "./dom.js";
import { count } from "./words.js";

const SEARCH_FROM = 16;

/**
 * A function from items and a way to name one to `{ search, shown, more }`: the search box, the items
 * to show, and what goes under them. `onChange` is called when it is worth calling again.
 */
export function shelf(size, onChange) {
  let query = "";
  let limit = size;
  const oninput = ({ target }) => {
    query = target.value;
    onChange();
  };
  const onclick = () => {
    limit *= 3;
    onChange();
  };
  return (items, nameOf) => {
    const searching = items.length >= SEARCH_FROM;
    const wanted = searching ? query.trim().toLowerCase() : "";
    const found = items.filter((item) => nameOf(item).toLowerCase().includes(wanted));
    const more =
      found.length > limit &&
      h("button.quiet", { type: "button", onclick }, `Show more (${count(found.length - limit, "other")})`);
    return {
      search:
        searching &&
        h("input.search", {
          type: "search",
          value: query,
          placeholder: "Find a bidder",
          "aria-label": "Find a bidder",
          oninput,
        }),
      shown: found.slice(0, limit),
      more: wanted && !found.length ? h("p.hint", "No bidder has that name.") : more,
    };
  };
}
