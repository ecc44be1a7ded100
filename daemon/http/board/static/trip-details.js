// One trip: its times, cost, fill, stops and manifest.

import { h } from "./dom.js";
import { downloadManifest } from "./download.js";
import { capitalised, count, number, percent, rounded } from "./formatting.js";
import { itineraryEditor } from "./itinerary-editor.js";
import { badge, button, facts, hint, link, paginated, table } from "./parts.js";
import { pinMark, stopsPin, vesselPinForm } from "./pins.js";
import { hasBegun, isLate } from "./plan.js";
import { mayWrite } from "./state.js";

export function tripStatus(trip) {
  if (trip.vessel === null) return "no vessel";
  if (hasBegun(trip)) return trip.assumed ? `${trip.status} (assumed)` : trip.status;
  return trip.frozen ? "frozen" : "planned";
}

export function tripDetails(plan, name) {
  const trip = plan.trips.get(name);
  if (!trip)
    return hint("This trip is not in the plan: it has ended, was cancelled, or lies beyond the horizon.");
  return [
    overview(trip, plan),
    mayWrite() && !hasBegun(trip) && [vesselPinForm(trip, plan), itineraryEditor(trip, plan)],
    trip.vessel !== null && [fill(trip), stops(trip, plan), manifest(trip, plan)],
  ];
}

function overview(trip, { clock, document }) {
  const sails = trip.vessel !== null;
  const isVoyage = sails && document.plans_voyages;
  return facts(
    ["Status", capitalised(tripStatus(trip))],
    ["Vessel", sails && link("vessel", trip.vessel)],
    ["Route", trip.route || "None"],
    ["Berth", trip.berth],
    ["Window opens", clock.text(trip.opens)],
    trip.may_wait_hours
      ? ["May wait", `${number(trip.may_wait_hours)} h`]
      : ["Window closes", clock.text(trip.closes)],
    ["Loading starts", sails && (trip.may_wait_hours || trip.wait_hours) && clock.text(trip.starts)],
    ["Departs", sails && clock.text(trip.departs)],
    ["Returns", sails && clock.text(trip.returns)],
    ["Speed home", isVoyage && `${rounded(trip.return_knots, 1)} knots`],
    ["Miles", isVoyage && rounded(trip.miles)],
    ["Fuel", trip.fuel_tonnes > 0 && `${rounded(trip.fuel_tonnes, 1)} t`],
    ["CO₂", trip.co2_tonnes > 0 && `${rounded(trip.co2_tonnes, 1)} t`],
    ["Fuel and hire", trip.voyage_cost > 0 && rounded(trip.voyage_cost)],
    ["May miss window", trip.missChance !== null && `${percent(trip.missChance)} chance`],
  );
}

function fill(trip) {
  const gauge = ([product, { load, capacity }]) =>
    h(
      "label",
      { key: product },
      h("span", {}, product),
      h("meter", { max: capacity, value: load }),
      h("span", { class: "numeric" }, `${number(load)} of ${number(capacity)}`),
    );
  return [h("h3", {}, "Fill by product"), h("div", { class: "fill" }, Object.entries(trip.fill).map(gauge))];
}

function stops(trip, plan) {
  const { clock, document } = plan;
  const cargoFor = (stop) => trip.cargo.filter((order) => order.installation === stop.installation);
  const lateAt = (stop) => cargoFor(stop).filter(isLate);
  const queue = (stop) => stop.queue_hours && `${number(stop.queue_hours)} h`;
  const columns = [
    { title: "Installation", cell: (stop) => stop.installation },
    document.plans_voyages && { title: "Knots", cell: (stop) => stop.knots.toFixed(1), numeric: true },
    { title: "Arrives", cell: (stop) => clock.text(stop.arrives), class: "time" },
    trip.stops.some(queue) && { title: "Queues", cell: queue, numeric: true },
    { title: "Orders", cell: (stop) => cargoFor(stop).length, numeric: true },
    { title: "Late", cell: (stop) => lateAt(stop).length, numeric: true },
  ].filter(Boolean);
  const pinned = stopsPin(trip, plan)?.holds && h("span", { class: "badge" }, "Pinned");
  return [h("h3", {}, "Stops ", pinned), table("Stops", columns, trip.stops, (stop) => stop.installation)];
}

function manifest(trip, plan) {
  const stopOf = (order) => trip.stops.findIndex((stop) => stop.installation === order.installation);
  const columns = [
    { title: "Order", cell: (order) => [link("order", order.order), pinMark(order, plan)] },
    { title: "Installation", cell: (order) => [order.backload && "from ", order.installation] },
    { title: "Product", cell: (order) => order.product },
    { title: "Quantity", cell: (order) => number(order.quantity), numeric: true },
    { title: "Status", cell: (order) => badge(order.status) },
  ];
  const cargo = trip.cargo.toSorted((one, other) => stopOf(one) - stopOf(other));
  const title = h("h3", {}, `Manifest, ${count(trip.orders.length, "order")}`);
  return [
    h(
      "div",
      { class: "titled" },
      title,
      button("Download CSV", () => downloadManifest(trip.trip)),
    ),
    paginated("manifest", cargo, (shown) => table("Manifest", columns, shown, (order) => order.order), 200),
  ];
}
