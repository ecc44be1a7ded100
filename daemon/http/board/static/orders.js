// The orders that need attention, or all of them, with a search.

import { h } from "./dom.js";
import { number } from "./formatting.js";
import { reason } from "./order-details.js";
import { badge, button, hint, link, paginated, panel, table } from "./parts.js";
import { pinMark } from "./pins.js";
import { searchable } from "./plan.js";
import { select } from "./selection.js";
import { state, update } from "./state.js";

const FILTERS = {
  attention: { label: "Need attention", matches: (order) => order.reason !== null },
  unplanned: { label: "Unplanned", matches: (order) => order.status === "unplanned" },
  late: { label: "Late", matches: (order) => order.status === "late" },
  risk: { label: "At risk", matches: (order) => order.status === "at risk" },
  all: { label: "All", matches: () => true },
};

export function orders(plan) {
  const text = state.search.text.trim();
  const found = search(plan, text);
  const isOffered = (name) => name !== "risk" || plan.document.risk || state.search.filter === name;
  const filters = Object.keys(FILTERS).filter(isOffered);
  const tools = [
    h("input", {
      id: "search",
      type: "search",
      autocomplete: "off",
      placeholder: "Order, installation, reason…",
      "aria-label": "Search orders",
      oninput: (event) => updateSearch({ text: event.target.value }),
    }),
    h(
      "div",
      { class: "filters", role: "radiogroup", "aria-label": "Show" },
      filters.map((name) => filter(name, found)),
    ),
  ];
  return panel("orders", "Orders", tools, h("div", { class: "scroll" }, results(plan, text, found)));
}

function updateSearch(changes) {
  update({ search: { ...state.search, ...changes }, lengths: { ...state.lengths, orders: undefined } });
  document.querySelector("#orders .scroll").scrollTo(0, 0);
}

function search(plan, text) {
  const words = searchable(text).split(/\s+/);
  return [...plan.orders.values()].filter((order) => words.every((word) => order.searchText.includes(word)));
}

function filter(name, found) {
  const { label, matches } = FILTERS[name];
  const checked = state.search.filter === name;
  const radio = h("input", {
    type: "radio",
    name: "filter",
    checked,
    onchange: () => updateSearch({ filter: name }),
  });
  return h("label", {}, radio, `${label} `, h("b", {}, number(found.filter(matches).length)));
}

/** An order asked for by its name comes first, whatever the filter. */
function results(plan, text, found) {
  const named = found.filter((order) => order.order.toLowerCase() === text.toLowerCase());
  const others = found.filter(
    (order) => FILTERS[state.search.filter].matches(order) && !named.includes(order),
  );
  const shown = [...named, ...others];
  if (shown.length)
    return paginated("orders", shown, (rows) => table("Orders", columns(plan), rows, (order) => order.order));
  if (found.length)
    return hint(
      "None of this kind. ",
      button("Show all", () => updateSearch({ filter: "all" })),
    );
  if (!text) return hint("No open orders.");
  const lookUp = button("Look among delivered and cancelled orders", () => select("order", text));
  return hint("No order in the plan matches. ", !state.saved && lookUp);
}

function columns(plan) {
  const urgency = (order) =>
    order.priority > 0 && h("span", { class: "badge" }, `Priority ${order.priority}`);
  return [
    { title: "Order", cell: (order) => [link("order", order.order), pinMark(order, plan), urgency(order)] },
    { title: "Status", cell: (order) => badge(order.status) },
    { title: "Installation", cell: (order) => [order.backload && "from ", order.installation] },
    { title: "Product", cell: (order) => order.product },
    { title: "Quantity", cell: (order) => number(order.quantity), numeric: true },
    { title: "Due", cell: (order) => plan.clock.text(order.due), class: "time" },
    { title: "Trip", cell: (order) => order.trip && link("trip", order.trip) },
    { title: "Reason", cell: (order) => h("p", { title: order.detail }, reason(order)), class: "prose" },
  ];
}
