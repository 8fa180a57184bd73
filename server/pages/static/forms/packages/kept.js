// A seat's list of packages, kept in this browser until it is wanted. No request carries it.

/** @import { Desk, ListedBid } from "../../types.js" */

/**
 * The memory is the seat's own, and is shared by its tabs.
 * @param {Pick<Desk, "stops">} desk
 */
export const keptPackages = ({ stops }) => ({
  /** @returns {ListedBid[]} */
  read: () => stops.read()?.packages ?? [],
  /** @param {ListedBid[]} packages */
  write: (packages) => stops.write(JSON.parse(JSON.stringify({ ...stops.read(), packages }))),
});
