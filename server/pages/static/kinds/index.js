// The one table of question kinds. ../types.d.ts says what each must bring, and what it may.

/** @import { Kind } from "../types.js" */

import { own } from "../lib/words.js";
import { bids } from "./bids.js";
import { bundle } from "./bundle.js";
import { demand } from "./demand.js";
import { indifference } from "./indifference.js";
import { leg } from "./leg.js";
import { plain } from "./plain.js";
import { quantities } from "./quantities.js";
import { priceWindow } from "./window.js";

/** @type {Record<string, Kind<any, any>>} */
export const KINDS = { bids, bundle, demand, indifference, leg, quantities, window: priceWindow };

/**
 * The kind of a question, a round or an auction's state. It is empty where nothing is asked.
 * @param {{ kind?: string | null } | null} [asked]
 * @returns {Partial<Kind<any, any>>}
 */
export const kindOf = (asked) => (asked?.kind ? own(KINDS, asked.kind, plain) : {});
