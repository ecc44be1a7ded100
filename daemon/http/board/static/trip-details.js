// One trip: its times, fill, stops and manifest.

import { h } from "./dom.js";
import { downloadManifest } from "./download.js";
import { capitalised, count, number, percent } from "./formatting.js";
import { badge, button, facts, hint, link, paginated, table } from "./parts.js";
import { pinMark, vesselPinForm } from "./pins.js";
import { hasBegun } from "./plan.js";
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
    mayWrite() && !hasBegun(trip) && vesselPinForm(trip, plan),
    trip.vessel !== null && [fill(trip), stops(trip, plan.clock), manifest(trip, plan)],
  ];
}

function overview(trip, { clock }) {
  const sails = trip.vessel !== null;
  return facts(
    ["Status", capitalised(tripStatus(trip))],
    ["Vessel", sails && link("vessel", trip.vessel)],
    ["Route", trip.route],
    ["Berth", trip.berth],
    ["Window opens", clock.text(trip.opens)],
    ["Window closes", clock.text(trip.closes)],
    ["Departs", sails && clock.text(trip.departs)],
    ["Returns", sails && clock.text(trip.returns)],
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

function stops(trip, clock) {
  const cargoFor = (stop) => trip.cargo.filter((order) => order.installation === stop.installation);
  const lateAt = (stop) => cargoFor(stop).filter((order) => order.status === "late");
  const columns = [
    { title: "Installation", cell: (stop) => stop.installation },
    { title: "Arrives", cell: (stop) => clock.text(stop.arrives), class: "time" },
    { title: "Orders", cell: (stop) => cargoFor(stop).length, numeric: true },
    { title: "Late", cell: (stop) => lateAt(stop).length, numeric: true },
  ];
  return [h("h3", {}, "Stops"), table("Stops", columns, trip.stops, (stop) => stop.installation)];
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
