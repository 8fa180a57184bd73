// The demand regions of a list of bids on two goods. This is for drawing only, so it uses floats.
//
// The list's utility is convex and piecewise linear in the prices, and on the region where the bundle
// x is demanded it is the plane c − p·x. So start with one plane, and add the plane found at any corner
// where the true utility is higher, until there is no such corner.

const MOST_REGIONS = 160;

/**
 * `[{ bundle: [lots, lots], corners: [[p, q], …] }]` within the box from `low` to `high`; none if there
 * are too many to draw. A bid is `{ quantity, sign, values: [v, w], caps: [c, d] }`, with NaN for no value.
 */
export function demandRegions(bids, low, high) {
  const box = [low, [high[0], low[1]], high, [low[0], high[1]]];
  const nudge = 1e-7 * Math.max(high[0] - low[0], high[1] - low[1]);
  const planes = new Map();
  let regions = [{ corners: box }];
  for (;;) {
    const known = planes.size;
    for (const [p, q] of regions.flatMap((region) => region.corners)) {
      // A corner is a tie, so look just beside it, in a direction that no boundary takes.
      const plane = planeAt(bids, [p + nudge, q + 0.382 * nudge]);
      planes.set(String(plane.bundle), plane);
      if (planes.size > MOST_REGIONS) return [];
    }
    if (planes.size === known) return regions;
    const all = [...planes.values()];
    regions = all
      .map((plane) => ({
        bundle: plane.bundle,
        corners: all.reduce((corners, rival) => clip(corners, plane, rival), box),
      }))
      .filter((region) => region.corners.length > 2);
  }
}

function planeAt(bids, prices) {
  const plane = { bundle: [0, 0], value: 0 };
  for (const { quantity, sign, values, caps } of bids) {
    const gains = values.map((value, good) => sign * (value - prices[good]));
    let left = Math.abs(quantity);
    for (const good of gains[1] > gains[0] ? [1, 0] : [0, 1]) {
      if (!(gains[good] > 0)) continue;
      const lots = Math.min(left, caps[good]);
      left -= lots;
      plane.bundle[good] += Math.sign(quantity) * sign * lots;
      plane.value += Math.sign(quantity) * sign * lots * values[good];
    }
  }
  return plane;
}

/** The part of a convex polygon on which `plane` is at least `rival`. */
function clip(corners, plane, rival) {
  const height = ({ value, bundle }, [p, q]) => value - p * bundle[0] - q * bundle[1];
  const lead = (corner) => height(plane, corner) - height(rival, corner);
  return corners.flatMap((corner, index) => {
    const next = corners[(index + 1) % corners.length];
    const [here, there] = [lead(corner), lead(next)];
    const crossing = corner.map((from, axis) => from + ((next[axis] - from) * here) / (here - there));
    return [...(here >= 0 ? [corner] : []), ...(here * there < 0 ? [crossing] : [])];
  });
}
