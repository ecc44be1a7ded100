// The plan in a few numbers.

import { h } from "./dom.js";
import { count, number, percent, rounded } from "./formatting.js";
import { hasBegun, SAFE_CHANCE } from "./plan.js";

export function figures(plan) {
  const { service_level, risk, cost, bound, gap, unplanned, late, as_of } = plan.document;
  const [orders, trips] = [[...plan.orders.values()], [...plan.trips.values()]];
  const atRisk = orders.filter((order) => order.status === "at risk").length;
  const idle = trips.filter((trip) => trip.vessel === null).length;
  const underWay = as_of ? `${trips.filter(hasBegun).length} under way, ` : "";
  const expected = risk && percent(risk.expected_service_level, 1);
  return h(
    "dl",
    { class: "figures" },
    figure(
      "Service level",
      percent(service_level, 1),
      as_of ? "of orders still to load" : "of orders on time",
    ),
    risk && figure("Expected", expected, "with random delays"),
    figure("Unplanned", number(unplanned.length), `of ${count(orders.length, "order")}`),
    figure("Late", number(late.length), "on a trip, but past due"),
    risk && figure("At risk", number(atRisk), `under ${percent(SAFE_CHANCE)} chance on time`),
    figure("Trips", number(trips.length), `${underWay}${idle} unassigned`),
    figure(
      "Cost",
      number(cost),
      bound === null ? "refusals and delays" : `at most ${percent(gap, 1)} could be saved`,
    ),
    plan.document.plans_voyages && sailing(plan.document),
  );
}

function sailing({ miles, fuel_tonnes, co2_tonnes, voyage_cost, as_of }) {
  const which = as_of ? "of trips not yet begun" : "of all trips";
  return [
    voyage_cost > 0 && figure("Fuel and hire", rounded(voyage_cost), which),
    fuel_tonnes > 0 && figure("Fuel", `${rounded(fuel_tonnes, 1)} t`, `${rounded(co2_tonnes, 1)} t of CO₂`),
    figure("Miles", rounded(miles), which),
  ];
}

function figure(name, value, remark) {
  return h("div", { key: name }, h("dt", {}, name), h("dd", {}, h("b", {}, value), h("small", {}, remark)));
}
