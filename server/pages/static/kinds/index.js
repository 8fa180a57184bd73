// The one table of question kinds. ../types.d.ts says what each must bring, and what it may.

/** @import { Kind } from "../types.js" */

import { own } from "../lib/words.js";
import { bids } from "./bids.js";
import { bundle } from "./bundle.js";
import { demand } from "./demand.js";
import { indifference } from "./indifference.js";
import { leg } from "./leg.js";
import { clockPackage } from "./packages/clock_package.js";
import { fewPackages } from "./packages/few_packages.js";
import { runs } from "./packages/runs.js";
import { supplementary } from "./packages/supplementary.js";
import { plain } from "./plain.js";
import { quantities } from "./quantities.js";
import { priceWindow } from "./window.js";

/** @type {Record<string, Kind<any, any>>} */
export const KINDS = { bids, bundle, demand, indifference, leg, package: clockPackage, packages: fewPackages, quantities, window: priceWindow };

/**
 * The kind of a question, a round or an auction's state. It is empty where nothing is asked.
 * @param {Record<string, any> | null} [asked]
 * @returns {Partial<Kind<any, any>>}
 */
export function kindOf(asked) {
  if (asked?.kind !== "bids") return asked?.kind ? own(KINDS, asked.kind, plain) : {};
  // A logged round has what all were asked apart from each seat's own part.
  const parts = [asked, asked.question, Object.values(asked.seats ?? {})[0]];
  if (parts.some((part) => part?.clock)) return supplementary;
  return parts.some((part) => part?.runs) ? runs : bids;
}
