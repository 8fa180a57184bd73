// What a bidder's earlier bundles imply, by the test that the engine applies (auctioneer/probing/testimony.py).
// An answer that fails it is refused or puts the bidder out, so the page warns before it is sent.
//
// If a bundle was best, then moving one of its lots from g to h adds no more value than the whole ticks
// by which h was dearer. Each bundle keeps the least such number for each pair of places.

/** `said` is a list of `{ round, prices, bundle }`, oldest first. */
export function testimony(places, said, known = new Map()) {
  const gaps = (prices) => {
    const ticks = places.ticks(prices);
    return (from, to) => ticks[to].minus(ticks[from]).floor().toNumber();
  };

  /** What would be known of a bundle once it is named at `prices`. */
  function heard({ round, prices, bundle }) {
    const point = places.read(bundle);
    const [gap, before] = [gaps(prices), known.get(String(point))];
    const givers = places.all.filter((place) => point[place] > places.limits(place)[0]);
    const bound = (from, to) =>
      point[to] < places.limits(to)[1]
        ? Math.min(gap(from, to), before?.gains.get(from)[to] ?? Infinity)
        : -Infinity;
    const gains = new Map(givers.map((from) => [from, places.all.map((to) => bound(from, to))]));
    return { round, prices, bundle, point, gains };
  }

  /** Whether `one` has a lot that the two could not swap for any other without losing value. */
  const stuck = (one, other) =>
    places.all.some(
      (from) =>
        one.point[from] > other.point[from] &&
        !places.all.some(
          (to) => one.point[to] < other.point[to] && one.gains.get(from)[to] + other.gains.get(to)[from] >= 0,
        ),
    );

  const hear = (answer) => {
    const entry = heard(answer);
    known.set(String(entry.point), entry);
  };
  said.forEach(hear);

  return {
    hear,
    copy: () => testimony(places, [], new Map(known)),
    /** The earlier answer that rules out this `{ prices, bundle }`, if one does. */
    clash(answer) {
      const entry = heard(answer);
      return [...known.values()].find((other) => stuck(entry, other) || stuck(other, entry));
    },
    /** A bundle that the earlier answers prove to be best at `prices`, if they prove any. */
    best(prices) {
      const gap = gaps(prices);
      const holds = ({ gains }) =>
        [...gains].every(([from, row]) => row.every((gain, to) => gap(from, to) >= gain));
      return [...known.values()].find(holds)?.bundle;
    },
  };
}
