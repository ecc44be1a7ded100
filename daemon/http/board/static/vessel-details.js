// One vessel: what it holds, and its trips.

import { h } from "./dom.js";
import { capitalised, number } from "./formatting.js";
import { facts, hint, link, table } from "./parts.js";
import { tripStatus } from "./trip-details.js";

export function vesselDetails({ vessels, trips, clock }, name) {
  if (!vessels.has(name)) return hint("This vessel is not in the plan.");
  const { available, capacity, knots, min_knots, max_knots, hired_until } = vessels.get(name);
  const own = [...trips.values()].filter((trip) => trip.vessel === name);
  const speed = (stated) => stated && `${number(stated)} knots`;
  const holds = [
    { title: "Product", cell: ([product]) => product },
    { title: "Capacity", cell: ([, amount]) => number(amount), numeric: true },
  ];
  const duties = [
    { title: "Trip", cell: (trip) => link("trip", trip.trip) },
    { title: "Opens", cell: (trip) => clock.text(trip.opens), class: "time" },
    { title: "Status", cell: (trip) => capitalised(tripStatus(trip)) },
  ];
  return [
    facts(
      ["Ready to load", available === null ? "Out of service" : clock.text(available)],
      ["Usual speed", speed(knots)],
      ["Slowest", speed(min_knots)],
      ["Fastest", speed(max_knots)],
      ["Hired until", hired_until !== undefined && clock.text(hired_until)],
    ),
    table("Capacity", holds, Object.entries(capacity), ([product]) => product),
    h("h3", {}, "Trips"),
    own.length ? table("Trips", duties, own, (trip) => trip.trip) : hint("None in this plan."),
  ];
}
