// The small pieces that several views share.

import { h } from "./dom.js";
import { capitalised, number } from "./formatting.js";
import { select } from "./selection.js";
import { state, update } from "./state.js";

const FIRST_ROWS = 50;
const MORE_ROWS = 200;

export function panel(id, title, tools, ...content) {
  return h(
    "section",
    { id, class: "panel", tabindex: -1, "aria-labelledby": `${id}-title` },
    h("header", {}, h("h2", { id: `${id}-title` }, title), tools),
    content,
  );
}

export function button(label, onclick, properties = {}) {
  return h("button", { type: "button", onclick, ...properties }, label);
}

/** The name of a trip, order or vessel, which opens its details. */
export function link(kind, name, properties = {}) {
  return button(name, () => select(kind, name), {
    ...properties,
    class: "link",
    "aria-label": `${capitalised(kind)} ${name}`,
  });
}

export function badge(status) {
  return h("span", { class: "badge", "data-status": status }, capitalised(status));
}

export function hint(...content) {
  return h("p", { class: "hint" }, content);
}

/** `pairs` are `[term, description]`; one with no description is left out. */
export function facts(...pairs) {
  const fact = ([term, description]) => h("div", { key: term }, h("dt", {}, term), h("dd", {}, description));
  return h("dl", { class: "facts" }, pairs.filter(([, description]) => description).map(fact));
}

/** Each column is `{ title, cell(item), numeric }`. */
export function table(label, columns, items, keyOf) {
  const style = (column) => (column.numeric ? "numeric" : column.class);
  const heading = (column) => h("th", { scope: "col", class: style(column) }, column.title);
  const cells = (item) => columns.map((column) => h("td", { class: style(column) }, column.cell(item)));
  const rows = items.map((item) => h("tr", { key: keyOf(item), "data-row": true }, cells(item)));
  return h(
    "table",
    { "aria-label": label },
    h("thead", {}, h("tr", {}, columns.map(heading))),
    h("tbody", { "data-arrows": true }, rows),
  );
}

/** Draws the first of `items` and offers the rest, since thousands of rows would slow every update. */
export function paginated(list, items, draw, firstRows = FIRST_ROWS) {
  const length = state.lengths[list] ?? firstRows;
  const lengthen = () => update({ lengths: { ...state.lengths, [list]: length + MORE_ROWS } });
  const more = hint(`${number(length)} of ${number(items.length)} shown. `, button("Show more", lengthen));
  return [draw(items.slice(0, length)), items.length > length && more];
}

export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/** If the chosen option goes away in an update, the choice falls back to none, never to another. */
export function choice(name, values, labelOf = (value) => value) {
  const options = values.map((value) => h("option", { key: value, value }, labelOf(value)));
  return h("select", { name, required: true }, h("option", { value: "" }, "Choose…"), options);
}

/** `submit` gets the values by name, and the button that was pressed. */
export function form(properties, submit, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)), event.submitter);
  };
  return h("form", { ...properties, onsubmit }, content);
}
