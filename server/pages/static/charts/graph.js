// A directed graph in layers: left to right where there is room, else top to bottom.

import { h, svg } from "../lib/dom.js";
import { canvas, CHARACTER, responsive, shortened, widest } from "./frame.js";

const NODE_HEIGHT = 40;

/**
 * `{ element, draw({ label, nodes, edges }) }`. A node is `{ id, name, note, style }`, and an edge is
 * `{ from, to, name, note, style }`; the style is "strong", "faint" or nothing.
 */
export function graphChart() {
  return responsive(({ label, nodes, edges }, room) => {
    const layers = layered(nodes, edges);
    const most = Math.max(...layers.map((layer) => layer.length));
    const across = room / layers.length >= 190 || (most > layers.length && most * 110 > room);
    const width = across ? Math.max(room, layers.length * 190 - 90) : Math.max(room, most * 110);
    const height = across ? most * 88 : layers.length * 130 - 86;
    const nodeWidth = Math.min(124, across ? (width / layers.length) * 0.5 : width / most - 14);
    const places = new Map();
    layers.forEach((layer, depth) => {
      const along = layers.length > 1 ? depth / (layers.length - 1) : 0.5;
      layer.forEach((node, index) => {
        const aside = (index + 0.5) / layer.length;
        const x = across ? nodeWidth / 2 + 2 + along * (width - nodeWidth - 4) : aside * width;
        const y = across ? aside * height : NODE_HEIGHT / 2 + 2 + along * (height - NODE_HEIGHT - 4);
        places.set(node.id, { x, y, depth });
      });
    });
    const drawn = drawEdges(edges, places, nodeWidth);
    const picture = canvas(
      width,
      height,
      label,
      drawn.map((edge) => edge.line),
      nodes.map((node) => drawNode(node, places.get(node.id), nodeWidth)),
      drawn.map((edge) => edge.label),
    );
    picture.classList.add("graph");
    if (width <= room) return picture;
    picture.setAttribute("width", width);
    return h(
      ".scroll",
      { tabindex: 0, role: "group", "aria-label": "Diagram, which scrolls sideways" },
      picture,
    );
  });
}

/** Each node goes one layer past its furthest source. An edge that closes a cycle is left out of that. */
function layered(nodes, edges) {
  const sources = new Map(nodes.map((node) => [node.id, []]));
  for (const edge of edges) sources.get(edge.to).push(edge.from);
  const depths = new Map();
  const depthOf = (id) => {
    if (!depths.has(id)) {
      depths.set(id, -1);
      depths.set(id, 1 + Math.max(-1, ...sources.get(id).map(depthOf)));
    }
    return depths.get(id);
  };
  const layers = [];
  for (const node of nodes) (layers[depthOf(node.id)] ??= []).push(node);
  // Ordering each layer by where its sources stand undoes most crossings.
  const heights = new Map();
  const pull = ({ id }) =>
    sources.get(id).reduce((total, from) => total + (heights.get(from) ?? 0.5), 0) /
    (sources.get(id).length || 1);
  for (const layer of layers) {
    layer.sort((one, other) => pull(one) - pull(other));
    layer.forEach((node, index) => heights.set(node.id, (index + 0.5) / layer.length));
  }
  return layers;
}

function drawNode({ name, note, style }, { x, y }, width) {
  const room = Math.floor((width - 10) / CHARACTER);
  return svg(
    "g.node",
    { class: style },
    svg("title", note ? `${name}: ${note}` : name),
    svg("rect", { x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: 8 }),
    svg("text.name.middle", { x, y: note ? y - 7 : y }, shortened(name, room)),
    note && svg("text.middle", { x, y: y + 9 }, shortened(note, room + 1)),
  );
}

function drawEdges(edges, places, nodeWidth) {
  const pair = (edge) => JSON.stringify([edge.from, edge.to].sort());
  const parallel = new Map();
  for (const edge of edges) parallel.set(pair(edge), [...(parallel.get(pair(edge)) ?? []), edge]);
  return edges.map((edge) => {
    const [from, to, siblings] = [places.get(edge.from), places.get(edge.to), parallel.get(pair(edge))];
    // Edges between the same two nodes fan out, and one that skips a layer bows round it.
    const fan = (siblings.indexOf(edge) - (siblings.length - 1) / 2) * 84;
    const bow = (from.depth < to.depth ? 1 : -1) * (fan + (Math.abs(to.depth - from.depth) > 1 ? 84 : 0));
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const bend = {
      x: (from.x + to.x) / 2 - (bow * (to.y - from.y)) / length,
      y: (from.y + to.y) / 2 + (bow * (to.x - from.x)) / length,
    };
    const [start, end] = [rim(from, bend, nodeWidth), rim(to, bend, nodeWidth)];
    // Two edges that cross do so halfway, so slanted ones carry their label nearer their start.
    const crossed = edges.some((other) => crosses(from, to, places.get(other.from), places.get(other.to)));
    const t = crossed ? 0.27 : 0.5;
    const [x, y] = ["x", "y"].map(
      (axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * bend[axis] + t ** 2 * end[axis],
    );
    const angle = (Math.atan2(end.y - bend.y, end.x - bend.x) * 180) / Math.PI;
    const name = shortened(edge.name ?? "", 16);
    const lines = [name, edge.note].filter(Boolean);
    const room = widest(lines) + 4;
    return {
      line: svg(
        "g.edge",
        { class: edge.style },
        svg("path.line", { d: `M${start.x} ${start.y}Q${bend.x} ${bend.y} ${end.x} ${end.y}` }),
        svg("path.head", {
          d: "M2 0L-8 -4.5V4.5Z",
          transform: `translate(${end.x} ${end.y}) rotate(${angle})`,
        }),
      ),
      label: svg(
        "g.edge-label",
        { class: edge.style },
        svg("title", [edge.name, edge.note].filter(Boolean).join(": ")),
        svg("rect", {
          x: x - room / 2,
          y: y - 8 * lines.length,
          width: room,
          height: 16 * lines.length,
          rx: 6,
        }),
        name && svg("text.middle", { x, y: edge.note ? y - 7 : y }, name),
        edge.note && svg("text.value.middle", { x, y: name ? y + 7 : y }, edge.note),
      ),
    };
  });
}

/** Where the line from a node's centre to `toward` leaves its box. */
function rim(node, toward, nodeWidth) {
  const [dx, dy] = [toward.x - node.x, toward.y - node.y];
  const share = Math.min(1, (nodeWidth / 2 + 4) / Math.abs(dx), (NODE_HEIGHT / 2 + 4) / Math.abs(dy));
  return { x: node.x + dx * share, y: node.y + dy * share };
}

function crosses(a, b, c, d) {
  const side = (from, to, point) =>
    Math.sign((to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x));
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}
