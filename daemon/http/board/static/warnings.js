// What the plan says needs a person's attention, such as two windows at once on one berth.

import { h } from "./dom.js";
import { capitalised } from "./formatting.js";
import { panel } from "./parts.js";

export function warnings(plan) {
  if (!plan.warnings.length) return null;
  return panel("warnings", "Warnings", null, h("div", { class: "scroll" }, plan.warnings.map(warningLine)));
}

export function warningLine(warning) {
  return h("p", { class: "reason", "data-tone": "warn" }, `${capitalised(warning)}.`);
}
