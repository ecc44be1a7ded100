// Views describe elements with `h`, and `render` changes the page only where it differs. An element
// that stays keeps its focus, scroll position and typed text. Strings only ever become text nodes.

const described = new WeakMap();

/** A `key` among the properties identifies an element among its siblings; without one, its place does. */
export function h(tag, properties, ...children) {
  return { tag, properties, children };
}

export function render(parent, children) {
  const unclaimed = new Map([...parent.childNodes].map((node) => [described.get(node)?.key, node]));
  const nodes = keyed(children).map(([key, child]) => {
    const node = unclaimed.get(key) ?? (child.tag ? document.createElement(child.tag) : new Text());
    unclaimed.delete(key);
    refresh(node, child);
    described.set(node, { key, properties: child.properties });
    return node;
  });
  for (const node of unclaimed.values()) node.remove();
  arrange(parent, nodes);
}

/** Absent children keep their place in the count, so that their siblings keep their identity. */
function keyed(children, path = "") {
  return children.flatMap((child, place) => {
    if (Array.isArray(child)) return keyed(child, `${path}${place}.`);
    if (child === null || child === undefined || child === false) return [];
    const key = child.properties?.key;
    return [[`${child.tag} ${path}${key === undefined ? place : `=${key}`}`, child]];
  });
}

function arrange(parent, nodes) {
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function refresh(node, child) {
  if (!child.tag) {
    if (node.data !== String(child)) node.data = child;
    return;
  }
  const before = described.get(node)?.properties ?? {};
  for (const name of Object.keys({ ...before, ...child.properties })) {
    if (before[name] !== child.properties[name]) set(node, name, child.properties[name]);
  }
  render(node, child.children);
}

function set(element, name, value) {
  if (name === "key") return;
  if (name.startsWith("on") || name === "checked") element[name] = value;
  else if (name.startsWith("--")) element.style.setProperty(name, value);
  else if (value === undefined || value === null || value === false) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : value);
}

/** The names whose conditions hold, as a `class` property. */
export function classes(conditions) {
  return Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(" ");
}
