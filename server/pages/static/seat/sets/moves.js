// The changes of mind that a leg can bring, as a person would say them: "drop low", "switch from low to mid".
// Each takes lots from places that grow dearer to one that does not.

import { MOST_LOTS, total } from "../../forms/places.js";
import { listed } from "../../lib/words.js";
import { vertex } from "./ties.js";
import { readSet } from "./wire.js";

/**
 * The moves open to whoever wants `standing` while the `raised` places grow dearer. A move has a `key`,
 * `words`, the `most` lots that it can take, the point it starts `from`, `point(lots)` for where it leads,
 * and the `good` whose price sets it off.
 */
export function movesFrom(places, standing, raised) {
  const open = [places.nothing, ...places.open.map((good) => good.place)];
  const targets = open.filter((place) => !raised[place]);
  const moves = sources(
    places,
    standing,
    open.filter((place) => raised[place]),
  ).flatMap((source) => targets.map((target) => move(places, standing, source, target, raised)));
  // With one lot, "take B" and "switch from A to B" come to the same.
  const outcomes = moves
    .filter((each) => each.most > 0)
    .map((each) => [`${each.most} ${each.point(1)}`, each]);
  return [...new Map(outcomes).values()];
}

/** Whether a leg leaves nothing to decide: all that could be given up is given up already. */
export const isForced = (places, leg) =>
  !movesFrom(places, readSet(places, leg.standing), places.raised(leg)).length;

/** Each source is a list of places: goods that are tied with one another are given up as one. */
function sources(places, standing, dearer) {
  const isBought = (place) => places.goods[place]?.sign === 1 && places.goods[place].fewest === 0;
  const groups = standing.map((part) =>
    part.places.filter((place) => isBought(place) && dearer.includes(place)),
  );
  const grouped = dearer.map((place) => groups.find((group) => group.includes(place)) ?? [place]);
  return [...new Set(grouped)].map((group) => [...group].sort((a, b) => a - b));
}

function move(places, standing, source, target, raised) {
  const { nothing } = places;
  // One who drops a lot starts from the smallest bundle, and one who adds a lot from the largest.
  const weight = (place) => {
    if (place === nothing) return target === nothing ? 2 : source[0] === nothing ? -2 : 0;
    return source.includes(place) ? 1 : place === target ? -1 : 0;
  };
  let from = vertex(standing, weight);
  const spare = (point) => total(source.map((place) => point[place] - places.limits(place)[0]));
  if (!spare(from)) from = vertex(standing, (place) => source.includes(place) - (place === target));
  const lowest = (place) => {
    const part = standing.find((each) => each.places.includes(place));
    return part.low[part.places.indexOf(place)];
  };

  function point(lots) {
    const to = [...from];
    to[target] += lots;
    // The lots that were in doubt go first, and then those that were certain.
    for (const floor of [lowest, (place) => places.limits(place)[0]]) {
      for (const place of source) to[place] -= Math.min(total(to), Math.max(0, to[place] - floor(place)));
    }
    return to;
  }

  return {
    key: `${source}>${target}`,
    words: moveWords(places, from, source, target),
    most: Math.min(spare(from), places.limits(target)[1] - from[target], MOST_LOTS),
    good: places.goods[raised[nothing] ? target : source[0]],
    from,
    point,
  };
}

function moveWords(places, from, source, target) {
  const sides = [
    [source, -1],
    [[target], 1],
  ]
    .filter(([[place]]) => place !== places.nothing)
    .map(([group, step]) => {
      const goods = group.map((place) => places.goods[place]);
      const held = total(goods.map(({ place, sign }) => sign * from[place]));
      const names = listed(
        goods.map((good) => good.name),
        "or",
        4,
      );
      return { verb: verbFor(held, step * goods[0].sign), names };
    });
  const [one, other] = sides;
  const buying = sides.find(({ verb }) => verb.startsWith("take"));
  const dropping = sides.find(({ verb }) => verb === "drop");
  if (buying && dropping) return `switch from ${dropping.names} to ${buying.names}`;
  if (other && one.verb === other.verb) return `${one.verb} both ${one.names} and ${other.names}`;
  return sides.map(({ verb, names }) => `${verb} ${names}`).join(" and ");
}

function verbFor(held, step) {
  if (step > 0) return held < 0 ? "sell less" : held > 0 ? "take more" : "take";
  return held > 0 ? "drop" : held < 0 ? "sell more" : "sell";
}
