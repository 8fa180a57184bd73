// A directed graph in layers: left to right where there is room, else top to bottom.

import { h, svg } from "../lib/dom.js";
import { canvas, CHARACTER, responsive, shortened, widest } from "./frame.js";
import { routes } from "./routes.js";

const NODE_HEIGHT = 40;

/**
 * `{ element, draw({ label, nodes, edges }) }`. A node is `{ id, name, note, style }`, and an edge is
 * `{ from, to, name, note, style }`; the style is "strong", "faint" or nothing.
 */
export function graphChart() {
  return responsive(({ label, nodes, edges }, room) => {
    const layers = layered(nodes, edges);
    const most = Math.max(...layers.map((layer) => layer.length));
    // More edges than a tree has need room to pass each other.
    const tangled = edges.length >= nodes.length;
    const across = room / layers.length >= 190 || (most > layers.length && most * 110 > room);
    const width = across ? Math.max(room, layers.length * 190 - 90) : Math.max(room, most * 110);
    const height = across ? most * (tangled ? 150 : 88) : layers.length * (tangled ? 170 : 130) - 86;
    const nodeWidth = Math.min(
      tangled ? 96 : 124,
      across ? (width / layers.length) * 0.5 : width / most - 14,
    );
    const places = new Map();
    layers.forEach((layer, depth) => {
      const along = layers.length > 1 ? depth / (layers.length - 1) : 0.5;
      layer.forEach((node, index) => {
        const aside = (index + 0.5) / layer.length;
        const x = across ? nodeWidth / 2 + 2 + along * (width - nodeWidth - 4) : aside * width;
        const y = across ? aside * height : NODE_HEIGHT / 2 + 2 + along * (height - NODE_HEIGHT - 4);
        places.set(node.id, { x, y, width: nodeWidth, height: NODE_HEIGHT });
      });
    });
    const wanted = edges.map((edge) => ({
      from: places.get(edge.from),
      to: places.get(edge.to),
      size: labelSize(edge),
    }));
    const drawn = routes(wanted, [...places.values()], width, height).map((route, index) =>
      drawEdge(edges[index], route),
    );
    const picture = canvas(
      width,
      height,
      label,
      drawn.map((edge) => edge.line),
      nodes.map((node) => drawNode(node, places.get(node.id))),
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
  const [sources, targets] = [0, 1].map(() => new Map(nodes.map((node) => [node.id, []])));
  for (const { from, to } of edges) {
    sources.get(to).push(from);
    targets.get(from).push(to);
  }
  const [seen, finished] = [new Set(), []];
  const visit = (id) => {
    if (seen.has(id)) return;
    seen.add(id);
    targets.get(id).forEach(visit);
    finished.push(id);
  };
  const inflow = (id) => sources.get(id).length - targets.get(id).length;
  [...sources.keys()].sort((one, other) => inflow(one) - inflow(other)).forEach(visit);
  const depths = new Map();
  for (const id of finished.reverse()) {
    depths.set(id, 1 + Math.max(-1, ...sources.get(id).map((from) => depths.get(from) ?? -1)));
  }
  const layers = [];
  for (const node of nodes) (layers[depths.get(node.id)] ??= []).push(node);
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

function drawNode({ name, note, style }, { x, y, width }) {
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

function drawEdge(edge, { start, bend, end, label: { x, y, width, height } }) {
  const name = shortName(edge);
  const angle = (Math.atan2(end.y - bend.y, end.x - bend.x) * 180) / Math.PI;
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
      svg("title", [edge.name, edge.note].filter(Boolean).join(": ")),
      svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 }),
      name && svg("text.middle", { x, y: edge.note ? y - 7 : y }, name),
      edge.note && svg("text.value.middle", { x, y: name ? y + 7 : y }, edge.note),
    ),
  };
}

const shortName = (edge) => shortened(edge.name ?? "", 16);

/** Room for a price is kept even while it is short, so that labels stay put as prices change. */
const labelSize = (edge) => ({
  width: widest([shortName(edge), edge.note ?? "", "0,000"]) + 4,
  height: edge.name ? 32 : 18,
});
