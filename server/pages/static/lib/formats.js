// What both the operator's and the bidder's pages need to know of formats.

/** A format's traits, unless its line in the table says otherwise. */
const USUAL = {
  /** Whether the create page offers it first. */
  common: false,
  /** Each bidder buys one lot at most, and nobody sells. */
  oneLot: false,
  /** One round of sealed bids, so there are no prices before the result. */
  sealed: false,
  /** Whether bidders answer at prices that the house posts. */
  postsPrices: true,
  /** Prices lie between ticks, so they are rounded for reading. */
  offGrid: false,
  /** A buyer who starts with nothing can never ask for more. */
  onlyRises: false,
  /** Whether the create page always asks which goods are complements. */
  needsComplements: false,
  /** The payment rule of a scenario that names none. */
  payments: "vickrey",
  /** If each winner pays just its price under any payment rule: a sentence that says why. */
  paysPrice: "",
  /** Whether any values will do, such as those of goods that are worth more together than apart. */
  anyValues: false,
  /** The automatic step is a share of the price, so only a good that starts at 0 needs a top value. */
  stepsByShare: false,
  /** From a seat's brief to paragraphs on how bidding goes, in place of those that the traits give. */
  explained: null,
  /** The kinds of valuation that can be entered, if they do not follow from the market. */
  valuations: null,
  /** The create page's fields that differ from `applicable` in operator/create/draft.js. */
  fields: {},
};

const NO_CLOCK = { start: false, step: false };
const BUYERS_ONLY = { selling: false, complement: false };
const FALLING = { startRequired: true };

const FORMATS = {
  ausubel: { title: "Rising prices", common: true, onlyRises: true },
  descending: { title: "Falling prices", fields: FALLING },
  "two-phase": { title: "Rising, then falling", fields: { first_target: true } },
  "steepest-descent": { title: "Up and down, from any start" },
  "vickrey-english": { title: "One lot each, rising", common: true, oneLot: true, onlyRises: true },
  "vickrey-dutch": { title: "One lot each, falling", oneLot: true, fields: FALLING },
  "vickrey-english-dutch": { title: "One lot each, rising then falling", oneLot: true },
  "double-track": { title: "Double track", needsComplements: true, fields: FALLING },
  singleton: { title: "Name one bundle" },
  "cutting-plane": { title: "Search on total demand", fields: NO_CLOCK },
  "serial-vickrey": {
    title: "One lot each, with budgets",
    common: true,
    oneLot: true,
    postsPrices: false,
    offGrid: true,
    paysPrice: "Each winner pays the price of what it gets: the lowest at which nobody envies anyone.",
    valuations: ["unit-demand", "indifference-curves", "income"],
    fields: { ...NO_CLOCK, tick: false, target: false, disclosure: false, tolerance: true, compulsory: true },
  },
  "product-mix": {
    title: "Sealed bids",
    common: true,
    sealed: true,
    postsPrices: false,
    fields: { ...NO_CLOCK, disclosure: false, max_rounds: false, supply_curve: true },
  },
  "spectrum-clock": {
    title: "Spectrum clock",
    anyValues: true,
    stepsByShare: true,
    payments: "clearing",
    explained: ({ activity = "100%" }) => [
      "Prices rise until bidders want no more than there is. In each round you keep what you hold, or say from which price you want more or less of a good.",
      "Bids cannot be taken back. A cut applies only while the others want all that you give up, so a switch may apply only in part.",
      `What you hold uses points, up to your eligibility. Use less than ${activity} of it in a round, and it falls for good.`,
    ],
    paysPrice: "Everyone pays the final prices for what they hold.",
    fields: { ...BUYERS_ONLY, target: false, binding: false, eligibility: true },
  },
};

/** The `title` and the traits of the format with this name. */
export const traitsOf = (format) => ({ title: format, ...USUAL, ...FORMATS[format] });

export const takesOneLot = (format) => traitsOf(format).oneLot;
