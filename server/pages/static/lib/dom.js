// Build and update the page. Strings only ever become text nodes or attribute values, never markup.

const PROPERTIES = new Set(["value", "checked", "selected"]);
const handlers = new WeakMap();
let fields = 0;

export const $ = (selector, root = document) => root.querySelector(selector);

/**
 * An element, as in `h("button.quiet", { onclick, disabled }, "Text")`. The attributes may be left out.
 * Children are nodes, strings or arrays of them; null, undefined and false are skipped.
 */
export function h(selector, ...rest) {
  return build((tag) => document.createElement(tag || "div"), selector, rest);
}

/** As `h`, for an SVG element. */
export function svg(selector, ...rest) {
  return build((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag), selector, rest);
}

function build(create, selector, rest) {
  const [tag, ...classes] = selector.split(".");
  const node = create(tag);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  // Children come first, since a select takes its value only once it has its options.
  for (const child of nodes(rest)) node.append(child);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null) continue;
    if (name === "class") classes.push(value);
    else if (name === "key") node.dataset.key = value;
    else if (name.startsWith("on")) setHandlers(node, { ...handlers.get(node), [name]: value });
    else if (PROPERTIES.has(name)) node[name] = value;
    else if (name.startsWith("aria-")) node.setAttribute(name, value);
    else if (value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  if (classes.some(Boolean)) node.setAttribute("class", classes.filter(Boolean).join(" "));
  return node;
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== null && child !== undefined && child !== false && child !== "")
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

function setHandlers(node, named = {}) {
  for (const name of Object.keys(handlers.get(node) ?? {})) node[name] = null;
  handlers.set(node, named);
  Object.assign(node, named);
}

/** Replace the children of `parent`. */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of nodes(children)) parent.append(child);
  return parent;
}

/**
 * As `fill`, but elements already there are updated in place, so that focus, selection and scrolling
 * survive. They are matched by `key` if they have one, else in order. An element that is already in
 * `parent` and is passed again stays as it is. Handlers must use their event's target, not a captured node.
 */
export function patch(parent, ...children) {
  const wanted = nodes(children);
  const passed = new Set(wanted);
  const spare = new Map();
  const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;
  for (const node of [...parent.childNodes].reverse()) {
    if (passed.has(node)) continue;
    if (!spare.has(identity(node))) spare.set(identity(node), []);
    spare.get(identity(node)).push(node);
  }
  const kept = wanted.map((node) => {
    const old = node.parentNode !== parent && spare.get(identity(node))?.pop();
    return old ? update(old, node) : node;
  });
  for (const left of spare.values()) left.forEach((node) => node.remove());
  let next = parent.firstChild;
  for (const node of kept) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
  return parent;
}

function update(old, fresh) {
  if (!(old instanceof Element)) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  setHandlers(old, handlers.get(fresh));
  const { value, checked } = fresh;
  patch(old, [...fresh.childNodes]);
  if (old.matches("input:not([type=file]), select, textarea") && old !== document.activeElement) {
    Object.assign(old, old.matches("[type=checkbox], [type=radio]") ? { checked } : { value });
  }
  return old;
}

/** A control with its label, and perhaps a hint under it. The control's id, if it has one, is the key. */
export function field(label, control, hint) {
  const key = control.id || null;
  control.id ||= `field-${++fields}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    ".field",
    { key },
    h("label", { for: control.id }, label),
    control,
    hint && h("p.hint", { id: `${control.id}-hint` }, hint),
  );
}

/** A select of `[value, label]` pairs. */
export function select(options, attributes) {
  return h(
    "select",
    attributes,
    options.map(([value, label]) => h("option", { value }, label)),
  );
}

/**
 * A table that scrolls sideways if it must. A column is a heading, or `{ number: heading }` to align
 * it right. A row is an array of cells, of which the first heads the row.
 */
export function table(label, columns, rows, footer) {
  const style = (index) => (columns[index].number === undefined ? "" : "number");
  const cell = (content, index) =>
    h(index ? "td" : "th", { class: style(index), scope: index ? null : "row" }, content);
  const headings = columns.map((column, index) =>
    h("th", { scope: "col", class: style(index) }, column.number ?? column),
  );
  return h(
    ".scroll",
    h(
      "table",
      { "aria-label": label },
      h("thead", h("tr", headings)),
      h(
        "tbody",
        rows.map((row) => h("tr", row.map(cell))),
      ),
      footer && h("tfoot", h("tr", footer.map(cell))),
    ),
  );
}

/** Have screen readers say `text`, without moving the focus. */
export function announce(text) {
  patch($("#announcer"), text);
}
