// The `quantities` question, its answer, and what a seat is told of a round.

import type { Places } from "../../forms/places.js";
import type { Amount, Bundle, Prices } from "../../types.js";

export interface Quantities {
  round: number;
  prices: Prices;
  within_budget?: boolean;
  clock_prices: Prices;
  holding: Bundle;
  eligibility: number | null;
}

export interface Bid {
  good: string;
  lots: number;
  price?: Amount;
}

/** A change that a bidder has typed, in this round's prices or beyond them. `way` is −1 for a cut. */
export interface Planned extends Required<Bid> {
  way: number;
}

export interface Answer {
  bids: Bid[];
}

export interface Processed extends Bid {
  change: number;
  applied: number;
  stopped_by?: "supply" | "eligibility" | "max_lots" | "cap";
}

export interface News {
  round: number;
  bids: Processed[];
  holding: Bundle;
  eligibility: number;
}

/**
 * A round over some `places`, with a figure for each of their goods. Amounts are in ticks, price points run
 * from 0 to `steps`, and a good's clock price is `posted` plus its `rises`.
 */
export interface Choices {
  places: Places;
  posted: bigint[];
  rises: bigint[];
  steps: bigint;
  holding: number[];
  caps: number[];
  points: number[];
  eligibility: number;
  maxLots: number;
  /** The house's caps. */
  weighed: { weights: number[]; most: number }[];
  budget: bigint;
}

/** From a price point to the best bundle there. Of tied ones, that which stays best as prices rise. */
export type Chooser = (point: bigint) => number[];

export interface Row {
  bundle: number[];
  value: bigint;
}
