// One seat's market, as the engine sees it. A place is a good, or last of all "nothing", which holds
// minus the total. A point has the lots on each place, with the sign of a complement good turned round.
// So every point sums to zero, and every change of mind moves lots from one place to another.

import { traitsOf } from "../lib/formats.js";
import { money } from "../lib/money.js";
import { hasTotal } from "../lib/tenders.js";
import { own } from "../lib/words.js";

export const MOST_LOTS = 1e9;

export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

export class Places {
  #byName;
  #capped;

  constructor(rules) {
    this.rules = rules;
    this.oneLot = traitsOf(rules.format).one_lot || hasTotal(rules);
    this.nothing = rules.goods.length;
    this.all = [...rules.goods.keys(), this.nothing];
    const trades = new Map(rules.trades.map((trade) => [trade.name, trade]));
    this.#capped = new Set(rules.capped_by_supply);
    /** Each good, with the `fewest` and the `most` lots that this seat has the right to hold. */
    this.goods = rules.goods.map((good, place) => {
      const trade = trades.get(good.name);
      const most = Math.min(
        trade ? (trade.buyer === rules.bidder ? trade.lots : 0) : this.oneLot ? 1 : MOST_LOTS,
        own(rules.may_buy, good.name, MOST_LOTS),
        rules.max_lots ?? MOST_LOTS,
        this.#capped.has(good.name) ? Math.max(0, good.supply) : MOST_LOTS,
      );
      const fewest = 0 - Math.min(own(rules.may_sell, good.name, 0), rules.max_lots ?? Infinity);
      return { ...good, place, sign: good.complement ? -1 : 1, fewest, most };
    });
    /** The goods that this seat can hold at all: others' trades are not its business. */
    this.open = this.goods.filter((good) => good.fewest < good.most);
    this.buys = this.goods.some((good) => good.most > 0);
    this.mostInAll = Math.min(this.oneLot ? 1 : Infinity, rules.max_lots ?? Infinity);
    this.sells = this.goods.some((good) => good.fewest < 0);
  }

  /** The good with this name, if there is one. */
  named(name) {
    this.#byName ??= new Map(this.goods.map((good) => [good.name, good]));
    return this.#byName.get(name);
  }

  /** The same seat in a market of just the goods on these places, numbered afresh. */
  only(places) {
    const goods = places.map((place) => this.rules.goods[place]);
    const capped = goods.map(({ name }) => name).filter((name) => this.#capped.has(name));
    return new Places({ ...this.rules, goods, capped_by_supply: capped });
  }

  /** The point for a list of each good's lots. */
  point(lots) {
    const mirrored = this.goods.map(({ place, sign }) => sign * lots[place] || 0);
    return [...mirrored, 0 - total(mirrored)];
  }

  lots(point) {
    return this.goods.map(({ place, sign }) => sign * point[place] || 0);
  }

  /** The point for a bundle as the API writes it. */
  read(bundle) {
    return this.point(this.goods.map(({ name }) => own(bundle, name, 0)));
  }

  write(point) {
    const named = this.lots(point).map((lots, place) => [this.goods[place].name, lots]);
    return Object.fromEntries(named.filter(([, lots]) => lots));
  }

  /** `[floor, ceiling]`: what a point may hold on this place. */
  limits(place) {
    if (place === this.nothing) {
      // A seat with a limit in all only buys or only sells, and goods of one class.
      const mirrored = this.open.some((good) => good.sign < 0);
      return mirrored !== this.sells ? [-Infinity, this.mostInAll] : [0 - this.mostInAll, Infinity];
    }
    const { sign, fewest, most } = this.goods[place];
    return sign > 0 ? [fewest, most] : [0 - most, 0 - fewest];
  }

  /** Whether each place grows dearer along a leg. Where goods fall, that is the rest, and "nothing". */
  raised(leg) {
    const slopes = [...this.goods.map(({ name, sign }) => sign * own(leg.direction, name, 0)), 0];
    const steepest = Math.max(...slopes);
    return slopes.map((slope) => slope === steepest);
  }

  /** Each place's price in ticks, exactly. */
  ticks(prices) {
    const each = this.goods.map(({ name, sign }) => money(prices[name]).times(sign).over(this.rules.tick));
    return [...each, money(0)];
  }
}
