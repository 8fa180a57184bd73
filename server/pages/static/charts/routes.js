// Where a graph's edges and their labels go. A box is `{ x, y, width, height }`, with x and y at its centre.

const BOWS = [0, 50, -50, 100, -100, 170, -170, 260, -260, 380, -380];
const LABEL_PLACES = [0.5, 0.43, 0.57, 0.36, 0.64, 0.29, 0.71, 0.22, 0.78, 0.15, 0.85];
const SAMPLES = Array.from({ length: 15 }, (_, index) => (index + 1) / 16);
const GAP = 4;

/**
 * A quadratic curve `{ start, bend, end, label }` for each edge `{ from, to, size }` between two of the
 * boxes in `nodes`. Short edges choose first, and each takes the straightest way that hits the least.
 */
export function routes(edges, nodes, width, height) {
  const labels = [];
  const length = ({ from, to }) => Math.hypot(to.x - from.x, to.y - from.y);
  const outside = ({ x, y, ...size }) =>
    Math.min(x, width - x) < size.width / 2 || Math.min(y, height - y) < size.height / 2;
  const hits = (box, boxes) => boxes.filter((other) => overlap(box, other)).length + outside(box);
  const chosen = new Map();
  for (const edge of [...edges].sort((one, other) => length(one) - length(other))) {
    const others = nodes.filter((node) => node !== edge.from && node !== edge.to);
    let best = { cost: Infinity };
    for (const [rank, bow] of BOWS.entries()) {
      if (rank >= best.cost) break;
      const curve = bowed(edge, bow / length(edge));
      const points = SAMPLES.map((share) => ({ ...along(curve, share), width: 0, height: 0 }));
      const passing = points.reduce(
        (total, point) => total + 12 * hits(point, others) + 3 * hits(point, labels),
        rank,
      );
      for (const [shift, share] of LABEL_PLACES.entries()) {
        if (passing + shift / 2 >= best.cost) break;
        const label = { ...along(curve, share), ...edge.size };
        const cost = passing + shift / 2 + 60 * (hits(label, nodes) + hits(label, labels));
        if (cost < best.cost) best = { ...curve, label, cost };
      }
    }
    labels.push(best.label);
    chosen.set(edge, best);
  }
  return edges.map((edge) => chosen.get(edge));
}

function bowed({ from, to }, bow) {
  const bend = {
    x: (from.x + to.x) / 2 - bow * (to.y - from.y),
    y: (from.y + to.y) / 2 + bow * (to.x - from.x),
  };
  return { start: rim(from, bend), bend, end: rim(to, bend) };
}

/** Where the line from a box's centre to `toward` leaves it. */
function rim({ x, y, width, height }, toward) {
  const [dx, dy] = [toward.x - x, toward.y - y];
  const share = Math.min(1, (width / 2 + GAP) / Math.abs(dx), (height / 2 + GAP) / Math.abs(dy));
  return { x: x + dx * share, y: y + dy * share };
}

function along({ start, bend, end }, share) {
  const at = (axis) =>
    (1 - share) ** 2 * start[axis] + 2 * share * (1 - share) * bend[axis] + share ** 2 * end[axis];
  return { x: at("x"), y: at("y") };
}

const overlap = (one, other) =>
  Math.abs(one.x - other.x) < (one.width + other.width) / 2 + GAP &&
  Math.abs(one.y - other.y) < (one.height + other.height) / 2 + GAP;
