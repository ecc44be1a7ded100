// The panel for whatever is selected.

import { h } from "./dom.js";
import { capitalised } from "./formatting.js";
import { orderDetails } from "./order-details.js";
import { button, hint, panel } from "./parts.js";
import { closeDetails } from "./selection.js";
import { state } from "./state.js";
import { tripDetails } from "./trip-details.js";
import { vesselDetails } from "./vessel-details.js";

const VIEWS = { trip: tripDetails, order: orderDetails, vessel: vesselDetails };

export function details(plan) {
  if (!state.selected) return panel("details", "Details", null, h("div", { class: "scroll" }, guide()));
  const { kind, name } = state.selected;
  const title = `${capitalised(kind)} ${name}`;
  const content = h("div", { key: title, class: "scroll" }, VIEWS[kind](plan, name));
  return panel("details", title, button("Close", closeDetails), content);
}

function guide() {
  const key = (name) => h("kbd", {}, name);
  return [
    hint("Choose a trip for its stops, fill and manifest, or an order for where it stands and why."),
    hint(key("Tab"), " moves between lists, the arrow keys within one, and ", key("Enter"), " opens."),
    hint(key("Esc"), " goes back, and ", key("/"), " searches the orders."),
  ];
}
