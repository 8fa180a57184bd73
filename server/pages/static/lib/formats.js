// The server's table of formats and payment rules, as `GET /formats` gives it. Every page's shell holds a copy.

const catalogue = JSON.parse(document.getElementById("formats").textContent);

export const FORMATS = catalogue.formats;
export const PAYMENT_RULES = catalogue.payments;

// A stored auction may name a format or a rule whose package is no longer installed.
const UNKNOWN_FORMAT = { payments: [], explained: [], fields: {}, questions: {} };

export const traitsOf = (format) =>
  FORMATS.find(({ name }) => name === format) ?? { ...UNKNOWN_FORMAT, title: format };

export const paymentRule = (payments) =>
  PAYMENT_RULES.find(({ name }) => name === payments) ?? { title: payments };

/** Whether there are prices to show while the auction runs. */
export function hasRunningPrices(format) {
  const { sealed, posts_prices, priced } = traitsOf(format);
  return !sealed && (posts_prices || priced);
}
